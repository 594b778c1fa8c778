"""Copy a folder of reference parts, with one expected value mended: erratum.py PARTS OUT

At depth 4.9292 of fusion_holocubic_lower, the reference counts an open step of 35.09 mm² as ending on the floor of a
pocket. A rib 1 mm thick parts the two, and the step has no flat floor there. The reference's mesh joins them through a
crack in that rib at x = -4.9876, which closes when the piece is shrunk by 0.000001 mm. The values below are the
reference oracle's own, for the pocket alone. The slack stays as it is.
"""

import json
import sys
from pathlib import Path

POCKET = {"target_area": 541.124, "coverable_area": [0.0, 476.236, 488.178, 528.341, 529.874, 538.764]}

parts, out = map(Path, sys.argv[1:])
expected = json.loads((parts / "expected.json").read_text())
for name in expected:
    (out / name).symlink_to((parts / name).resolve())
for level in expected.get("fusion_holocubic_lower.step", {}).get("levels", []):
    if level.get("ending", {}).get("target_area") == 576.215:
        level["ending"] = POCKET
(out / "expected.json").write_text(json.dumps(expected))
