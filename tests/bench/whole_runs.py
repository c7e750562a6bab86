"""Measures whole runs of the command line: against SciPy's L-BFGS-B, in memory, and in the growth of its readers."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

import h5py
import numpy as np
import scipy.io
import scipy.optimize
import scipy.sparse

PROGRAM = str(Path(__file__).resolve().parents[2] / "build" / "bin" / "ipmscope-cli")


def run(*arguments: str) -> tuple[str, float, float]:
    """The output, the seconds and the peak megabytes of one call."""
    start = time.perf_counter()
    # GNU time stands between, because a child's peak would otherwise start from this process's own size.
    finished = subprocess.run(["/usr/bin/time", "-f", "%M", PROGRAM, *arguments], capture_output=True, text=True)
    return finished.stdout, time.perf_counter() - start, int(finished.stderr.split()[-1]) * 1024 / 1e6


def joseph_matrix(level: int, angles: int, bins: int) -> Any:
    blocks = []
    centre = (level - 1) / 2
    ray, line = np.meshgrid(np.arange(bins), np.arange(level), indexing="ij")
    for angle in np.arange(angles) * np.pi / angles:
        cosine, sine, u = np.cos(angle), np.sin(angle), ray - (bins - 1) / 2
        by_rows = abs(cosine) >= abs(sine)
        place = centre + ((u + (line - centre) * sine) / cosine if by_rows else ((line - centre) * cosine - u) / sine)
        block = scipy.sparse.csr_matrix((bins, level * level))
        for near in (np.floor(place), np.floor(place) + 1):
            inside = (near >= 0) & (near < level)
            weight = (1 - abs(place - near)) / max(abs(cosine), abs(sine))
            pixel = line * level + near if by_rows else near * level + line
            block += scipy.sparse.csr_matrix((weight[inside], (ray[inside], pixel[inside].astype(int))), block.shape)
        blocks.append(block)
    return scipy.sparse.vstack(blocks).tocsr()


def against_lbfgsb() -> None:
    level = 256
    problem = ["solve", "tomography", "--level", str(level), "--json"]
    run(*problem, "--tol", "1e-11", "--save", "exact.h5")
    with h5py.File("exact.h5") as study:
        exact = study["runs/0000/solution"][()].ravel()
        w = np.array([field[()] for field in study["runs/0000/references"].values()
                      if field.attrs["layer"] == b"Sinogram"], dtype=float)
    R = joseph_matrix(level, w.shape[1], w.shape[2])
    RT = R.T.tocsr()
    C = np.array([[1.491, 8.561], [0.456, 12.32]])
    weights = 811 * np.array([[1, 0.8], [0.8, 1]])
    products = 0

    def objective(x: Any) -> tuple[float, Any]:
        nonlocal products
        products += 1
        images = x.reshape(2, -1)
        misfit = C @ np.array([R @ image for image in images]) - w.reshape(2, -1)
        penalty = weights @ images
        gradient = np.array([RT @ row for row in C.T @ misfit]) + penalty
        return float((misfit ** 2).sum() + (images * penalty).sum()) / 2, gradient.ravel()

    def distance(x: Any) -> float:
        return float(np.sqrt(((x - exact) ** 2).sum() / (exact ** 2).sum()))

    def stop_when_near(x: Any) -> None:
        if distance(x) <= 1e-4:
            raise TimeoutError

    start = time.perf_counter()
    try:
        scipy.optimize.minimize(objective, np.zeros(exact.size), jac=True, method="L-BFGS-B",
                                bounds=scipy.optimize.Bounds(0, np.inf), callback=stop_when_near,
                                options={"ftol": 0, "gtol": 0, "maxiter": 2000})
        raise SystemExit("L-BFGS-B did not come within 1e-4")
    except TimeoutError:
        theirs = time.perf_counter() - start
    ours = json.loads(run(*problem, "--solution", "x.npy")[0])
    print(f"{theirs / ours['seconds']:.1f}×\tWhole solve, level {level}: {ours['seconds']:.2f} s and "
          f"{ours['operator_products']} products to within {distance(np.load('x.npy').ravel()):.0e}, "
          f"against L-BFGS-B's {theirs:.1f} s and {products} products")


def solve(options: str) -> Any:
    return json.loads(run("solve", *options.split(), "--json")[0])


def whole_solves() -> None:
    for options, calls in (("tomography --level 256", 5), ("tomography --level 512", 3), ("tomography --level 1024", 1),
                           ("pde --nc 9 --beta 1e-6", 3), ("pde --nc 9 --beta 1e-6 --preset paper", 1)):
        runs = [solve(options) for _ in range(calls)]
        print(f"{statistics.median(each['seconds'] for each in runs):.2f} s\t{options}: "
              f"{runs[0]['outer_iterations']} outer and {runs[0]['inner_iterations']} inner iterations")
    with ThreadPoolExecutor() as pool:
        together = [each["seconds"] for each in pool.map(solve, ["tomography --level 256"] * 2)]
    print(f"{statistics.mean(together):.2f} s\tEach of two solves at level 256 that start together")


def growth_with_angles() -> None:
    def cost(angles: int) -> Any:
        calls = [run("solve", "tomography", "--level=512", f"--angles={angles}", "--max-outer=5", "--json")
                 for _ in range(3)]
        return np.median([(seconds / json.loads(output)["operator_products"], megabytes)
                          for output, seconds, megabytes in calls], axis=0)

    seconds, megabytes = cost(520) / cost(65)
    print(f"{seconds:.1f}×\tTime for each product, 520 angles against 65, in {megabytes:.1f} times the memory")


def memory() -> None:
    for level in (128, 256, 512, 1024):
        _, _, megabytes = run("solve", "tomography", "--level", str(level), "--max-outer", "2")
        print(f"{megabytes:.0f} MB\tPeak at level {level}")
    for materials in (1, 2):
        _, _, megabytes = run("solve", "tomography", "--level=512", "--penalty=tv", f"--energies={materials}",
                              "--max-outer=2")
        print(f"{megabytes:.0f} MB\tPeak at level 512 with total variation and {materials} materials")


def write_mps(path: str, size: int) -> None:
    rows = "".join(f" L r{i}\n" for i in range(size))
    columns = "".join(f" x{i} cost -1 r{i} 2\n x{i} r{(i + 1) % size} 1\n" for i in range(size))
    Path(path).write_text(f"ROWS\n N cost\n{rows}COLUMNS\n{columns}RHS\n b r0 1\nENDATA\n")


def write_market(path: str, size: int) -> None:
    entries = "".join(f"{k % 1000 + 1} {k // 1000 + 1} 0.25\n" for k in range(5 * size))
    Path(path).write_text(f"%%MatrixMarket matrix coordinate real general\n1000 {size // 200} {5 * size}\n{entries}")


def reader_growth() -> None:
    """Each command ends just after the reading, on an option that does not fit the file."""
    def table(size: int) -> Any:
        return np.random.default_rng(1).random((size // 100, 1000))

    Path("short.txt").write_text("1\n2\n3\n")
    scan = ["scan", "--angle-file", "short.txt", "--sinogram"]
    readers: dict[str, tuple[Callable[[str, int], object], list[str]]] = {
        "a.mps": (write_mps, ["--edit", "none"]),
        "a.mtx": (write_market, ["sensing", "--rhs", "short.txt", "--matrix"]),
        "a.csv": (lambda path, size: np.savetxt(path, table(size), "%.6f", ","), scan),
        "a.npy": (lambda path, size: np.save(path, table(size)), scan),
        "a.mat": (lambda path, size: scipy.io.savemat(path, {"a": table(size)}), scan),
        "a.h5": (lambda path, size: h5py.File(path, "w").create_dataset("a", data=table(size)).file.close(), scan),
    }
    for name, (write, arguments) in readers.items():
        figures = []
        for size in (100_000, 1_000_000):
            write(name, size)
            _, seconds, megabytes = run("solve", *arguments, name)
            figures.append(f"{Path(name).stat().st_size / 1e6:.0f} MB in {seconds:.2f} s and {megabytes:.0f} MB")
        print(f"{name[2:]}\tRead " + "; ".join(figures))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        against_lbfgsb()
        whole_solves()
        growth_with_angles()
        memory()
        reader_growth()
