"""Follows docs/research.md: its first commands, and its Python inside a small IPM with SciPy's CG."""

import csv
import itertools
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse.linalg import cg

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs" / "research.md").read_text(encoding="utf-8")
EPS = 0.02
ITSTART = 8


def block(language: str) -> str:
    return str(re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)[0])


def write_trace(path: Path) -> list[tuple[float, float]]:
    """Returns μ and the dual infeasibility after each outer iteration, as the IPM itself has them."""
    names: dict[str, Any] = {"np": np, "itertools": itertools}
    exec(block("python"), names)
    random = np.random.default_rng(1)
    factor = random.normal(size=(80, 60))
    Q, c = factor.T @ factor, 10 * random.normal(size=60)
    x, s = np.ones(60), np.ones(60)
    reached = []
    with path.open("w") as file:
        print(re.findall(r"outer,inner,[a-z_,]+", block("python"))[0], file=file)
        for outer in range(1, 9):
            target = 0.2 * np.mean(x * s)
            matrix, f = Q + np.diag(s / x), target / x - c - Q @ x
            dx, _ = cg(matrix, f, atol=0, callback=names["tracer"](file, outer, Q, c, x, s, target, matrix, f))
            ds = (target - x * s - s * dx) / x
            x, s = (v + 0.995 * min([1, *(-v / dv)[dv < 0]]) * dv for v, dv in ((x, dx), (s, ds)))
            reached.append((float(np.mean(x * s)), float(np.linalg.norm(c + Q @ x - s))))
    return reached


def stop_of(rows: Any) -> int:
    """The paper's rule, from its definition."""
    values = np.column_stack([rows[name] for name in ("dual_inf", "m_x", "m_s")])
    changes = abs(np.diff(values, axis=0) / values[:-1])
    settled = (j for j in range(ITSTART, len(rows) + 1) if (changes[j - 6:j - 1].mean(axis=0) < EPS).all())
    return next(settled, len(rows))


def main() -> None:
    os.environ["PATH"] = f"{Path(sys.argv[1]).resolve()}:{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        reached = write_trace(Path("trace.csv"))
        table: Any = np.genfromtxt("trace.csv", delimiter=",", names=True)
        solves = [table[table["outer"] == outer] for outer in range(1, len(reached) + 1)]
        assert np.allclose([(rows["mu"][-1], rows["dual_inf"][-1]) for rows in solves], reached)
        subprocess.run(f"ipmscope-cli replay trace.csv --eps {EPS} --itstart {ITSTART} --csv stops.csv".split(),
                       check=True)
        with open("stops.csv") as file:
            stops = [int(row["inner_iterations"]) for row in csv.DictReader(file)]
        assert stops == [stop_of(rows) for rows in solves] and sum(stops) < len(table), stops

        shutil.copytree(ROOT / "resources" / "examples", "lps")
        subprocess.run(["bash", "-euc", block("sh")], check=True)
        assert Path("profile.pdf").read_bytes().startswith(b"%PDF")


if __name__ == "__main__":
    main()
