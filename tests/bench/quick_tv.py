"""Times --preset quick --penalty tv on two full-size slices, whole command against whole command.

Usage: quick_tv.py DATA_FOLDER [RIVAL], where RIVAL is another ipmscope-cli. Where this Python has ASTRA, one of its CPU
projections with its back-projection is timed too.
"""

import importlib
import importlib.util
import statistics
import sys
import time
from typing import Any

import numpy as np
from quick_preset import PROGRAM, SCANS, distance, solve

CALLS = 7


def astra_pair_seconds(scan: str, level: int) -> float:
    """In that scan's geometry, with lengths in pixels."""
    astra: Any = importlib.import_module("astra")
    if "tooth" in scan:
        kind, geometry = "linear", astra.create_proj_geom("parallel", 1.0, 640, np.pi * np.arange(181) / 181)
    else:
        pixel = 0.2 * 560 * 410.66 / 553.74 / level
        kind, geometry = "line_fanflat", astra.create_proj_geom(
            "fanflat", 0.2 / pixel, 560, np.linspace(0, 2 * np.pi, 721), 410.66 / pixel, (553.74 - 410.66) / pixel)
    projector = astra.OpTomo(astra.create_projector(kind, geometry, astra.create_vol_geom(level, level)))
    image = np.ones((level, level), np.float32)
    start = time.perf_counter()
    projector.BP(projector.FP(image))
    return time.perf_counter() - start


def compare(folder: str, scan: str, level: int, programs: dict[str, str]) -> None:
    problem = [f"{folder}/{scan}", "--level", str(level), "--penalty", "tv", "--preset", "quick"]
    converged = solve(PROGRAM, [*problem, "--tol", "1e-6"])[1]
    calls = [{name: solve(program, problem) for name, program in programs.items()} for _ in range(CALLS)]
    seconds = {name: statistics.median(call[name][2] for call in calls) for name in programs}
    print(scan)
    for name, (summary, image, _) in calls[0].items():
        ratios = sorted(call[name][2] / call["ours"][2] for call in calls)
        print(f"  {name}: {summary['operator_products']} products in {seconds[name]:.1f} s, "
              f"{distance(image, converged):.3%} from the converged image; over ours "
              f"{statistics.median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})")
    if importlib.util.find_spec("astra"):
        pair = statistics.median(astra_pair_seconds(scan, level) for _ in range(3))
        print(f"  ASTRA's pair takes {pair:.2f} s, and ours {seconds['ours'] / pair:.1f} of them", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    for path, side in SCANS.items():
        compare(sys.argv[1], path, side, {"ours": PROGRAM, **({"rival": sys.argv[2]} if len(sys.argv) > 2 else {})})
