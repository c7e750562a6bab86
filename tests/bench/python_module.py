"""Measures what the Python module adds: to the command line's time, and to an iteration with an operator."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

BUILD = Path(__file__).resolve().parents[2] / "build"
sys.path.insert(0, str(BUILD / "python"))

import ipmscope  # noqa: E402
from ipmscope import _core  # noqa: E402


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def against_the_command_line(problem: str, **options: Any) -> None:
    flags = [f"--{name}={value}" for name, value in options.items()]
    command = [str(BUILD / "bin" / "ipmscope-cli"), "solve", problem, *flags, "--json"]
    pairs = [(seconds_of(lambda: ipmscope.solve(problem, **options)),
              seconds_of(lambda: subprocess.run(command, capture_output=True))) for _ in range(11)]
    ours, theirs = np.median(pairs, axis=0)
    print(f"{problem} {' '.join(flags)}: {ours:.3f} s against {theirs:.3f} s, ratio {ours / theirs:.2f}")


def passing_vectors(side: int = 320) -> None:
    n = side * side
    # A function that returns its argument leaves only our own work: two copies, the checks and the GIL.
    data = _core.Data()
    data.add_operator("P", (n, n), lambda v: v, lambda v: v)
    passing = min(seconds_of(lambda: data.apply(_core.Call(), "P", 500)) for _ in range(5)) / 500

    line = scipy.sparse.diags([-1, 2.01, -1], [-1, 0, 1], (side, side))
    laplacian = scipy.sparse.kronsum(line, line).tocsr()
    frequencies = np.add.outer(np.fft.fftfreq(side, 1) ** 2, np.fft.rfftfreq(side, 1) ** 2)
    spectrum = np.exp(-50 * frequencies) + 0.01
    products: dict[str, Any] = {
        "a sparse Laplacian": laplacian.dot,
        "a convolution by FFT": lambda v: np.fft.irfft2(spectrum * np.fft.rfft2(v.reshape(side, side)))}
    q = np.random.default_rng(0).normal(size=n)
    for name, product in products.items():
        runs = [ipmscope.solve_qp(LinearOperator((n, n), product, dtype=float), q, lb=0) for _ in range(3)]
        iteration = min(run.seconds / run.operator_products for run in runs)
        print(f"{name}: {1e6 * passing:.0f} µs of {1e6 * iteration:.0f} µs, share {passing / iteration:.3f}")


if __name__ == "__main__":
    against_the_command_line("tomography", level=64, preset="paper")
    against_the_command_line("tomography", level=256)
    against_the_command_line("tomography", level=256, preset="quick")
    against_the_command_line("tomography", level=128, rule="fixtol")
    against_the_command_line("sensing")
    against_the_command_line("pde", nc=8)
    passing_vectors()
