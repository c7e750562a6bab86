"""Times the default settings beside HiGHS's interior point solver on LPs, and beside Clarabel on QPs, on one thread.

Usage: peers.py FOLDER..., each with an optima.csv. It needs conda-forge's highspy, which also reads the files, and
clarabel. The peers' times are without reading. Ours is the whole command, on a MAT file, which is quick to read.
"""

import csv
import importlib
import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import scipy.sparse as sparse
from scipy.io import savemat

PROGRAM = os.environ.get("IPMSCOPE_CLI") or str(Path(__file__).resolve().parents[2] / "build" / "bin" / "ipmscope-cli")
TIME_LIMIT = 60
# Below this, a time is mostly overhead.
LEAST_SECONDS = 0.1


def read(path: Path) -> Any:
    highs = importlib.import_module("highspy").Highs()
    options = {"output_flag": False, "threads": 1, "solver": "ipm", "run_crossover": "off", "time_limit": TIME_LIMIT}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    with tempfile.TemporaryDirectory() as folder:
        highs.readModel(shutil.copy(path, f"{folder}/model.mps"))
    return highs


def matrices(model: Any) -> tuple[Any, Any]:
    """Q with both its triangles, and A."""
    lp, hessian, n = model.lp_, model.hessian_, model.lp_.num_col_
    Q = sparse.csc_matrix((hessian.value_, hessian.index_, hessian.start_) if hessian.dim_ > 0 else (n, n), (n, n))
    A = sparse.csc_matrix((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), (lp.num_row_, n))
    return Q + sparse.tril(Q, -1).T, A


def by_highs(highs: Any) -> tuple[float, float]:
    """The seconds and the objective, as the others return too."""
    start = time.perf_counter()
    highs.run()
    return time.perf_counter() - start, float(highs.getInfo().objective_function_value)


def by_clarabel(model: Any) -> tuple[float, float]:
    clarabel: Any = importlib.import_module("clarabel")
    lp = model.lp_
    Q, A = matrices(model)
    rows = sparse.vstack([A, sparse.identity(lp.num_col_)]).tocsr()
    lower, upper = np.r_[lp.row_lower_, lp.col_lower_], np.r_[lp.row_upper_, lp.col_upper_]
    equal = lower == upper
    above, below = ~equal & np.isfinite(lower), ~equal & np.isfinite(upper)
    G = sparse.vstack([rows[equal], rows[below], -rows[above]]).tocsc()
    cones = [clarabel.ZeroConeT(int(equal.sum())), clarabel.NonnegativeConeT(int(above.sum() + below.sum()))]
    P = sparse.triu(Q).tocsc()
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.time_limit = False, 1, TIME_LIMIT
    start = time.perf_counter()
    h = np.r_[upper[equal], upper[below], -lower[above]]
    solution = clarabel.DefaultSolver(P, np.array(lp.col_cost_), G, h, cones, settings).solve()
    return time.perf_counter() - start, float(solution.obj_val + lp.offset_)


def by_us(model: Any) -> tuple[float, float]:
    lp = model.lp_
    Q, A = matrices(model)
    parts = {"Q": Q, "c": lp.col_cost_, "constant": lp.offset_, "A": A, "rl": lp.row_lower_, "ru": lp.row_upper_,
             "lb": lp.col_lower_, "ub": lp.col_upper_}
    with tempfile.NamedTemporaryFile(suffix=".mat") as file:
        savemat(file.name, parts)
        command = [PROGRAM, "solve", file.name, "--threads", "1", "--json", "--time-limit", str(TIME_LIMIT)]
        start = time.perf_counter()
        summary = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    return time.perf_counter() - start, summary["objective"] if summary["status"] == "optimal" else np.nan


def compare(folders: list[str]) -> None:
    ratios: dict[str, list[float]] = {"HiGHS": [], "Clarabel": []}
    for folder in map(Path, folders):
        for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
            highs = read(folder / row["file"])
            peer = "Clarabel" if highs.getModel().hessian_.dim_ > 0 else "HiGHS"
            theirs = by_clarabel(highs.getModel()) if peer == "Clarabel" else by_highs(highs)
            if theirs[0] < LEAST_SECONDS:
                continue
            ours, optimum = by_us(highs.getModel()), float(row["objective"])
            solved = [abs(found - optimum) <= 1e-6 * (1 + abs(optimum)) for _, found in (ours, theirs)]
            misses = "".join(f"; {who} misses the optimum" for who, has in zip(("ipmscope", peer), solved) if not has)
            print(f"{row['file']}: {ours[0]:.2f} s, {ours[0] / theirs[0]:.2f} of {peer}'s{misses}", flush=True)
            ratios[peer] += [ours[0] / theirs[0]] if all(solved) else []
    for peer, found in ratios.items():
        if found:
            print(f"On {peer}, over the {len(found)} that both solve: {geometric_mean(found):.2f} in the geometric "
                  f"mean, and {max(found):.2f} at most")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    if not all(map(importlib.util.find_spec, ("highspy", "clarabel"))):
        print("This Python lacks highspy or clarabel, so there are no peers to compare with.")
    else:
        compare(sys.argv[1:])
