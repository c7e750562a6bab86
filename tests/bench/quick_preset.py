"""Times --preset quick on two full-size slices, whole command against whole command.

Usage: quick_preset.py DATA_FOLDER [RIVAL], where RIVAL is the ipmscope-cli whose default it is set against.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

PROGRAM = str(Path(__file__).resolve().parents[2] / "build" / "bin" / "ipmscope-cli")
SCANS = {"ct/tooth/tooth.h5": 640, "ct/htc2022/htc2022_ta_full.mat": 512}
WITHOUT = ("--outer-step ordinary", "--rule neighbourhood", "--start flat", "--preconditioner coarse",
           "--precision double")


def solve(program: str, arguments: list[str]) -> tuple[Any, Any, float]:
    """The summary, the image and the seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        start = time.perf_counter()
        finished = subprocess.run([program, "solve", *arguments, "--json", "--solution", f"{scratch}/x.npy"],
                                  capture_output=True, check=True)
        seconds = time.perf_counter() - start
        return json.loads(finished.stdout), np.load(f"{scratch}/x.npy"), seconds


def compare(problem: list[str], rival: str) -> None:
    summary, _, theirs = solve(rival, problem)
    print(f"{Path(problem[0]).name}: the rival takes {summary['operator_products']} products in {theirs:.1f} s")
    converged = None
    for options in ("", "--preset quick", *(f"--preset quick {change}" for change in WITHOUT)):
        summary, image, seconds = solve(PROGRAM, problem + options.split())
        converged = image if converged is None else converged
        distance = np.sqrt(((image - converged) ** 2).sum() / (converged ** 2).sum())
        print(f"{seconds / theirs:.2f}\t{options or 'standard'}: {summary['operator_products']} products in "
              f"{seconds:.1f} s, {distance:.3%} from the converged image", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    for scan, level in SCANS.items():
        compare([f"{sys.argv[1]}/{scan}", "--level", str(level)], sys.argv[2] if len(sys.argv) > 2 else PROGRAM)
