"""Many runs at once: sweeps, benches and tuning."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _core
from ._calls import interruptible
from ._errors import warn
from ._functions import settings_of
from ._options import Option, Path, number_of, option_named, path_of, text_of
from ._problems import Problem, as_problem
from ._results import Bench, Study, Sweep, Tuning

# Each is a Problem, or as on the command line a family, a file, a folder or a list. A mapping names them.
Problems: TypeAlias = Problem | Path | Iterable[Problem | Path] | Mapping[str, Problem | Path]


def refuse_callback(options: Mapping[str, Any]) -> None:
    if options.get("callback") is not None:
        raise TypeError("callback is for a single run")


def texts_of(option: Option, values: object) -> list[bytes]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"the values of {option.name} must be a list, but are {type(values).__name__}")
    texts = list(dict.fromkeys(text_of(option, value) for value in values))
    if not texts:
        raise ValueError(f"the list for {option.name} is empty")
    return texts


def sweep(problem: Problem | Path, vary: Mapping[str, Iterable[Any]], *, seeds: Iterable[int] | None = None,
          time_limit: float | None = None, **options: Any) -> Sweep:
    """Solves one problem under every combination of the values in `vary`, such as {"eps": [0.01, 0.1]}.

    `seeds` repeats that with other random data, or with a matrix's variables in other orders. `time_limit` is for
    each run, in seconds. The other keywords hold for all runs. The rules, or the preconditioners, that are varied may
    include one function, which the table calls "own".
    """
    refuse_callback(options)
    if not isinstance(vary, Mapping):
        raise TypeError(f"vary must map options to their values, but is {type(vary).__name__}")
    lists = dict(vary)
    for name in ("rule", "preconditioner"):
        values = lists.get(name)
        if isinstance(values, (list, tuple)) and (functions := [value for value in values if callable(value)]):
            if len(functions) > 1:
                raise ValueError(f"a sweep takes only one function as {name}; bench compares several")
            options[name], lists[name] = functions[0], ["own" if callable(value) else value for value in values]
    request = as_problem(problem)._request_with(options)
    if "seed" in lists and seeds is not None:
        raise TypeError("give the seeds in vary or as seeds, not as both")
    seeds = lists.pop("seed", seeds)
    if not lists and seeds is None:
        raise ValueError("vary is empty, so there is nothing to sweep")
    axes = [(name.replace("_", "-"), texts_of(option_named(request.family, name), each))
            for name, each in lists.items()]
    seed_list = b"" if seeds is None else b",".join(texts_of(Option("seeds", "integer", "", None, ()), seeds))
    with interruptible() as call:
        study, warnings, _ = _core.sweep(call, request, axes, seed_list, number_of("time_limit", time_limit))
    warn(warnings)
    return Sweep(study)


def plan_of(problems: Problems, settings: Mapping[str, Mapping[str, Any]], optima: Path | None,
            options: Mapping[str, Any]) -> _core.Plan:
    plan = _core.Plan()
    if isinstance(problems, Mapping):
        for name, named in problems.items():
            plan.add_problem(as_problem(named)._request, str(name), as_problem(named).optimum)
    else:
        is_one = isinstance(problems, (str, os.PathLike)) or not isinstance(problems, Iterable)
        listed: Any = [problems] if is_one else problems
        for problem in listed:
            if isinstance(problem, Problem):
                plan.add_problem(problem._request, problem.name, problem.optimum)
            else:
                plan.add_source(path_of("each of problems, unless it is a Problem, a QP or a Scan,", problem))
    if optima is not None:
        plan.add_optima(path_of("optima", optima))
    if not isinstance(settings, Mapping) or not all(isinstance(each, Mapping) for each in settings.values()):
        raise TypeError("settings must map names to keywords, as in {'rough': {'rule': 'fixtol', 'inner_tol': 0.1}}")
    for name, own in settings.items():
        refuse_callback({**options, **own})
        plan.add_setting(str(name), *settings_of("", {**options, **own}))
    return plan


def bench(problems: Problems, settings: Mapping[str, Mapping[str, Any]] | None = None, *, baselines: bool = False,
          optima: Path | None = None, time_limit: float | None = None, repeats: int = 1, **options: Any) -> Bench:
    """Solves each problem under each setting, such as {"mine": {"rule": mine}, "payoff": {"rule": "payoff"}}.

    Args:
        problems: `Problem`s, families, files, folders or lists of problems; or a dict that names each.
        baselines: Adds the residual tolerances that hindsight would pick for each problem.
        optima: A table with the columns file and objective. A run that misses a known optimum has not solved it.
        time_limit: For each run, in seconds; 600 by default.
        repeats: Each time is the least of so many runs.
        options: Hold for all settings.
    """
    count = number_of("repeats", repeats)
    if count not in range(1, 1001):
        raise ValueError(f"repeats is {repeats}, but must be a whole number from 1 to 1000")
    plan = plan_of(problems, settings or {"default": {}}, optima, options)
    with interruptible() as call:
        study, warnings, _ = _core.bench(call, plan, bool(baselines), number_of("time_limit", time_limit), int(repeats))
    warn(warnings)
    return Bench(study)


def tune(problems: Problems, *, baselines: bool = False, optima: Path | None = None, time_limit: float | None = None,
         **options: Any) -> Tuning:
    """Searches for the rule's options with the least work, and confirms them on cases that the search did not see.

    It takes one problem, whose cases are its seeds, or a set as `bench` does. The rule must have options to search,
    which a name or a formula can have and a function cannot.
    """
    refuse_callback(options)
    one = problems if isinstance(problems, (Problem, str, os.PathLike)) else None
    with interruptible() as call:
        if isinstance(one, Problem) or (one is not None and not _core.Plan.is_set(path_of("problems", one))):
            if optima is not None or time_limit is not None:
                raise TypeError("optima and time_limit are for a set of problems")
            study, warnings, summary = _core.tune(call, as_problem(one)._request_with(options), bool(baselines))
        else:
            study, warnings, summary = _core.tune_set(call, plan_of(problems, {"given": {}}, optima, options),
                                                      bool(baselines), number_of("time_limit", time_limit))
    warn(warnings)
    return Tuning(Study()._take(study), json.loads(summary))
