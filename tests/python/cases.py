"""Problems with independent answers, and what several files of tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

import ipmscope

ROOT = Path(__file__).resolve().parents[2]
FORMS = {"dense": np.asarray, "sparse": scipy.sparse.csc_matrix, "operator": aslinearoperator}


def random_qp(seed: int, n: int = 30, rows: str = "GA", curved: bool = True) -> dict[str, Any]:
    """It is feasible and bounded, has free and fixed variables, and is badly scaled."""
    random = np.random.default_rng(seed)
    inside = random.normal(size=n)
    M = random.normal(size=(n, n)) * 10 ** random.uniform(-1, 1, n)
    qp: dict[str, Any] = {"P": M.T @ M + 0.1 * np.eye(n) if curved else None, "q": 30 * random.normal(size=n),
                          "lb": inside - random.uniform(0, 1, n), "ub": inside + random.uniform(0, 1, n)}
    qp["lb"][0] = qp["ub"][0] = inside[0]
    if curved:
        qp["lb"][1:5], qp["ub"][3:7] = -np.inf, np.inf
    if "G" in rows:
        G = random.normal(size=(n // 2, n)) * 10 ** random.uniform(-2, 2, (n // 2, 1))
        qp.update(G=G, h=G @ inside + random.uniform(0, 0.1, n // 2) * abs(G).max(axis=1))
        qp["h"][0] = np.inf
    if "A" in rows:
        A = random.normal(size=(n // 5, n))
        qp.update(A=A, b=A @ inside)
    return qp


def in_form(qp: dict[str, Any], form: str) -> dict[str, Any]:
    return {name: FORMS[form](part) if name in "PGA" and part is not None else part for name, part in qp.items()}


def assert_optimal(qp: dict[str, Any], run: ipmscope.Run, tol: float = 1e-6) -> None:
    """By the conditions of Karush, Kuhn and Tucker, with the signs of qpsolvers."""
    assert run.status == "optimal", run.message
    x, y, z, z_box = run.x, run.y, run.z, run.z_box
    Px = np.zeros(x.size) if qp["P"] is None else qp["P"] @ x
    G, h = qp.get("G", np.zeros((0, x.size))), qp.get("h", np.zeros(0))
    A, b = qp.get("A", np.zeros((0, x.size))), qp.get("b", np.zeros(0))
    size = abs(qp["q"]).max() + abs(Px).max()
    np.testing.assert_allclose(Px + qp["q"] + A.T @ y + G.T @ z + z_box, 0, atol=tol * size)
    np.testing.assert_allclose(A @ x, b, atol=tol)
    assert max([0, *(G @ x - h) / (1 + abs(G).sum(axis=1)), *(qp["lb"] - x), *(x - qp["ub"])]) <= tol
    slacks = np.minimum(np.concatenate([h - G @ x, x - qp["lb"], qp["ub"] - x]), 1e3)
    multipliers = np.concatenate([z, np.maximum(0, -z_box), np.maximum(0, z_box)])
    assert multipliers.min() >= -tol * size
    assert abs(slacks * multipliers).max() <= 10 * tol * (size + abs(run.objective))
    assert run.objective == pytest.approx(x @ (Px / 2 + qp["q"]), rel=1e-7, abs=1e-9)


def denoising(n: int = 100) -> dict[str, Any]:
    """Its solves are long enough for a rule or a preconditioner to matter."""
    P = scipy.sparse.diags([-30, 61, -30], [-1, 0, 1], (n, n), dtype=float).toarray()
    return {"P": P, "q": np.sin(np.arange(n) / 7), "lb": np.zeros(n), "ub": np.full(n, np.inf)}


def discs(views: int = 60, bins: int = 48, noise: float = 0.02) -> tuple[Any, Any]:
    """Exact chords of a disc of 0.05, with one of 0.1 in it at x = 8 and y = 4, and their angles."""
    degrees = np.arange(views) * 180 / views
    cosine, sine = np.cos(np.radians(degrees))[:, None], np.sin(np.radians(degrees))[:, None]
    u = np.arange(bins) - (bins - 1) / 2
    chords = [2 * np.sqrt(np.maximum(0, radius ** 2 - (u - x * cosine - y * sine) ** 2))
              for x, y, radius in ((0, 0, 20), (8, 4, 6))]
    return 0.05 * sum(chords) + noise * np.random.default_rng(1).normal(size=(views, bins)), degrees


def labels_of_discs(level: int = 48) -> Any:
    row, column = np.mgrid[:level, :level] - (level - 1) / 2
    return 1 * (np.hypot(column + 7, row - 5) < 7) + 2 * (np.hypot(column - 8, row + 4) < 4)


def pixel_projector(degrees: Any, bins: int, level: int) -> Any:
    """Each pixel is shared between the two bins beside its centre, which is not how ipmscope projects."""
    row, column = (np.mgrid[:level, :level] - (level - 1) / 2).reshape(2, -1)
    blocks = []
    for angle in np.radians(degrees):
        place = column * np.cos(angle) - row * np.sin(angle) + (bins - 1) / 2
        blocks.append(scipy.sparse.csr_matrix(np.maximum(0, 1 - abs(np.arange(bins)[:, None] - place))))
    return scipy.sparse.vstack(blocks).tocsr()


def command(*arguments: object) -> Any:
    program = Path(os.environ["IPMSCOPE_BIN"]) / "ipmscope-cli"
    return json.loads(subprocess.run([program, *map(str, arguments), "--json"], capture_output=True).stdout)


def in_new_process(code: str, folder: Path, **environment: str) -> "subprocess.CompletedProcess[str]":
    """Without a display, and with a home of its own."""
    given = {name: value for name, value in os.environ.items()
             if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM") and not name.startswith("XDG_")}
    paths = os.pathsep.join([str(Path(__file__).parent), str(Path(ipmscope.__file__).parents[1])])
    return subprocess.run([sys.executable, "-B", "-c", code], cwd=folder, capture_output=True, text=True, timeout=300,
                          env={**given, "HOME": str(folder), "PYTHONPATH": paths, **environment})


def public(name: str) -> Path:
    folder = Path(os.environ.get("IPMSCOPE_DATA", ROOT / "tests" / "data" / "public")) / name
    if not folder.exists():
        print(f"\nSKIP : test_qp.py needs the public data {name}")
        pytest.skip("the public data are missing")
    return folder
