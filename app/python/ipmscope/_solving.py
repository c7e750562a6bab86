"""The three ways to make one run."""

from __future__ import annotations

import json
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Matrix
from ._calls import interruptible
from ._errors import warn
from ._functions import Callback, Preconditioner, Rule, SchurPreconditioner
from ._options import Path, number_of
from ._problems import QP, Problem, Scan, as_problem
from ._results import Run, marks_of


def solve(problem: Problem | Path, *, regions: ArrayLike | Path | None = None, reference: int | None = None,
          ray_noise: float | None = None, half_weight: bool = False, record: bool = False,
          time_limit: float | None = None, **options: Any) -> Run:
    """Solves a `Problem`, a family of the command line such as "tomography" or "pde", or a file.

    `options(problem)` lists its keywords. It also takes the functions of `solve_qp`, and for an image the
    arguments of `Run.measure`. After `time_limit` seconds, the run ends with the status "time_limit".

    Recording each inner iteration takes up to a tenth more time. So unless `record` is true, or there are arrays
    or functions, the run's trace, plots and saving first solve it once more, to the same digits.
    """
    request = as_problem(problem)._request_with(options)
    marks = marks_of(regions, reference, ray_noise, half_weight)
    records_all = bool(record) or request.is_supplied or time_limit is not None
    with interruptible() as call:
        study, warnings, measured = _core.solve(call, request, marks, records_all, number_of("time_limit", time_limit))
    run = Run(study, has_only_totals=not records_all)
    run.regions = json.loads(measured or "[]")
    warn(warnings)
    return run


def solve_qp(P: Matrix | None, q: ArrayLike, G: Matrix | None = None, h: ArrayLike | None = None,
             A: Matrix | None = None, b: ArrayLike | None = None, lb: ArrayLike | None = None,
             ub: ArrayLike | None = None, *, preconditioner: str | Preconditioner | None = None,
             schur_preconditioner: SchurPreconditioner | None = None, rule: str | Rule | None = None,
             callback: Callback | None = None, shape: tuple[int, int] | None = None, **options: Any) -> Run:
    """Minimises ½xᵀPx + qᵀx subject to Gx ≤ h, Ax = b and lb ≤ x ≤ ub. Check the run's `status`.

    Args:
        P, G, A: Dense, sparse, or a SciPy LinearOperator. P is symmetric and positive semidefinite, or None for an
            LP. An operator G or A needs its rmatvec.
        lb, ub: Vectors, which may hold -inf and inf, or one number for all variables.
        preconditioner: A name, or a function that gets the barrier's diagonal D in each outer iteration and
            returns a function r -> (P + diag(D))⁻¹r, or a symmetric positive definite approximation of it.
        schur_preconditioner: The same for C(P + diag(D))⁻¹Cᵀ + diag(E), where C has the rows of G and then those of
            A. It gets D and E.
        rule: When an inner solve stops: a name, a formula such as "residual < 0.1 * current_mu", or a function
            (trace, context) -> bool. `trace` has the columns of the solve so far.
        callback: Gets the `Values` of each outer iteration, with x. It may raise StopIteration to end the run.
        shape: The rows and columns of x as an image, for `Run.image` and the plots.
        options: Those of the command line, such as eps, tol and max_outer; `options()` lists them.
    """
    return solve(QP(P, q, G, h, A, b, lb, ub, shape=shape, name=options.pop("name", None)),
                 preconditioner=preconditioner, schur_preconditioner=schur_preconditioner, rule=rule,
                 callback=callback, **options)


def reconstruct(sinogram: ArrayLike | Path, degrees: ArrayLike | Path | None = None, *,
                projector: Matrix | None = None, regions: ArrayLike | Path | None = None,
                reference: int | None = None, ray_noise: float | None = None, half_weight: bool = False,
                **options: Any) -> Run:
    """Reconstructs a scan. The run has the `image`, the `doubts`, which are also warnings, and the `regions`.

    Args:
        sinogram: views × bins, a pair of them for two energies, or a file that the command line reads.
        degrees: The angle of each view. Without it, give angle_range=(0, 180).
        projector: Your own matrix or LinearOperator, from a square image to the sinogram, both row by row. The
            image then has its size, and nothing is mended.
        regions, reference, ray_noise, half_weight: As for `Run.measure`.
        options: Such as penalty="tv", level=256 or preset="quick"; `options("scan")` lists them. flat_field and
            dark_field may be arrays.
    """
    time_limit = options.pop("time_limit", None)
    run = solve(Scan(sinogram, degrees, projector=projector, **options), regions=regions, reference=reference,
                ray_noise=ray_noise, half_weight=half_weight, record=True, time_limit=time_limit)
    if run.status not in ("optimal", "cancelled"):
        warn([f"The image has not converged. {run.message}"])
    return run
