"""The window."""

import locale
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _arrays, _core, _errors
from ._calls import interruptible
from ._options import Path, declared, path_of
from ._problems import QP, Problem, Scan, as_problem
from ._results import Part, Study, load, marks_of


def is_scan(arguments: tuple[Any, ...], keywords: Mapping[str, Any]) -> bool:
    """Whether these are the arguments of `reconstruct`, and not those of `solve_qp`."""
    of_scans = declared("scan").keys() - declared("model").keys() | {"sinogram", "degrees", "projector"}
    if len(arguments) > 2 or keywords.keys() & {"P", "q", "G", "h", "A", "b", "lb", "ub", "shape"}:
        return False
    if keywords.keys() & of_scans:
        return True
    first = arguments[0]
    if first is None or callable(first) or _arrays.is_operator(first) or _arrays.is_sparse(first):
        return False
    if isinstance(first, (str, os.PathLike)):
        return True
    array = _arrays.floats("the first argument", first)
    if array.ndim < 2 or array.ndim > 2 or array.shape[0] != array.shape[1]:
        return array.ndim >= 2
    if np.allclose(array, array.T, rtol=1e-5, atol=1e-9 * abs(array).max(initial=0)):
        return False
    raise ValueError("the first argument is square, but not symmetric as P must be; for a sinogram, give degrees= by "
                     "name")


def subject_of(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> _core.Request | _core.Study:
    if not arguments and not keywords.keys() & {"P", "sinogram"}:
        raise TypeError("explore needs the arguments of solve_qp, solve or reconstruct, or a run or a study")
    only = arguments[0] if len(arguments) == 1 and "degrees" not in keywords else None
    if isinstance(only, (str, os.PathLike)) and os.path.isfile(only) and _core.Study.is_file(path_of("problem", only)):
        only = load(only)
    if isinstance(only, (Study, Part)):
        if keywords:
            raise TypeError(f"a run or a study brings its own options; leave out {', '.join(keywords)}")
        return (only if isinstance(only, Study) else Study([only]))._study
    if isinstance(only, (Problem, str, os.PathLike)):
        return as_problem(only)._request_with(keywords)
    return (Scan(*arguments, **keywords) if is_scan(arguments, keywords) else QP(*arguments, **keywords))._request


def explore(*arguments: Any, screenshot: Path | None = None, view: str | None = None,
            size: tuple[int, int] | str | None = None, dark: bool = False, **keywords: Any) -> Study:
    """Opens the window, and returns its study once it is closed.

    It takes the arguments of `solve_qp`, `reconstruct` or `solve`, or a run or a study. The window calls your
    functions from its own threads, one call at a time. An exception in one is printed, and ends only that run.

    Args:
        screenshot: Waits for the run, saves the window as this PNG file, and closes it. That needs no display.
        view: The view to begin with, as the program's --view names it, such as "outer" or "images".
        size: The window's width and height.
        dark: Uses the dark palette.

    Raises:
        RuntimeError: There is no display, or another version of Qt is loaded.
    """
    # It brings in modules that nothing else needs.
    from ._qt import prepare_window

    marks = marks_of(keywords.get("regions"), keywords.pop("reference", None), keywords.pop("ray_noise", None),
                     keywords.pop("half_weight", False))
    keywords.pop("regions", None)
    subject = subject_of(arguments, keywords)
    picture = b"" if screenshot is None else path_of("screenshot", screenshot)
    prepare_window(screenshot is not None)
    from . import _window

    if view is not None and view not in _window.views:
        raise ValueError(f"view is {view!r}, but must be one of {', '.join(_window.views)}")
    size = "x".join(map(str, size)) if isinstance(size, (tuple, list)) else str(size or "")
    request, study = (subject, _core.Study()) if isinstance(subject, _core.Request) else (None, subject)
    _errors.reported.clear()
    # Qt takes the locale from the environment, which would change how this process writes numbers.
    before = locale.setlocale(locale.LC_ALL)
    try:
        with interruptible() as call:
            return Study()._take(_window.explore(call, request, study, marks, view or "", size, bool(dark), picture))
    finally:
        locale.setlocale(locale.LC_ALL, before)
