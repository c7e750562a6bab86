"""The user's preconditioner, rule and callback."""

import traceback
from typing import Any

import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator

import ipmscope
from cases import FORMS, assert_optimal, denoising, in_form, random_qp


def exact_for(P: Any) -> Any:
    return lambda D: np.linalg.inv(P + np.diag(D)).dot


def longest_solve(run: ipmscope.Run) -> int:
    return int(run.trace["inner"].max())


@pytest.mark.parametrize("form", FORMS)
def test_an_exact_preconditioner_in_the_users_terms_ends_each_solve_at_once(form: str) -> None:
    qp = random_qp(2, rows="")
    run = ipmscope.solve_qp(**in_form(qp, form), rule="fixtol", inner_tol=1e-4, preconditioner=exact_for(qp["P"]))
    assert_optimal(qp, run)
    assert longest_solve(run) == 1
    assert longest_solve(ipmscope.solve_qp(**in_form(qp, form), rule="fixtol", inner_tol=1e-4)) > 5


@pytest.mark.parametrize("form, options", [("dense", {}), ("dense", {"seed": 3}), ("operator", {})])
def test_exact_blocks_leave_minres_three_eigenvalues(form: str, options: dict[str, Any]) -> None:
    qp = random_qp(5)
    C = np.vstack([qp["G"], qp["A"]])

    def schur(D: Any, E: Any) -> Any:
        return np.linalg.inv(C @ np.linalg.solve(qp["P"] + np.diag(D), C.T) + np.diag(E)).dot

    run = ipmscope.solve_qp(**in_form(qp, form), rule="fixtol", inner_tol=1e-6, preconditioner=exact_for(qp["P"]),
                            schur_preconditioner=schur, **options)
    assert_optimal(qp, run)
    assert np.median(run.trace["inner"][run.trace["stop_reason"] != ""]) == 3
    assert_optimal(qp, ipmscope.solve_qp(**in_form(qp, form), preconditioner=exact_for(qp["P"])))


def test_a_preconditioner_that_is_never_applied_warns() -> None:
    with pytest.warns(ipmscope.IpmscopeWarning, match="only the Schur block"):
        ipmscope.solve_qp(**random_qp(1, curved=False), preconditioner=lambda D: lambda r: r / D)


def test_a_family_takes_a_preconditioner_too() -> None:
    plain = ipmscope.solve("tomography", level=16, max_outer=4, preconditioner="none")
    mine = ipmscope.solve("tomography", level=16, max_outer=4, preconditioner=lambda D: lambda r: r)
    assert (mine.objective, mine.inner_iterations) == (plain.objective, plain.inner_iterations)
    with pytest.raises(ValueError, match="^preconditioner cannot be a function here"):
        ipmscope.solve("tomography", level=16, penalty="tv", preconditioner=lambda D: lambda r: r)


def test_a_function_stops_where_its_formula_does_and_sees_the_trace() -> None:
    seen = []

    def rule(trace: Any, context: ipmscope.Values) -> Any:
        seen.append((trace, context))
        return trace["inner"][-1] >= 3 and trace["residual"][-1] < 0.1 * context.current_mu

    run = ipmscope.solve_qp(**denoising(), rule=rule)
    typed = ipmscope.solve_qp(**denoising(), rule="inner >= 3 && residual < 0.1 * current_mu")
    np.testing.assert_array_equal(run.trace["residual"], typed.trace["residual"])
    assert "own" in run.trace["stop_reason"]
    for trace, context in seen[::7]:
        rows = (run.trace["outer"] == context["outer"]) & (run.trace["solve"] == context.solve)
        for name in [*trace, "dual_current"]:
            np.testing.assert_array_equal(trace[name], run.trace[name][rows][:len(trace["inner"])], name)


def test_a_callback_sees_each_outer_iteration_and_may_stop() -> None:
    steps: list[ipmscope.Values] = []
    run = ipmscope.solve_qp(**random_qp(1), callback=steps.append)
    assert [step.outer for step in steps] == list(range(1, run.outer_iterations + 1))
    assert [step.mu for step in steps] == list(run.outers["mu"][1:])
    np.testing.assert_array_equal(steps[-1].x, run.x)

    def stop_at_three(step: ipmscope.Values) -> None:
        if step.outer == 3:
            raise StopIteration

    stopped = ipmscope.solve_qp(**random_qp(1), callback=stop_at_three)
    assert (stopped.status, stopped.outer_iterations) == ("cancelled", 3)
    np.testing.assert_array_equal(stopped.x, steps[2].x)


def test_a_function_may_keep_and_overwrite_its_arrays() -> None:
    qp = denoising()
    kept: list[Any] = []

    def multiply(v: Any) -> Any:
        product = qp["P"] @ v
        v[:] = len(kept)
        kept.append(v)
        return product

    assert_optimal(qp, ipmscope.solve_qp(**{**qp, "P": LinearOperator(qp["P"].shape, multiply, dtype=float)}))
    assert [v[-1] for v in kept] == list(range(len(kept)))


def with_function(place: str, function: Any) -> dict[str, Any]:
    qp = denoising()
    calls = iter(range(10 ** 6))
    late = LinearOperator(qp["P"].shape, lambda v: qp["P"] @ v if next(calls) < 60 else function(v), dtype=float)
    places: dict[str, Any] = {"P": {**qp, "P": late}, "inverse": {**qp, "preconditioner": lambda D: function}}
    return dict(places.get(place, {**qp, place: function}))


@pytest.mark.parametrize("place", ["P", "inverse", "preconditioner", "rule", "callback"])
def test_an_exception_reaches_the_caller_with_its_traceback(place: str) -> None:
    def broken(*_: Any) -> None:
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine") as raised:
        ipmscope.solve_qp(**with_function(place, broken))
    assert traceback.extract_tb(raised.tb)[-1].name == "broken"
    if place != "callback":
        with pytest.raises(KeyError, match="mine"):
            ipmscope.bench([ipmscope.QP(**with_function(place, broken))])


@pytest.mark.parametrize("place, function, error, words", [
    ("P", lambda v: v[1:], ValueError, r"P's matvec returned the shape \(99,\), but must return \(100,\)"),
    ("P", lambda v: v * np.nan, ValueError, "P's matvec returned NaN in entry 0"),
    ("inverse", lambda r: r + np.inf, ValueError, "preconditioner's function returned infinity"),
    ("inverse", lambda r: None, TypeError, "preconditioner's function returned None"),
    ("inverse", np.fft.fft, TypeError, "preconditioner's function returned an array of complex128"),
    ("preconditioner", lambda D: 1 / D, TypeError, "preconditioner returned ndarray, but must return a function"),
    ("rule", lambda trace, context: None, TypeError, "rule returned None"),
    ("rule", lambda trace, context: trace["residual"] < 1, TypeError, "rule returned ndarray"),
])
def test_a_wrong_answer_of_a_function_is_named(place: str, function: Any, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        ipmscope.solve_qp(**with_function(place, function))
