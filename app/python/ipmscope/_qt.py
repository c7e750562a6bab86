"""Loads the window's module, once it is sure that Qt will not end the process."""

import ctypes
import os
import subprocess
import sys
import threading

PACKAGE = os.path.dirname(os.path.abspath(__file__))
WAY_ROUND = "Save the run with run.save('study.h5') and open that with the program ipmscope"


def loaded_qts() -> dict[str, str]:
    """The version of each Qt in this process, by what has brought it."""
    found = {}
    if hasattr(os, "RTLD_NOLOAD"):
        for major in (5, 6):
            try:
                version = ctypes.CDLL(f"libQt{major}Core.so.{major}", mode=os.RTLD_NOLOAD).qVersion
            except OSError:
                continue
            version.restype = ctypes.c_char_p
            found["a module"] = version().decode()
    for binding in ("PyQt5", "PyQt6", "PySide2", "PySide6"):
        if core := sys.modules.get(f"{binding}.QtCore"):
            found[binding] = core.qVersion()
    return found


def require_no_other_qt() -> None:
    try:
        with open(os.path.join(PACKAGE, "qt-version.txt"), encoding="ascii") as file:
            ours = file.read().strip()
    except FileNotFoundError:
        raise RuntimeError(f"This ipmscope was built without its window. {WAY_ROUND}.") from None
    for source, version in reversed(loaded_qts().items()):
        # A distribution's updates change only the last number.
        if version.split(".")[:2] != ours.split(".")[:2]:
            raise RuntimeError(
                f"The window needs Qt {ours}, but {source} has loaded Qt {version}, and two in one process may crash "
                f"it. {WAY_ROUND}, or start Python without that Qt. If Matplotlib has loaded it, set MPLBACKEND=TkAgg.")


def require_platform(ends_by_itself: bool) -> None:
    """Qt aborts if it cannot reach the display, so another process tries first."""
    trial = ("import sys; sys.path[:] = sys.argv[1:]; from ipmscope import _window; "
             f"_window.start_application({ends_by_itself})")
    tried = subprocess.run([sys.executable, "-c", trial, os.path.dirname(PACKAGE), *map(str, sys.path)],
                           stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if tried.returncode != 0:
        raise RuntimeError(f"Qt cannot open a window here. {WAY_ROUND} elsewhere. Qt says:\n{tried.stderr.strip()}")


def prepare_window(ends_by_itself: bool) -> None:
    """Afterwards, _window may be imported and used. Raises RuntimeError, with what to do instead."""
    if threading.current_thread() is not threading.main_thread():
        raise RuntimeError("explore must be called from the main thread, as Qt requires.")
    require_no_other_qt()
    try:
        from . import _window
    except ImportError as error:
        raise RuntimeError(f"The window cannot be loaded: {error}. {WAY_ROUND}.") from error
    if not _window.can_start(ends_by_itself):
        raise RuntimeError("There is no display to open a window on; screenshot=FILE works without one.")
    if not _window.has_application():
        require_platform(ends_by_itself)
    _window.set_resources(os.path.join(PACKAGE, "resources"))
