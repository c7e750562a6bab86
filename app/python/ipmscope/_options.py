"""Keywords, which come from the same declarations as the command line's flags."""

import difflib
import functools
import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._errors import with_keywords

Path: TypeAlias = str | os.PathLike[str]
Flags: TypeAlias = list[tuple[str, bytes]]


@dataclass(frozen=True)
class Option:
    """One keyword.

    `kind` is "flag", "integer", "real", "choice", "subset", "text", "file" or "files". `default` is None where it
    depends on the problem, the preset or the data.
    """

    name: str
    kind: str
    help: str
    default: bool | int | float | str | None
    choices: tuple[str, ...]


@functools.cache
def declared(family: str) -> dict[str, Option]:
    """For the family "", those of all families."""
    found: dict[str, Option] = {}
    for each in _core.parameters(family):
        name = each["name"].replace("-", "_")
        found.setdefault(name, Option(name, each["kind"], with_keywords(each["help"]), each["default"],
                                      tuple(each["choices"])))
    return found


def path_of(name: str, path: object) -> bytes:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"{name} must be a str or an os.PathLike, but is {type(path).__name__}")
    if b"\0" in os.fsencode(path):
        raise ValueError(f"{name} has a null character")
    return os.fsencode(path)


def option_named(family: str, name: str) -> Option:
    known = declared(family)
    if name in known:
        return known[name]
    if name in declared(""):
        kind = {"supplied-projector": "a scan with your own projector", "supplied-operators": "a QP with operators"}
        raise TypeError(f"{name} is not an option of {kind.get(family, 'this kind of problem')}")
    nearest = difflib.get_close_matches(str(name), known, 1, 0.75)
    raise TypeError(f"there is no option {name!r}" + (f"; did you mean {nearest[0]}?" if nearest else ""))


def text_of(option: Option, value: Any) -> bytes:
    """As it would be typed after the flag. The solver checks its range."""
    name, kind = option.name, option.kind
    if isinstance(value, (np.ndarray, np.generic)):
        # The shortest text of a float32 is what its user typed.
        value = float(str(value)) if isinstance(value, np.float32) else value.tolist()
    if isinstance(value, bool):
        if kind == "flag" or set(option.choices) == {"on", "off"}:
            return (b"true" if value else b"false") if kind == "flag" else (b"on" if value else b"off")
    elif isinstance(value, str) or (isinstance(value, os.PathLike) and kind in ("file", "files")):
        return path_of(name, value)
    elif isinstance(value, numbers.Real) and kind in ("integer", "real", "choice", "text"):
        return (str(int(float(value))) if float(value).is_integer() and abs(float(value)) < 1e15
                else repr(float(value))).encode()
    elif isinstance(value, (list, tuple, set, range)) and kind in ("subset", "text"):
        piece = Option(name, "text", "", None, ())
        return (b":" if name in ("angle_range", "crop") else b",").join(text_of(piece, each) for each in value)
    wanted = {"flag": "True or False", "integer": "a whole number", "real": "a number", "file": "a path",
              "files": "a path", "choice": "one of " + ", ".join(option.choices)}.get(kind, "a str")
    raise TypeError(f"{name} must be {wanted}, but is {type(value).__name__}")


def flags_of(family: str, keywords: Mapping[str, Any]) -> Flags:
    """None stands for the default."""
    flags: Flags = []
    for name, value in keywords.items():
        option = option_named(family, name)
        values: Iterable[Any] = value if option.kind == "files" and isinstance(value, (list, tuple)) else [value]
        flags += [(name.replace("_", "-"), text_of(option, each)) for each in values if each is not None]
    return flags


def number_of(name: str, value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, but is {type(value).__name__}")
    return float(value)
