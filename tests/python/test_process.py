"""How the module behaves in its process: signals, threads, memory and forks."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from scipy.sparse.linalg import aslinearoperator

import ipmscope
from cases import denoising, in_form, in_new_process, random_qp


def test_it_loads_no_qt(tmp_path: Path) -> None:
    done = in_new_process("import ipmscope\nipmscope.solve('pde', nc=3)._repr_html_()\n"
                          "print(open('/proc/self/maps').read())", tmp_path)
    assert "_core" in done.stdout, done.stderr
    assert "libQt" not in done.stdout


@pytest.mark.parametrize("endless", ["solve('tomography', level=1024, rule='fixtol', inner_tol=1e-14)",
                                     "sweep('tomography', {'eps': [0.1]}, seeds=range(9999), level=128)",
                                     "solve('pde', rule=lambda trace, context: time.sleep(999))"])
def test_ctrl_c_interrupts(tmp_path: Path, endless: str) -> None:
    done = in_new_process(f"""
import ipmscope, os, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    ipmscope.{endless}
except KeyboardInterrupt:
    print(ipmscope.solve('pde', nc=3).status, signal.set_wakeup_fd(-1))
""", tmp_path)
    assert done.stdout == "optimal -1\n", done.stderr


def test_other_threads_run_during_a_solve(tmp_path: Path) -> None:
    done = in_new_process("""
import ipmscope, os, threading, time
def solve():
    ipmscope.sweep('tomography', {'eps': [0.1]}, seeds=range(9999), level=128)
    print('the solver kept the GIL', flush=True)
threading.Thread(target=solve).start()
time.sleep(1)
print('Python ran', flush=True)
os._exit(0)
""", tmp_path)
    assert done.stdout == "Python ran\n", done.stderr


def test_threads_solve_side_by_side() -> None:
    problems = [ipmscope.QP(**in_form(random_qp(seed), form)) for seed in range(4) for form in ("dense", "operator")]
    with ThreadPoolExecutor(4) as pool:
        together = [run.objective for run in pool.map(ipmscope.solve, problems * 2)]
    assert together == [ipmscope.solve(problem).objective for problem in problems] * 2


def test_a_forked_process_solves_and_sends_its_run_back(tmp_path: Path) -> None:
    done = in_new_process("""
import functools, ipmscope, multiprocessing
solve = functools.partial(ipmscope.solve, level=256, max_outer=1, threads=2)
first = solve('tomography')
with multiprocessing.get_context('fork').Pool(1) as pool:
    print(pool.apply(solve, ['tomography']).objective == first.objective)
""", tmp_path)
    assert done.stdout == "True\n", done.stderr


def test_an_operator_goes_with_its_run() -> None:
    P = aslinearoperator(denoising()["P"])
    alive = weakref.ref(P)
    run = ipmscope.solve_qp(P, denoising()["q"], lb=0)
    del P, run
    gc.collect()
    assert alive() is None


def test_a_thousand_solves_do_not_grow_the_process(tmp_path: Path) -> None:
    done = in_new_process("""
import contextlib, os, resource, cases, ipmscope
qp = cases.in_form(cases.denoising(12), 'operator')
def peak_after(count):
    for _ in range(count):
        ipmscope.solve_qp(**qp, preconditioner=lambda D: lambda r: r / (61 + D), callback=lambda step: None,
                          rule=lambda trace, context: trace['residual'][-1] < 0.01).trace
        with contextlib.suppress(ZeroDivisionError):
            ipmscope.solve_qp(**qp, rule=lambda trace, context: 1 / 0)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, len(os.listdir('/proc/self/fd'))
before, after = peak_after(100), peak_after(1000)
print(after[0] - before[0], after[1] - before[1])
""", tmp_path)
    assert done.returncode == 0, done.stderr
    kilobytes, files = map(int, done.stdout.split())
    assert kilobytes < 1000
    assert files == 0
