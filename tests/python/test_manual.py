"""Runs the examples of docs/python.md, and checks what the page says that they show."""

import inspect
import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import ipmscope
from cases import ROOT


def example(heading: str, folder: Path, monkeypatch: pytest.MonkeyPatch) -> dict[str, Any]:
    """Its code's variables."""
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(folder)
    names: dict[str, Any] = {}
    exec(re.findall(r"```python\n(.*?)```", page[page.index(heading):], re.DOTALL)[0], names)
    return names


def test_the_first_example(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    run = example("# Python", tmp_path, monkeypatch)["run"]
    np.testing.assert_allclose([*run.x, *run.z], [0.25, 0.75, 2.75], atol=1e-6)


def test_deblurring(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    got = example("### Deblurring", tmp_path, monkeypatch)
    mine, plain, truth = got["mine"], got["plain"], got["truth"]
    assert (mine.status, plain.status) == ("optimal", "optimal")
    assert mine.objective == pytest.approx(plain.objective, rel=1e-7)
    assert mine.operator_products < 0.8 * plain.operator_products
    assert np.linalg.norm(mine.image - truth) < 0.8 * np.linalg.norm(got["blurred"] - truth)


def test_a_new_rule(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    bench = example("### A new rule", tmp_path, monkeypatch)["bench"]
    assert bench.table["solved"].all()
    assert np.median(bench.profile("products")["mine"][0]) < np.median(bench.profile("products")["fixtol"][0])
    assert (tmp_path / "profile.pdf").read_bytes().startswith(b"%PDF")


def test_a_scan(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    run = example("### A scan", tmp_path, monkeypatch)["run"]
    assert run.doubts == []
    for region, truth in zip(run.regions, [0.02, 0.024], strict=True):
        assert region["mean"] == pytest.approx(truth, rel=0.04)
        assert 0 < region["standard_error"] < 0.02 * truth


def test_all_that_is_public_has_a_docstring() -> None:
    public = {name: getattr(ipmscope, name) for name in ipmscope.__all__}
    members = {f"{name}.{own}": member for name, kind in public.items() if inspect.isclass(kind)
               for own, member in vars(kind).items() if not own.startswith("_")}
    assert [name for name, thing in {**public, **members}.items() if not thing.__doc__] == []
