"""Times --preset quick on two full-size slices, whole command against whole command.

Usage: quick_preset.py DATA_FOLDER [RIVAL], where RIVAL is another ipmscope-cli, whose default is timed too.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

PROGRAM = str(Path(__file__).resolve().parents[2] / "build" / "bin" / "ipmscope-cli")
SCANS = {"ct/tooth/tooth.h5": 640, "ct/htc2022/htc2022_ta_full.mat": 512}
CALLS = 3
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


def distance(image: Any, converged: Any) -> float:
    return float(np.sqrt(((image - converged) ** 2).sum() / (converged ** 2).sum()))


def compare(problem: list[str], rival: str | None) -> None:
    settings = {"standard": "", "quick": "--preset quick", **{each: f"--preset quick {each}" for each in WITHOUT}}
    commands = {name: (PROGRAM, problem + options.split()) for name, options in settings.items()}
    if rival:
        commands["the rival"] = rival, problem
    # In turn, so that a slow spell of the machine meets them all.
    calls = [{name: solve(*command) for name, command in commands.items()} for _ in range(CALLS)]
    seconds = {name: statistics.median(call[name][2] for call in calls) for name in commands}
    converged = calls[0]["standard"][1]
    print(Path(problem[0]).name)
    for name, (summary, image, _) in calls[0].items():
        print(f"{seconds[name] / seconds['standard']:.2f}\t{name}: {summary['operator_products']} products in "
              f"{seconds[name]:.1f} s, {distance(image, converged):.3%} from the converged image", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    for scan, level in SCANS.items():
        compare([f"{sys.argv[1]}/{scan}", "--level", str(level)], sys.argv[2] if len(sys.argv) > 2 else None)
