"""Takes vectors, matrices and operators in any of their usual forms, and names the argument that is wrong."""

import sys
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core

Floats: TypeAlias = NDArray[np.float64]
# Dense, sparse as SciPy's, or with a shape and a matvec as its LinearOperator.
Matrix: TypeAlias = Any


def is_operator(matrix: object) -> bool:
    return hasattr(matrix, "matvec") and hasattr(matrix, "shape")


def is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocoo")


def floats(name: str, values: Any) -> Floats:
    """A masked entry becomes NaN."""
    try:
        array = np.asanyarray(values.toarray() if is_sparse(values) else values)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    if array.dtype.kind == "O" and array.ndim > 0 and all(hasattr(entry, "__float__") for entry in array.flat):
        array = array.astype(float)
    if array.dtype.kind not in "fiub":
        found = "None" if values is None else type(values).__name__ + (f" of {array.dtype}" if array.ndim else "")
        raise TypeError(f"{name} must hold real numbers, but is {found}")
    if hasattr(array, "filled"):
        array = getattr(array.astype(float), "filled")(np.nan)
    return np.asarray(array, dtype=np.float64)


def require(name: str, values: Floats, holds: NDArray[np.bool_], rule: str) -> None:
    if not holds.all():
        place = tuple(np.argwhere(~holds)[0])
        raise ValueError(f"{name}[{', '.join(map(str, place))}] is {values[place]}, but must be {rule}")


def vector(name: str, values: Any, size: int | None = None, because: str = "", infinite: float | None = None) -> Floats:
    """One number stands for `size` of them. Of the infinities, only `infinite` is allowed."""
    array = floats(name, values)
    if sum(length != 1 for length in array.shape) > 1:
        raise ValueError(f"{name} has the shape {array.shape}, but must be a vector")
    array = np.full(size, array) if array.ndim == 0 and size is not None else array.ravel()
    if size is not None and array.size != size:
        raise ValueError(f"{name} has {array.size} entries, but must have {size}, {because}")
    allowed = np.isfinite(array) if infinite is None else np.isfinite(array) | (array == infinite)
    require(name, array, allowed, "finite" if infinite is None else f"finite or {infinite}")
    if infinite is not None:
        require(name, array, np.sign(infinite) * array > -9.99e19, "below 1e20 in size, which counts as infinite")
    return array


def products_of(name: str, operator: Any) -> tuple[Callable[[Floats], Any], Callable[[Floats], Any]]:
    def method(word: str) -> Any:
        # SciPy's own wrapper would hide a wrong shape behind an error about reshaping.
        base = getattr(sys.modules.get("scipy.sparse.linalg"), "LinearOperator", None)
        is_scipys = base is not None and getattr(type(operator), word, None) is getattr(base, word)
        return getattr(operator, "_" + word if is_scipys else word, None)

    forward, backward = method("matvec"), method("rmatvec")
    lack = f"{name} needs an rmatvec, the product with its transpose"

    def transposed(y: Floats) -> Any:
        if backward is None:
            raise TypeError(lack)
        try:
            return backward(y)
        except NotImplementedError as error:
            raise TypeError(lack) from error

    return forward, transposed


def add_operator(data: _core.Data, name: str, operator: Any, is_symmetric: bool = False) -> None:
    rows, columns = map(int, operator.shape)
    forward, backward = products_of(name, operator)
    data.add_operator(name, (rows, columns), forward, forward if is_symmetric else backward)
    # What it declares need not be what it returns.
    if getattr(forward(np.ones(columns)), "dtype", None) == np.float32:
        data.add_text("supplied-single", "true")


def checked_matrix(name: str, matrix: Matrix, columns: int | None = None) -> Matrix:
    """A vector is taken as one row."""
    if callable(matrix) and not is_operator(matrix):
        raise TypeError(f"{name} is a function; wrap it in scipy.sparse.linalg.LinearOperator, which adds its shape")
    if np.dtype(getattr(matrix, "dtype", None) if is_operator(matrix) else None).kind == "c":
        raise TypeError(f"{name} must be real, but has the dtype {matrix.dtype}")
    if not is_operator(matrix) and not (is_sparse(matrix) and len(matrix.shape) == 2):
        matrix = floats(name, matrix)
        matrix = matrix.reshape(0, columns or 0) if matrix.shape == (0,) else np.atleast_2d(matrix)
    if len(matrix.shape) != 2 or columns not in (None, matrix.shape[1]):
        wanted = "a matrix" if columns is None else f"a matrix with {columns} columns, one for each entry of q"
        raise ValueError(f"{name} has the shape {tuple(matrix.shape)}, but must be {wanted}")
    return matrix


def add_entries(data: _core.Data, name: str, matrix: Matrix) -> None:
    if is_sparse(matrix):
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, floats(name, entries.data)
    else:
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    for k in np.flatnonzero(~np.isfinite(values))[:1]:
        raise ValueError(f"{name}[{rows[k]}, {columns[k]}] is {values[k]}, but must be finite")
    data.add_sparse(name, matrix.shape, rows, columns, values)


def without_rounding_skew(given: Matrix, P: Matrix) -> Matrix:
    """A symmetric matrix that was computed in single precision has triangles that differ by their rounding."""
    if getattr(given, "dtype", None) != np.float32 or is_operator(P):
        return P
    P = P.tocsr().astype(float) if is_sparse(P) else P
    return (P + P.T) / 2 if abs(P - P.T).max() <= 1e-5 * abs(P).max() else P
