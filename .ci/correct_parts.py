"""Links a folder of real parts into another, with four faulty expected values corrected.

    correct_parts.py PARTS OUT

Those values come from a mesh. No correction comes from cutset, and no tolerance is widened.
"""

import json
import math
import sys
from pathlib import Path


def convex(area):
    """Every cutter covers all that lies around one convex boss."""
    return {"target_area": area, "coverable_area": [area] * 6}


# An 800 x 450 block with a hexagonal boss, 100 across flats, on R5 fillets. The mesh is cut a
# little above the floor, where the fillets are already narrower. It gives the same shape two
# values that are 5.3 apart, with a tolerance of 1.2.
HEXAGON = convex(800 * 450 - 2 * math.sqrt(3) * 55**2)

CORRECTIONS = {
    ("nist_ctc01_ap203.step", 50.0): HEXAGON,
    ("nist_ctc01_ap242.step", 50.0): HEXAGON,
    # A tube of diameter 61.7 with one pin of diameter 2.3. The mesh's box is smaller than the tube.
    ("parasolid_axiom_emount_tube.step", 1.3): convex(61.7**2 - math.pi * 1.15**2),
    # One floor is 0.0003 mm out of level, and its high corner was taken for an island. These are
    # the reference oracle's values with SAME_HEIGHT = 0.004, at which that face is a floor.
    ("rhino_holocubic_metal2.step", 3.6684): {
        "target_area": 167.224,
        "coverable_area": [119.94, 147.299, 150.55, 156.835, 157.302, 160.533],
    },
}

parts, out = map(Path, sys.argv[1:])
expected = json.loads((parts / "expected.json").read_text())
for name, part in expected.items():
    (out / name).symlink_to((parts / name).resolve())
    for level in part.get("levels", []):
        level.update(CORRECTIONS.get((name, level["depth"]), {}))
(out / "expected.json").write_text(json.dumps(expected))
