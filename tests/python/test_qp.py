"""solve_qp and solve, against SciPy, closed forms, published optima and the command line."""

import csv
import time
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.io
import scipy.optimize
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import ipmscope
from cases import FORMS, ROOT, assert_optimal, command, in_form, public, random_qp


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("rows", ["", "G", "A", "GA"])
@pytest.mark.parametrize("curved", [True, False])
def test_the_conditions_of_optimality_hold(form: str, rows: str, curved: bool) -> None:
    for seed in range(4):
        qp = random_qp(seed, 30 if seed else 90, rows, curved)
        assert_optimal(qp, ipmscope.solve_qp(**in_form(qp, form)))


@pytest.mark.parametrize("form", FORMS)
def test_an_lp_has_scipys_optimum_and_multipliers(form: str) -> None:
    lp = random_qp(7, curved=False)
    lp["h"][0] = 1e4
    theirs = scipy.optimize.linprog(lp["q"], lp["G"], lp["h"], lp["A"], lp["b"], list(zip(lp["lb"], lp["ub"])))
    run = ipmscope.solve_qp(**in_form(lp, form))
    assert run.objective == pytest.approx(theirs.fun, rel=1e-7)
    np.testing.assert_allclose(run.y, -theirs.eqlin.marginals, atol=1e-4)
    np.testing.assert_allclose(run.z, -theirs.ineqlin.marginals, rtol=1e-4, atol=1e-4)


@pytest.mark.parametrize("unit", [1e-5, 1, 1e5])
@pytest.mark.parametrize("weight", [1e-6, 1e6])
def test_an_operator_gives_scipys_least_squares_in_any_unit(unit: float, weight: float) -> None:
    random = np.random.default_rng(0)
    M, data = random.normal(size=(150, 100)), random.normal(size=150)
    run = ipmscope.solve_qp(aslinearoperator(weight * M.T @ M), -weight * unit * M.T @ data, lb=0)
    np.testing.assert_allclose(run.x / unit, scipy.optimize.nnls(M, data)[0], atol=1e-5)


@pytest.mark.parametrize("large", [1e6, 1e9, 1e12])
def test_a_large_number_hides_no_fault_in_a_small_one(large: float) -> None:
    P = aslinearoperator(np.diag([1.0, 0.0]))
    upper: Any = [None, 2 * large]
    for run in (ipmscope.solve_qp(P, [1, 0], lb=[1, large], ub=upper),
                ipmscope.solve_qp(P, [1, 0], G=[-1, 0], h=-1, A=[0, 1], b=large)):
        assert (run.status, run.x[0]) == ("optimal", pytest.approx(1, abs=1e-6))
    contradictory = ipmscope.solve_qp(P, [1, 1], G=[[1, 0], [-1, 0]], h=[0, -1e-3], A=[0, 1], b=large)
    assert contradictory.status != "optimal"


def test_a_nearly_convex_problem_warns() -> None:
    with pytest.warns(ipmscope.IpmscopeWarning, match="not quite convex"):
        ipmscope.solve_qp([[1, 1 + 1e-7], [1 + 1e-7, 1]], [1, 1], lb=0)


def test_a_time_limit_ends_an_endless_run() -> None:
    run = ipmscope.solve_qp(np.eye(2), [1, 1], lb=0, time_limit=1, callback=lambda step: time.sleep(1.1))
    assert (run.status, run.outer_iterations) == ("time_limit", 1)


def test_rows_too_many_to_write_out_give_the_isotonic_regression() -> None:
    n = 2000
    data = np.tile([1.0, 0.0], n // 2) + 2 * (np.arange(n) // 2)
    G = LinearOperator((n - 1, n), lambda x: -np.diff(x), lambda y: np.diff(y, prepend=0, append=0), dtype=float)
    run = ipmscope.solve_qp(scipy.sparse.identity(n), -data, G, np.zeros(n - 1), tol=1e-12)
    np.testing.assert_allclose(run.x, 0.5 + 2 * (np.arange(n) // 2), atol=1e-2)


@pytest.mark.parametrize("name, form", [(name, form) for name in ("HS21", "CVXQP1_S") for form in FORMS])
def test_published_optima(name: str, form: str) -> None:
    with (public("maros") / "optima.csv").open() as table:
        optimum = next(float(row["objective"]) for row in csv.DictReader(table) if row["file"] == f"{name}.QPS")
    assert ipmscope.solve(public("maros") / f"{name}.QPS").objective == pytest.approx(optimum, rel=1e-6)

    file = scipy.io.loadmat(public("maros-mat/osqp") / f"{name}.mat")
    C, low, high = file["A"].toarray(), file["l"].ravel().astype(float), file["u"].ravel().astype(float)
    equal = low == high
    qp = {"P": file["P"].toarray(), "q": file["q"], "A": C[equal], "b": low[equal],
          "G": np.vstack([C[~equal], -C[~equal]]), "h": np.concatenate([high[~equal], -low[~equal]])}
    assert ipmscope.solve_qp(**in_form(qp, form)).objective + file["r"].item() == pytest.approx(optimum, rel=1e-6)


def test_arrays_are_solved_exactly_as_their_file_is(tmp_path: Path) -> None:
    qp = random_qp(3)
    np.savez(tmp_path / "qp.npz", **qp)
    theirs, run = command("solve", tmp_path / "qp.npz", "--eps", 0.05), ipmscope.solve_qp(**qp, eps=0.05)
    assert (run.objective, run.inner_iterations) == (theirs["objective"], theirs["inner_iterations"])


def test_the_trace_is_the_command_lines(tmp_path: Path) -> None:
    theirs = command("solve", "tomography", "--level", 16, "--preset", "paper", "--trace", tmp_path / "trace.csv")
    run = ipmscope.solve("tomography", level=16, preset="paper")
    assert (run.objective, run.settings) == (theirs["objective"], theirs["settings"])
    with (tmp_path / "trace.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert list(run.trace) == list(rows[0])
    for name, column in run.trace.items():
        cells = [row[name] for row in rows]
        np.testing.assert_array_equal(column, cells if column.dtype.kind == "U" else [float(c or "nan") for c in cells])
    np.testing.assert_equal(ipmscope.solve("tomography", level=16, preset="paper", record=True).trace, run.trace)
    assert np.shape(run.image) == (2, 16, 16)


def test_a_problem_without_an_optimum_has_a_certificate() -> None:
    G, h = np.array([[1.0, 2.0], [-3.0, -6.0]]), np.array([1.0, -6.0])
    run = ipmscope.solve_qp(np.eye(2), [0, 0], G, h)
    weights = run.certificate
    assert (run.status, run.objective, run.x, run.z) == ("primal_infeasible", np.inf, None, None)
    np.testing.assert_allclose(weights @ G, 0, atol=1e-7)
    assert weights.min() >= 0 > weights @ h
    assert ipmscope.solve_qp(np.eye(2), [0, 0], aslinearoperator(G), h).status != "optimal"

    run = ipmscope.solve_qp(None, [-1, 1], lb=0)
    assert (run.status, run.objective) == ("dual_infeasible", -np.inf)
    assert run.certificate @ [-1, 1] < 0


def test_a_files_variables_have_names() -> None:
    run = ipmscope.solve(ROOT / "resources" / "examples" / "field.lp")
    assert len(run.variable_names) == np.size(run.x) > 0


def test_arrays_of_any_kind_give_the_same_answer() -> None:
    P, q, G, h = [[4, 1], [1, 2]], [1, -3], [[1, 3]], [2]
    wanted = ipmscope.solve_qp(np.array(P, float), np.array(q, float), np.array(G, float), np.array(h, float)).x

    def read_only(values: Any) -> Any:
        array = np.array(values, float)
        array.flags.writeable = False
        return array

    kinds: list[Any] = [list, np.array, read_only, np.asfortranarray, np.ma.array, lambda v: np.array(v, np.float32),
                        lambda v: np.array(v, ">f8"), lambda v: np.array(v, object),
                        lambda v: np.repeat(np.array(v, float), 2, axis=-1)[..., ::2]]
    for kind in kinds:
        np.testing.assert_array_equal(ipmscope.solve_qp(*map(kind, (P, q, G, h))).x, wanted)
    doubled = scipy.sparse.coo_matrix(([3, 1, 1, 1, 2], ([0, 0, 0, 1, 1], [0, 0, 1, 0, 1])))
    np.testing.assert_array_equal(ipmscope.solve_qp(doubled, [[1], [-3]], G[0], 2).x, wanted)


def test_an_operator_in_single_precision_converges_and_says_how_far() -> None:
    qp = random_qp(1, rows="")
    P = qp["P"].astype(np.float32)
    run = ipmscope.solve_qp(**{**qp, "P": LinearOperator(P.shape, lambda v: P @ v.astype(np.float32))})
    assert run.status == "optimal"
    assert run.objective == pytest.approx(ipmscope.solve_qp(**qp).objective, rel=1e-4)
    assert "single precision" in run.notices[0]


EYE = np.eye(2)
MASKED: Any = np.ma.array
SKEW = np.array([[2.0, 1.0], [0.0, 2.0]])


@pytest.mark.parametrize("change, error, words", [
    ({"q": [1, np.nan]}, ValueError, r"q\[1\] is nan"),
    ({"q": None}, TypeError, "q must hold real numbers"),
    ({"q": ["1", "2"]}, TypeError, "q must hold real numbers"),
    ({"q": [1j, 2]}, TypeError, "q must hold real numbers"),
    ({"q": MASKED([1, 2], mask=[0, 1])}, ValueError, r"q\[1\] is nan"),
    ({"q": EYE}, ValueError, "q has the shape"),
    ({"P": np.eye(3)}, ValueError, "P has the shape"),
    ({"P": [[1, np.inf], [np.inf, 1]]}, ValueError, r"P\[0, 1\] is inf"),
    ({"P": SKEW}, ValueError, "P is not symmetric"),
    ({"P": aslinearoperator(SKEW)}, ValueError, "P is not symmetric"),
    ({"P": -EYE}, ValueError, "not convex: P"),
    ({"P": aslinearoperator(np.diag([1, -0.01]))}, ValueError, "P has an eigenvalue"),
    ({"P": abs}, TypeError, "P is a function"),
    ({"G": EYE}, ValueError, "G is given, but h is None"),
    ({"b": [1]}, ValueError, "b is given, but A is None"),
    ({"G": EYE, "h": [1, 2, 3]}, ValueError, "h has 3 entries"),
    ({"A": EYE, "b": [1, np.inf]}, ValueError, r"b\[1\] is inf"),
    ({"A": LinearOperator((2, 2), SKEW.dot), "b": [1, 1]}, TypeError, "A needs an rmatvec"),
    ({"A": LinearOperator((2, 2), SKEW.dot, SKEW.dot), "b": [1, 1]}, ValueError, "A's rmatvec is not the transpose"),
    ({"lb": [0, 2], "ub": [1, 1]}, ValueError, r"lb\[1\] is 2.0, above ub"),
    ({"shape": (3, 3)}, ValueError, "shape is"),
    ({"max_iner": 3}, TypeError, "did you mean max_inner"),
    ({"level": 32}, TypeError, "level is not an option"),
    ({"file": "a.mps"}, TypeError, "file is for a problem that is read from files"),
    ({"max_inner": -1}, ValueError, "^max_inner is '-1'"),
    ({"eps": [1]}, TypeError, "eps must be a number"),
    ({"rule": "best"}, ValueError, "^rule is 'best'"),
    ({"rule": "own"}, ValueError, "^rule own stands for a function"),
    ({"preconditioner": EYE}, TypeError, "preconditioner must be a name or a function"),
    ({"callback": 3}, TypeError, "callback must be a function"),
])
def test_bad_input_is_named(change: dict[str, Any], error: type[Exception], words: str) -> None:
    arguments: dict[str, Any] = {"P": EYE, "q": [1, 1], **change}
    with pytest.raises(error, match=words):
        ipmscope.solve_qp(**arguments)


def test_options_take_pythons_values_and_an_idle_one_warns() -> None:
    run = ipmscope.solve_qp(EYE, [1, 1], lb=0, rule="indicators", indicators=["ms", "mx"], presolve=False, tol=None,
                            past_stop=True, itstart=np.int64(7), eps=np.float32(0.05))
    wanted = {"indicators": "mx,ms", "presolve": "off", "past_stop": True, "itstart": 7, "eps": 0.05, "tol": 1e-8}
    assert {name: run.settings[name] for name in wanted} == wanted
    assert run.settings.keys() <= ipmscope.options().keys()
    with pytest.warns(ipmscope.IpmscopeWarning, match="does not use eps") as caught:
        ipmscope.solve_qp(EYE, [1, 1], rule="fixtol", eps=0.1)
    assert caught[0].filename == __file__
