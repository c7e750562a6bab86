"""Problems as objects, so that they can be solved several times, swept, tuned, and put in a set."""

from __future__ import annotations

import math
import operator
import os
import uuid
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Floats, Matrix
from ._functions import settings_of
from ._options import Option, Path, declared, number_of, path_of


class Problem:
    """A problem of the command line: a family such as "tomography" or "pde", or a file, with its options.

    `name` and `optimum`, the known optimal objective, are for the table of a `bench`. The options of a call that
    solves it take the place of those given here.
    """

    def __init__(self, problem: Path, *, name: str | None = None, optimum: float | None = None,
                 **options: Any) -> None:
        request = _core.Request(path_of("problem", problem))
        self._begin(request, name_or(name, os.path.basename(problem)), optimum, options)

    def _begin(self, request: _core.Request, name: str, optimum: float | None, options: Mapping[str, Any]) -> None:
        self.name = name
        self.optimum = number_of("optimum", optimum)
        self._request = request
        self._request = self._request_with(options)

    def _request_with(self, options: Mapping[str, Any]) -> _core.Request:
        flags, functions = settings_of(self._request.family, options)
        for name, option in declared(self._request.family).items():
            if self._request.has_data and (option.kind in ("file", "files") or name == "lp"):
                if options.get(name) is not None:
                    raise TypeError(f"{name} is for a problem that is read from files, and this one has arrays")
        return self._request.changed(flags, functions)

    def __repr__(self) -> str:
        return f"<ipmscope.{type(self).__name__} {self.name!r}>"


def name_or(name: object, otherwise: str) -> str:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"name must be a str, but is {type(name).__name__}")
    return (name or otherwise).encode(errors="replace").decode()


def as_problem(problem: Problem | Path) -> Problem:
    return problem if isinstance(problem, Problem) else Problem(problem)


def options(problem: Problem | Path = "model") -> dict[str, Option]:
    """The keywords that a problem takes, by name. "model" has those of `solve_qp`, and "scan" of `reconstruct`."""
    return dict(declared(as_problem(problem)._request.family))


def tell_apart(data: _core.Data) -> None:
    """A study has no operators, and must still know whether two of its runs had the same."""
    data.add_text("supplied-identity", uuid.uuid4().hex)


def rows_of_image(shape: Any, size: int, because: str) -> int:
    try:
        rows, columns = map(operator.index, shape)
    except (TypeError, ValueError):
        raise TypeError(f"shape must be two whole numbers, rows and columns, but is {shape!r}") from None
    if rows < 1 or rows * columns != size:
        raise ValueError(f"shape is {(rows, columns)}, but {because} {size}")
    return int(rows)


class QP(Problem):
    """minimise ½xᵀPx + qᵀx subject to Gx ≤ h, Ax = b and lb ≤ x ≤ ub; see `solve_qp`.

    Arrays are copied. An operator is kept, and must not change while the problem is in use.
    """

    def __init__(self, P: Matrix | None, q: ArrayLike, G: Matrix | None = None, h: ArrayLike | None = None,
                 A: Matrix | None = None, b: ArrayLike | None = None, lb: ArrayLike | None = None,
                 ub: ArrayLike | None = None, *, shape: tuple[int, int] | None = None, name: str | None = None,
                 optimum: float | None = None, **options: Any) -> None:
        data = _core.Data()
        costs = _arrays.vector("q", q)
        n = costs.size
        if n == 0:
            raise ValueError("q is empty, so the problem has no variables")
        data.add_array("q", costs)
        add_bounds(data, lb, ub, n)

        matrices = {**rows_of(data, "G", G, "h", h, n), **rows_of(data, "A", A, "b", b, n)}
        if P is not None:
            square = _arrays.checked_matrix("P", P, n)
            if square.shape[0] != n:
                raise ValueError(f"P has the shape {tuple(square.shape)}, but q has {n} entries")
            matrices["P"] = _arrays.without_rounding_skew(P, square)
        for letter, matrix in matrices.items():
            if _arrays.is_operator(matrix):
                _arrays.add_operator(data, letter, matrix, is_symmetric=letter == "P")
            else:
                _arrays.add_entries(data, letter, matrix)
        has_operators = any(map(_arrays.is_operator, matrices.values()))
        if has_operators:
            tell_apart(data)
        else:
            data.read_as_model()

        name = name_or(name, "Your LP" if P is None else "Your QP")
        data.add_text("supplied-title", name)
        if shape is not None:
            data.add_array("supplied-rows", np.array(rows_of_image(shape, n, "the variables number")))
        self._begin(_core.Request("supplied-operators" if has_operators else "model", data), name, optimum, options)


def add_bounds(data: _core.Data, lb: ArrayLike | None, ub: ArrayLike | None, n: int) -> None:
    def bounds(name: str, given: Any, absent: float) -> Floats:
        # As in SciPy's lists of bounds, None is none.
        if isinstance(given, (list, tuple)):
            given = [absent if bound is None else bound for bound in given]
        return _arrays.vector(name, absent if given is None else given, n, "as q has", absent)

    lower, upper = bounds("lb", lb, -np.inf), bounds("ub", ub, np.inf)
    for j in np.flatnonzero(lower > upper)[:1]:
        raise ValueError(f"lb[{j}] is {lower[j]}, above ub[{j}], {upper[j]}")
    data.add_array("lb", lower)
    data.add_array("ub", upper)


def rows_of(data: _core.Data, name: str, matrix: Matrix | None, side: str, values: ArrayLike | None,
            n: int) -> dict[str, Matrix]:
    """Adds the right-hand side, and returns the matrix by its name unless it has no rows."""
    if matrix is None and values is None:
        return {}
    if matrix is None or values is None:
        given, missing = (side, name) if matrix is None else (name, side)
        hint = "; a formula's b goes to solve(QP(...), b=...)" if given == "b" and np.isscalar(values) else ""
        raise ValueError(f"{given} is given, but {missing} is None{hint}")
    matrix = _arrays.checked_matrix(name, matrix, n)
    sides = _arrays.vector(side, values, matrix.shape[0], f"one for each row of {name}",
                           np.inf if side == "h" else None)
    if sides.size == 0:
        return {}
    data.add_array(side, sides)
    return {name: matrix}


class Scan(Problem):
    """A sinogram to reconstruct; see `reconstruct`. Arrays are copied."""

    def __init__(self, sinogram: ArrayLike | Path, degrees: ArrayLike | Path | None = None, *,
                 projector: Matrix | None = None, name: str | None = None, optimum: float | None = None,
                 **options: Any) -> None:
        files = sinogram if isinstance(sinogram, (list, tuple)) else [sinogram]
        if files and all(isinstance(file, (str, os.PathLike)) for file in files):
            if projector is not None or not (degrees is None or isinstance(degrees, (str, os.PathLike))):
                raise TypeError("sinogram is a file, so projector must be None, and degrees a file or None; give "
                                "angle_range, or load the sinogram as an array")
            super().__init__("scan", name=name_or(name, os.path.basename(os.fsdecode(path_of("sinogram", files[0])))),
                             optimum=optimum, **{"sinogram": sinogram, "angle_file": degrees, **options})
            return

        data = _core.Data()
        name = name_or(name, "Your scan")
        data.add_text("supplied-title", name)
        angles = None if degrees is None else _arrays.vector("degrees", degrees)
        energies = energies_of(sinogram, angles if projector is not None else None)
        for number, energy in enumerate(energies, 1):
            data.add_array(f"sinogram{number}", energy)
        if projector is None:
            check_angles(angles, energies[0].shape, options)
        else:
            angles = add_projector(data, projector, angles, energies[0].shape)
        add_fields(data, energies, options)
        if angles is not None:
            data.add_array("angles", angles)
        self._begin(_core.Request("scan" if projector is None else "supplied-projector", data), name, optimum, options)


def energies_of(sinogram: Any, angles_of_flat: Floats | None) -> list[Floats]:
    """Readings that are missing become +∞, as they do in a file."""
    if isinstance(sinogram, (list, tuple)) and len(sinogram) == 2:
        low, high = (_arrays.floats("sinogram", energy).shape for energy in sinogram)
        if low != high:
            raise ValueError(f"the two energies of sinogram have the shapes {low} and {high}, but must have the same")
    array = _arrays.floats("sinogram", sinogram)
    if array.ndim == 1 and angles_of_flat is not None and angles_of_flat.size and array.size % angles_of_flat.size == 0:
        array = array.reshape(angles_of_flat.size, -1)
    if array.ndim == 3 and 1 in array.shape:
        array = array.squeeze()
    if not (array.ndim == 2 or (array.ndim == 3 and len(array) == 2)) or min(array.shape) < 2:
        raise ValueError(f"sinogram has the shape {array.shape}, but must be views × bins, or 2 × views × bins for two "
                         "energies. Of a stack, give one slice, such as stack[:, k, :]")
    _arrays.require("sinogram", array, ~np.isfinite(array) | (abs(array) < 1e100), "below 1e100")
    return list(np.where(np.isfinite(array), array, np.inf).reshape(-1, *array.shape[-2:]))


def check_angles(angles: Floats | None, shape: tuple[int, ...], options: Mapping[str, Any]) -> None:
    if (angles is None) == (options.get("angle_range") is None):
        raise TypeError("give either degrees, with an angle for each view, or angle_range, such as (0, 180)")
    if angles is not None and angles.size not in shape:
        raise ValueError(f"degrees has {angles.size} entries, but sinogram has the shape {shape}")
    if angles is not None and np.ptp(angles) == 0:
        raise ValueError("all entries of degrees are the same")


def add_fields(data: _core.Data, energies: list[Floats], options: dict[str, Any]) -> None:
    """Takes flat_field and dark_field out of the options: a row of bins, or several, whose mean counts."""
    for name, key in (("flat_field", "white"), ("dark_field", "dark")):
        if options.get(name) is None or isinstance(options[name], (str, os.PathLike)):
            continue
        given = _arrays.floats(name, options.pop(name))
        field = np.atleast_2d(given) if given.ndim else np.full((1, energies[0].shape[1]), given)
        fits = field.ndim == 2 or (field.ndim == 3 and len(field) == len(energies))
        if not fits or field.size == 0 or field.shape[-1] not in energies[0].shape:
            raise ValueError(f"{name} has the shape {given.shape}, but must be bins or frames × bins, or for two "
                             f"energies 2 × frames × bins; sinogram has the shape {energies[0].shape}")
        _arrays.require(name, field, np.isfinite(field), "finite")
        for number, row in enumerate(np.broadcast_to(field.mean(axis=-2), (len(energies), field.shape[-1])), 1):
            data.add_array(f"{key}{number}", row)


def add_projector(data: _core.Data, projector: Matrix, angles: Floats | None, shape: tuple[int, ...]) -> Floats:
    """Returns the angles, which only shape the preconditioner and so may be guessed."""
    projector = _arrays.checked_matrix("projector", projector)
    rays, pixels = map(int, projector.shape)
    level = math.isqrt(pixels)
    if rays != math.prod(shape):
        raise ValueError(f"projector has {rays} rows, but sinogram has {shape[0]} × {shape[1]} entries")
    if level * level != pixels or level < 16:
        raise ValueError(f"projector has {pixels} columns, but must have those of a square image of 16 × 16 or more")
    if angles is not None and angles.size != shape[0]:
        raise ValueError(f"degrees has {angles.size} entries, but sinogram has {shape[0]} rows, one for each view")
    if _arrays.is_operator(projector):
        _arrays.add_operator(data, "projector", projector)
        tell_apart(data)
    else:
        _arrays.add_entries(data, "projector", projector)
    data.add_array("supplied-rows", np.array(level))
    return np.linspace(0, 180, shape[0], endpoint=False) if angles is None else angles
