"""Sweeps, benches, tuning, and saving all of them."""

import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import ipmscope
from cases import ROOT, command, denoising, in_form, random_qp

BAKERY = ROOT / "resources" / "examples" / "bakery.mps"


def rough(trace: Any, context: Any) -> Any:
    return trace["residual"][-1] < 1e-4 * context.tightening


def test_a_sweeps_cells_are_single_runs() -> None:
    problem = ipmscope.QP(**in_form(denoising(), "operator"), preconditioner=lambda D: lambda r: r / (61 + D))
    table = ipmscope.sweep(problem, {"eps": np.array([0.001, 0.1]), "itstart": range(6, 8)}).table
    assert len(set(table["inner_iterations"])) > 1
    assert list(table["inner_iterations"]) == [ipmscope.solve(problem, eps=eps, itstart=itstart).inner_iterations
                                               for eps in (0.001, 0.1) for itstart in (6, 7)]
    table = ipmscope.sweep(problem, {"rule": [rough, "fixtol"]}).table
    assert table["inner_iterations"][0] == ipmscope.solve(problem, rule=rough).inner_iterations


def test_a_bench_takes_files_families_and_arrays_under_any_rule(tmp_path: Path) -> None:
    problems: list[Any] = [BAKERY, ipmscope.Problem("pde", nc=3), ipmscope.QP(**denoising(), name="=1+1"),
                           ipmscope.QP(**in_form(random_qp(1), "operator"), optimum=0)]
    formula = "residual < 1e-4 * tightening"
    bench = ipmscope.bench(problems, {"mine": {"rule": rough}, "typed": {"rule": formula}}, tol=1e-7)
    table = bench.table
    assert list(table["problem"][::2]) == ["bakery.mps", "pde", "=1+1", "Your QP"]
    assert list(table["status"][::2]) == ["optimal", "optimal", "optimal", "wrong_objective"]
    assert list(table["inner_iterations"][::2]) == list(table["inner_iterations"][1::2])
    assert table["inner_iterations"][2] == ipmscope.solve("pde", nc=3, rule=rough, tol=1e-7).inner_iterations
    np.testing.assert_array_equal(bench.profile("products")["mine"], [[1.0, 1.0, 1.0], [0.25, 0.5, 0.75]])

    bench.save(tmp_path / "bench.h5")
    assert repr(ipmscope.load(tmp_path / "bench.h5").benches[0]) == repr(bench)


def test_a_refused_run_warns() -> None:
    with pytest.warns(ipmscope.IpmscopeWarning, match="method minres.* could not be solved"):
        table = ipmscope.sweep(ipmscope.QP(**denoising()), {"method": ["cg", "minres"]}, rule="energy").table
    assert list(table["status"]) == ["optimal", "input_error"]


def test_tuning_advises_as_the_command_line_does() -> None:
    assert ipmscope.tune("tomography", level=16).advised == command("tune", "tomography", "--level", 16)["advised"]


def test_advice_for_operators_saves_work() -> None:
    problems = [ipmscope.QP(**in_form(denoising(n), "operator")) for n in (80, 100, 120, 140)]
    given: dict[str, Any] = {"eps": 1e-4, "preconditioner": lambda D: lambda r: r / (61 + D)}
    for tuning in (ipmscope.tune(problems[1], **given), ipmscope.tune(problems, **given)):
        assert (ipmscope.solve(problems[1], **{**given, **tuning.advised}).operator_products
                < ipmscope.solve(problems[1], **given).operator_products), tuning.message


@pytest.mark.parametrize("form, functions", [("dense", {}), ("dense", {"rule": rough}), ("operator", {})])
def test_a_saved_run_opens_whole_and_says_whether_it_can_run_again(tmp_path: Path, form: str,
                                                                   functions: dict[str, Any]) -> None:
    run = ipmscope.solve_qp(**in_form(random_qp(1), form), shape=(5, 6), **functions)
    run.save(tmp_path / "a.h5")
    ipmscope.load(tmp_path / "a.h5").save(tmp_path / "é b.h5")
    for again in (ipmscope.load(str(tmp_path / "é b.h5")).runs[0], pickle.loads(pickle.dumps(run))):
        for name in ("status", "objective", "settings", "x", "y", "z", "z_box", "image", "trace", "outers"):
            np.testing.assert_equal(getattr(again, name), getattr(run, name), name)
        assert " ".join(again.notices).count("cannot be run again") == (form == "operator" or bool(functions))
    assert np.shape(run.image) == (5, 6)
    assert command("show", tmp_path / "a.h5")["objective"] == run.objective


def test_several_runs_make_one_study(tmp_path: Path) -> None:
    runs = [ipmscope.solve_qp(**denoising(), eps=eps) for eps in (0.1, 0.001)]
    ipmscope.Study(runs).save(tmp_path / "both.h5")
    names = [run.name for run in ipmscope.load(tmp_path / "both.h5").runs]
    assert names == ["ε=0.1, neighbourhood", "ε=0.001, neighbourhood"]


@pytest.mark.parametrize("version", [1, 2])
def test_released_studies_open(version: int) -> None:
    path = ROOT / "tests" / "data" / f"version-{version}.h5"
    study = ipmscope.load(path)
    assert command("show", path)["objective"] in [run.objective for run in study.runs]
    assert all(run.trace["inner"].size >= run.inner_iterations for run in study.runs)


def test_saving_never_replaces_an_input(tmp_path: Path) -> None:
    model = tmp_path / "bakery.mps"
    model.write_bytes(BAKERY.read_bytes())
    with pytest.raises(ValueError, match="bakery.mps"):
        ipmscope.solve(model).save(model)
    assert model.read_bytes() == BAKERY.read_bytes()
