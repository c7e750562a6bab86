"""The user's rule, preconditioner and callback, among the keywords and on their way to the solver."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Floats
from ._options import Flags, flags_of

Table: TypeAlias = dict[str, NDArray[Any]]


class Values(Mapping[str, Any]):
    """Named values, which a rule and a callback get. Read one as `values.mu` or as `values["mu"]`."""

    def __init__(self, values: dict[str, Any]) -> None:
        self._values = values

    def __getattr__(self, name: str) -> Any:
        known = self.__dict__.get("_values", {})
        if name not in known:
            raise AttributeError(f"there is no {name!r}; there are {', '.join(known)}")
        return known[name]

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Values({self._values})"


Rule: TypeAlias = Callable[[Table, Values], bool | np.bool_]
Inverse: TypeAlias = Callable[[Floats], Any]
Preconditioner: TypeAlias = Callable[[Floats], Inverse]
SchurPreconditioner: TypeAlias = Callable[[Floats, Floats], Inverse]
Callback: TypeAlias = Callable[[Values], object]


class SolveSoFar(Table):
    """The columns that are constant within a solve are made only when they are asked for."""

    context: Values

    def __missing__(self, name: str) -> NDArray[Any]:
        if name not in self.context:
            raise KeyError(f"a rule's trace has no column {name!r}; it has {', '.join([*self, *self.context])}")
        return np.full(len(self["inner"]), self.context[name])


def asking(rule: Rule) -> Callable[[Floats, Floats], bool]:
    def ask(records: Floats, numbers: Floats) -> bool:
        known = dict(zip(_core.context_names, numbers.tolist()))
        known.update(outer=int(known["outer"]), solve=int(known["solve"]), mu=known["current_mu"])
        trace = SolveSoFar(inner=np.arange(1, records.shape[1] + 1))
        trace.update(zip(_core.record_names, records))
        trace.context = Values(known)
        answer: object = rule(trace, trace.context)
        if not isinstance(answer, (bool, np.bool_)):
            found = "None" if answer is None else type(answer).__name__
            raise TypeError(f"rule returned {found}, but must return True or False")
        return bool(answer)

    return ask


def telling(callback: Callback) -> Callable[[Table, Floats], bool]:
    def tell(row: Table, x: Floats) -> bool:
        try:
            callback(Values({**{name: column.item() for name, column in row.items()}, "x": x}))
        except StopIteration:
            return False
        return True

    return tell


def settings_of(family: str, keywords: Mapping[str, Any]) -> tuple[Flags, _core.Functions]:
    """Parts the functions from the options, which then call for them as "own"."""
    rest = dict(keywords)
    schur, callback = rest.pop("schur_preconditioner", None), rest.pop("callback", None)
    for name, function in (("schur_preconditioner", schur), ("callback", callback)):
        if function is not None and not callable(function):
            raise TypeError(f"{name} must be a function, but is {type(function).__name__}")

    rule, primal = rest.get("rule"), rest.get("preconditioner")
    if isinstance(rule, str) and any(sign in rule for sign in "<>=≤≥("):
        if rest.get("stop_when") is not None:
            raise TypeError("give the formula as rule or as stop_when, not as both")
        rest.update(rule="formula", stop_when=rule)
    for name, given in (("rule", rule), ("preconditioner", primal)):
        if hasattr(given, "matvec") or not (given is None or isinstance(given, str) or callable(given)):
            hint = " of the diagonal D that returns a function" if name == "preconditioner" else ""
            raise TypeError(f"{name} must be a name or a function{hint}, but is {type(given).__name__}")
    if schur is not None and isinstance(primal, str):
        raise TypeError("with schur_preconditioner, preconditioner must be a function too, or None")
    rule, primal = (each if callable(each) else None for each in (rule, primal))
    if rule is not None:
        rest["rule"] = "own"
    if primal is not None or schur is not None:
        rest["preconditioner"] = "own"
    return flags_of(family, rest), _core.Functions(None if rule is None else asking(rule), primal, schur,
                                                   None if callback is None else telling(callback))
