"""Runs, sweeps, benches and the studies that hold them."""

from __future__ import annotations

import functools
import json
import os
import tempfile
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _plots
from ._arrays import Floats
from ._calls import interruptible
from ._errors import warn, with_keywords
from ._functions import Table
from ._options import Path, number_of, path_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# None where the status says so. With Any in its place, a caller who has checked the status need not check again.
MaybeFloats: TypeAlias = Floats | Any


def marks_of(regions: ArrayLike | Path | None, reference: int | None, ray_noise: float | None,
             half_weight: bool) -> _core.Marks | None:
    if regions is None:
        if reference is not None or ray_noise is not None or half_weight:
            raise TypeError("reference, ray_noise and half_weight need regions")
        return None
    is_file = isinstance(regions, (str, os.PathLike))
    labels: Floats | bytes = path_of("regions", regions) if is_file else _arrays.floats("regions", regions)
    return _core.Marks(labels, "" if reference is None else str(reference), number_of("ray_noise", ray_noise),
                       bool(half_weight))


class Part:
    """A run, a sweep or a bench of a study."""

    def __init__(self, study: _core.Study, index: int = 0) -> None:
        self._study = study
        self._index = index

    def _add_to(self, study: _core.Study) -> None:
        raise NotImplementedError

    def save(self, path: Path) -> None:
        """Saves it as a study, which `load`, the window and the command line open."""
        Study([self]).save(path)

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        with tempfile.TemporaryDirectory() as folder:
            self.save(os.path.join(folder, "study.h5"))
            with open(os.path.join(folder, "study.h5"), "rb") as file:
                return unpickle, (type(self), file.read())


def unpickle(kind: type[Part], saved: bytes) -> Part:
    with tempfile.TemporaryDirectory() as folder:
        with open(os.path.join(folder, "study.h5"), "wb") as file:
            file.write(saved)
        return kind(load(file.name)._study)


class Run(Part):
    """One run of the interior point method, with all that it recorded.

    At an optimum, Px + q + Aᵀy + Gᵀz + z_box = 0 with z ≥ 0, as in the package qpsolvers.

    Attributes:
        status: "optimal", "primal_infeasible", "dual_infeasible" (unbounded), "iteration_limit", "stalled",
            "numerical_error", "time_limit" or "cancelled".
        message: Why it ended, in a sentence or two.
        objective: At the last point. It is inf for an infeasible problem, and ±inf for an unbounded one.
        outer_iterations, inner_iterations, operator_products, seconds: Its totals.
        notices: What was decided for you.
        doubts: What looks wrong with a scan.
        settings: Every option in force, with the defaults filled in.
        summary: All of the command line's --json, such as "relative_gap", "misfit" and "quality".
    """

    def __init__(self, study: _core.Study, index: int = 0, has_only_totals: bool = False) -> None:
        super().__init__(study, index)
        self._has_only_totals = has_only_totals
        self.summary: dict[str, Any] = json.loads(study.summary(index))
        self.status: str = self.summary["status"]
        self.message: str = self.summary["message"]
        self.objective: float = np.nan if self.summary["objective"] is None else self.summary["objective"]
        if self.status.endswith("_infeasible"):
            is_best = self.status == "dual_infeasible"
            self.objective = np.inf if is_best == study.maximises(index) else -np.inf
        self.outer_iterations: int = self.summary["outer_iterations"]
        self.inner_iterations: int = self.summary["inner_iterations"]
        self.operator_products: int = self.summary["operator_products"]
        self.seconds: float = self.summary["seconds"]
        self.notices = [with_keywords(notice) for notice in self.summary["notices"]]
        self.doubts = [with_keywords(doubt) for doubt in self.summary["doubts"]]
        self.settings: dict[str, Any] = self.summary["settings"]

    def _whole(self) -> _core.Study:
        if self._has_only_totals:
            with interruptible() as call:
                self._study, self._has_only_totals = _core.record_again(call, self._study), False
        return self._study

    def _add_to(self, study: _core.Study) -> None:
        study.add_run(self._whole(), self._index)

    @property
    def name(self) -> str:
        """As the window lists it."""
        return self._study.names()[self._index]

    @functools.cached_property
    def x(self) -> MaybeFloats:
        """The last point as a vector. It is None if the problem is infeasible or unbounded."""
        solution = self._study.solution(self._index)
        return None if solution is None else solution.ravel()

    @functools.cached_property
    def image(self) -> MaybeFloats:
        """x as rows × columns, or as 2 × rows × columns for two materials. It is None if x is no image."""
        shapes = [picture.shape for _, picture in self._study.pictures(self._index)]
        solution = self._study.solution(self._index)
        if solution is not None and solution.ndim == 1 and len(shapes) == 1 and shapes[0][0] > 1:
            return solution.reshape(shapes[0]) if solution.size == np.prod(shapes[0]) else None
        return None if solution is None or solution.ndim < 2 else solution.squeeze()

    @property
    def variable_names(self) -> list[str]:
        """Those of a model's file, in the order of x."""
        return self._study.variable_names(self._index)

    @functools.cached_property
    def _multipliers(self) -> tuple[MaybeFloats, MaybeFloats, MaybeFloats]:
        duals = self._study.duals(self._index)
        if duals is None or duals[0] != "multiplier":
            return None, None, None
        _, of_rows, of_variables, is_equality = duals
        equalities = np.array(is_equality, dtype=bool)
        # The solver's own are the rates at which the optimum grows with each bound.
        return 0 - of_rows[equalities], 0 - of_rows[~equalities], 0 - of_variables

    @property
    def y(self) -> MaybeFloats:
        """The multipliers of Ax = b, or of a file's equations. Like z and z_box, it is None without an optimum."""
        return self._multipliers[0]

    @property
    def z(self) -> MaybeFloats:
        """The multipliers of Gx ≤ h, or of a file's other rows."""
        return self._multipliers[1]

    @property
    def z_box(self) -> MaybeFloats:
        """The multipliers of the bounds: negative where lb holds a variable, positive where ub does."""
        return self._multipliers[2]

    @functools.cached_property
    def certificate(self) -> MaybeFloats:
        """The proof that there is no optimum, or None.

        For an infeasible problem, it has weights w for the rows of G and then of A, such that no x within its
        bounds meets wᵀ[G; A]x ≤ wᵀ[h; b]. For an unbounded one, it is a direction along which the objective falls.
        """
        duals = self._study.duals(self._index)
        if duals is None or duals[0] == "multiplier":
            return None
        return duals[2] if duals[0] == "ray" else 0 - duals[1]

    @functools.cached_property
    def trace(self) -> Table:
        """An array for each column of the command line's --trace, with an entry for each inner iteration.

        What was not computed is NaN. `pandas.DataFrame(run.trace)` makes a table of it.
        """
        return self._whole().trace(self._index)

    @functools.cached_property
    def outers(self) -> Table:
        """The same for the start and each outer iteration: "objective", "mu", "relative_gap" and more."""
        return self._study.outers(self._index)

    @functools.cached_property
    def regions(self) -> list[dict[str, Any]]:
        """The regions that it was solved or saved with, as `measure` gives them."""
        return self._measured(None)

    def measure(self, regions: ArrayLike | Path, *, reference: int | None = None, ray_noise: float | None = None,
                half_weight: bool = False) -> list[dict[str, Any]]:
        """Measures an image's regions, which are an image of labels, or its file, with 0 for none.

        Returns a dict for each region and material, with "label", "material", "pixels", "mean", "deviation" and
        "standard_error". The error covers the noise, and not the penalty's bias. Each region is also compared with
        the one labelled `reference`, or else the largest. `ray_noise` is the deviation of a log datum, if you know
        it. `half_weight` solves again to show how far the means move at half the penalty's weight.
        """
        return self._measured(marks_of(regions, reference, ray_noise, half_weight))

    def _measured(self, marks: _core.Marks | None) -> list[dict[str, Any]]:
        with interruptible() as call:
            _, warnings, rows = _core.measure(call, self._study, self._index, marks)
        warn(warnings)
        return list(json.loads(rows or "[]"))

    def plot(self) -> "Figure":
        """A Matplotlib figure of the outer iterations, the longest inner solve and the solution."""
        return _plots.figure_of_run(self.outers, self.trace, self._whole().pictures(self._index))

    def __repr__(self) -> str:
        return f"<ipmscope.Run {self._study.headline(self._index)}, objective {self.objective:.10g}>"

    def _repr_html_(self) -> str:
        lines = [f"{self._study.headline(self._index)}. Objective {self.objective:.10g}.", self.message]
        return _plots.html_of(self.summary["problem"], lines + self.doubts + self.notices, self.plot)


class Sweep(Part):
    """Runs of one problem over a grid of options."""

    def _add_to(self, study: _core.Study) -> None:
        study.add_sweep(self._study, self._index)

    @functools.cached_property
    def table(self) -> Table:
        """An array for each column of the command line's --csv, with an entry for each run."""
        return self._study.sweep_table(self._index)

    def __repr__(self) -> str:
        status = list(self.table["status"])
        return f"<ipmscope.Sweep of {len(status)} runs, {status.count('optimal')} optimal>"


class Bench(Part):
    """A set of problems under several settings. Printing it gives the table of means."""

    def _add_to(self, study: _core.Study) -> None:
        study.add_bench(self._study, self._index)

    @functools.cached_property
    def table(self) -> Table:
        """An array for each column of the command line's --csv, with an entry for each problem and setting."""
        return self._study.bench_table(self._index)

    @property
    def latex(self) -> str:
        """The table of means in LaTeX."""
        return self._study.bench_summary(self._index, True)

    def profile(self, cost: str = "work") -> dict[str, tuple[Floats, Floats]]:
        """Dolan and Moré's performance profiles, by "work", "products", "outer" or "seconds".

        Each setting has rising ratios τ, and for each the share of the problems that it solves within τ times the
        least cost of any setting.
        """
        costs = ["work", "products", "outer", "seconds"]
        if cost not in costs:
            raise ValueError(f"cost is {cost!r}, but must be one of {', '.join(costs)}")
        ratios, problems = self._study.bench_profiles(self._index, costs.index(cost))
        return {name: (own, np.arange(1, own.size + 1) / max(1, problems)) for name, own in ratios.items()}

    def plot(self, cost: str = "work") -> "Figure":
        """A Matplotlib figure of the profiles."""
        return _plots.figure_of_profiles(self.profile(cost), cost)

    def __repr__(self) -> str:
        return self._study.bench_summary(self._index, False)

    def _repr_html_(self) -> str:
        return _plots.html_of_table(repr(self)) + _plots.html_of("", [], self.plot)


class Tuning:
    """What `tune` has found.

    Attributes:
        advised: Keywords to pass on. It is empty if nothing beat the given settings on cases that were held out.
        message: The advice and its evidence, in words.
        summary: All of the command line's --json.
        study: The search's grid, or for a set the runs that were held out.
    """

    def __init__(self, study: "Study", summary: dict[str, Any]) -> None:
        self.study = study
        self.summary = summary
        self.advised: dict[str, Any] = summary["advised"]
        self.message = with_keywords(summary["message"])

    def save(self, path: Path) -> None:
        """Saves its study."""
        self.study.save(path)

    def __repr__(self) -> str:
        return f"<ipmscope.Tuning {self.advised}: {self.message}>"


class Study:
    """Runs, sweeps and benches, as one file or one window holds them. `Study([a, b]).save(path)` saves several.

    Attributes:
        runs, sweeps, benches: Tuples of them.
    """

    def __init__(self, parts: Iterable[Part] = ()) -> None:
        study = _core.Study()
        for part in parts:
            if not isinstance(part, Part):
                raise TypeError(f"parts must be runs, sweeps or benches, but one is {type(part).__name__}")
            part._add_to(study)
        self._take(study)

    def _take(self, study: _core.Study) -> "Study":
        runs, sweeps, benches = study.counts()
        self._study = study
        self.runs = tuple(Run(study, index) for index in range(runs))
        self.sweeps = tuple(Sweep(study, index) for index in range(sweeps))
        self.benches = tuple(Bench(study, index) for index in range(benches))
        return self

    def save(self, path: Path) -> None:
        """Replaces the file in one step. A file that a run has read is refused."""
        with interruptible() as call:
            self._study.save(call, path_of("path", path))

    def __repr__(self) -> str:
        return f"<ipmscope.Study runs: {len(self.runs)}, sweeps: {len(self.sweeps)}, benches: {len(self.benches)}>"


def load(path: Path) -> Study:
    """Opens a study that Python, the window or the command line has saved, in this release or an earlier one."""
    with interruptible() as call:
        return Study()._take(_core.Study.load(call, path_of("path", path)))
