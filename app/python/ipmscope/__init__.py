"""A workbench for inexact interior point methods, for your own matrices, operators, preconditioners and rules.

    run = ipmscope.solve_qp(P, q, lb=lb)            # an LP or a convex QP
    run = ipmscope.solve("tomography", level=64)    # any problem or file of the command line
    run = ipmscope.reconstruct(sinogram, degrees)   # a scan
    study = ipmscope.explore(P, q, lb=lb)           # the window

Every option of the command line is a keyword, with _ for -; `options` lists them. `sweep`, `bench` and `tune` compare
settings, and `load` opens a study.
"""

import os as _os

from . import _core
from ._errors import FileError, IpmscopeWarning
from ._experiments import bench, sweep, tune
from ._explore import explore
from ._functions import Values
from ._options import Option
from ._problems import QP, Problem, Scan, options
from ._results import Bench, Run, Study, Sweep, Tuning, load
from ._solving import reconstruct, solve, solve_qp

__all__ = ["Bench", "FileError", "IpmscopeWarning", "Option", "Problem", "QP", "Run", "Scan", "Study", "Sweep",
           "Tuning", "Values", "bench", "explore", "load", "options", "reconstruct", "solve", "solve_qp", "sweep",
           "tune"]
__version__: str = _core.version.split()[-1]

if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(after_in_child=_core.give_up_threads)
