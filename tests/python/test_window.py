"""explore, and the figures of a notebook. Each window has a process of its own, as Qt can start only once."""

import base64
import io
import re
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

import ipmscope
from cases import denoising, in_new_process

START = "import cases, ipmscope, sys, threading\nqp = cases.in_form(cases.denoising(), 'operator')\n"


def output_of(code: str, folder: Path, **environment: str) -> list[str]:
    done = in_new_process(START + code, folder, **environment)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines() + done.stderr.splitlines()


def test_the_window_calls_back_from_its_workers_and_returns_the_study(tmp_path: Path) -> None:
    lines = output_of("""
threads = set()
def mine(D):
    threads.add(threading.get_ident())
    return lambda r: r / (61 + D)
study = ipmscope.explore(**qp, preconditioner=mine, shape=(10, 10), screenshot='a.png', size=(1100, 700))
print(len(threads - {threading.get_ident()}) > 0, study.runs[0].image.shape)
print(study.runs[0].objective == ipmscope.solve_qp(**qp, preconditioner=mine).objective)
study.save('study.h5')
for view in ['inner', 'system', 'outer', 'sweep', 'images']:
    again = ipmscope.explore('study.h5', screenshot='b.png', view=view)
print(again.runs[0].notices)
""", tmp_path)
    assert lines[:2] == ["True (10, 10)", "True"]
    assert "cannot be run again" in lines[2]
    assert PIL.Image.open(tmp_path / "a.png").size == (1100, 700)


def test_it_tells_scans_from_qps(tmp_path: Path) -> None:
    assert output_of("""
sinogram, degrees = cases.discs()
dense = cases.denoising()
R = cases.pixel_projector(degrees, 48, 48)
for arguments, more in [((sinogram[::4], degrees[::4]), {}), ((dense['P'], dense['q']), {}), (('pde',), {'nc': 3}),
                        ((sinogram,), {'projector': R, 'regions': cases.labels_of_discs(), 'view': 'regions'})]:
    run = ipmscope.explore(*arguments, **more, screenshot='a.png').runs[0]
    print(run.summary['problem'][:9], run.status, len(run.regions))
""", tmp_path) == ["Your scan optimal 0", "Your QP optimal 0", "PDE contr optimal 0", "Your scan optimal 2"]


def test_an_exception_ends_only_its_run(tmp_path: Path) -> None:
    lines = output_of("""
def breaks_later(trace, context):
    return 1 / (context.outer - 3) > 9
run = ipmscope.explore(**qp, rule=breaks_later, screenshot='a.png').runs[0]
print(run.outer_iterations, run.message)
""", tmp_path)
    assert lines[0] == "2 your rule raised ZeroDivisionError: division by zero"
    assert sum("in breaks_later" in line for line in lines) == 1


@pytest.mark.parametrize("before, call, environment, words", [
    ("", "", {}, "RuntimeError There is no display"),
    ("", "", {"QT_QPA_PLATFORM": "unheard-of"}, "RuntimeError Qt cannot open a window here"),
    ("sys.modules['PyQt5.QtCore'] = type('QtCore', (), {'qVersion': lambda: '5.15.8'})", "screenshot='a.png'", {},
     "RuntimeError The window needs Qt 6.*PyQt5 has loaded Qt 5.15.8"),
    ("", "screenshot='a.png', method='minres', rule='energy'", {}, "ValueError rule energy needs CG"),
    ("", "screenshot='a.png', view='nice'", {}, "ValueError view is 'nice'"),
])
def test_what_it_cannot_do_is_explained(tmp_path: Path, before: str, call: str, environment: dict[str, str],
                                        words: str) -> None:
    lines = output_of(f"""{before}
try:
    ipmscope.explore(**qp, {call})
except Exception as error:
    print(type(error).__name__, error)
""", tmp_path, **environment)
    assert re.match(words, lines[0]), lines


def test_ctrl_c_closes_it(tmp_path: Path) -> None:
    assert "interrupted" in output_of("""
import os, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt_once(step, done=[]):
    if not done:
        done.append(os.kill(os.getpid(), signal.SIGINT))
try:
    ipmscope.explore(**qp, callback=interrupt_once)
except KeyboardInterrupt:
    print('interrupted')
""", tmp_path, QT_QPA_PLATFORM="offscreen")


def test_a_notebook_shows_the_runs_own_numbers_and_keeps_text_as_text() -> None:
    run = ipmscope.solve_qp(**denoising(), shape=(4, 25), name="<b>$x^$")
    outer, _, image = run.plot().axes[:3]
    np.testing.assert_array_equal(outer.lines[0].get_ydata(), run.outers["relative_gap"])
    np.testing.assert_allclose(image.images[0].get_array(), run.image, rtol=1e-6)
    page = run._repr_html_()
    assert "&lt;b&gt;$x^$" in page
    assert PIL.Image.open(io.BytesIO(base64.b64decode(page.split("base64,")[1].split('"')[0]))).format == "PNG"
