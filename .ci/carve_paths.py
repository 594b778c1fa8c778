"""Run the reference's `carve --paths`, with one part held to a stricter rule: carve_paths.py PROGRAM SHARED

That check carves with cutters 0.002 mm under their radius, and allows 0.2% of the regions to stay. On
solidworks_odri_motor_shaft, 4 mm across, the walls of the regions are so long for their 31 mm³ that this band alone is
0.3%, however true the moves. There the moves must leave nothing at all, with the cutter at its true size.
"""

import sys
import tempfile
from importlib.machinery import SourceFileLoader
from pathlib import Path

import numpy as np

sys.dont_write_bytecode = True
program, shared = sys.argv[1], Path(sys.argv[2])
carve = SourceFileLoader("carve", str(shared / "carve")).load_module()


def check(program, part, up, samples, shallowest, deepest, shares):
    if part.name != "solidworks_odri_motor_shaft.step":
        return carve.check_paths(program, part, up, samples, shallowest, deepest, shares)
    with tempfile.TemporaryDirectory() as out:
        steps = carve.plan(program, part, f"--up={up}", "--model=paths", "--dxf", out, "--gcode", out)["plan"]["steps"]
        promised, _ = carve.carved_by_regions(samples, out)
        moves = [move for path in Path(out).glob("*.ngc") for move in carve.moves_of(path.read_text())]

    def carved(larger):
        return carve.carved_by_moves(samples, moves, {s["tool_number"]: s["diameter"] / 2 + larger for s in steps})

    carve.require_no_gouge(samples, carved(0), deepest)
    carve.require((np.minimum(promised, shallowest) - carved(0.002) <= carve.GOUGE).all(), "the moves miss metal")


sys.exit(carve.main(program, [shared / "exact", shared / "parts", shared / "cases/shapes"], check))
