"""The solver's errors and warnings, in Python's terms."""

import os
import re
import sys
import traceback
import warnings
from collections.abc import Iterable
from types import FrameType, TracebackType


class IpmscopeWarning(UserWarning):
    """A result may not be what you want: a scan raises a doubt, an option has no effect, or a run was refused."""


class FileError(OSError, ValueError):
    """The system could not open, read or write a file."""


def with_keywords(sentence: str) -> str:
    """Writes each --some-flag as the keyword some_flag."""
    return re.sub(r"(?<![\w'\"/.-])--([a-z][a-z0-9-]*)", lambda flag: flag[1].replace("-", "_"), sentence)


def error_for(message: str, option: str, is_of_memory: bool, is_of_system: bool) -> Exception:
    message = with_keywords(message)
    if option == "Q":
        message = re.sub(r"\bQ\b", "P", message)
    return MemoryError(message) if is_of_memory else FileError(message) if is_of_system else ValueError(message)


def warn(sentences: Iterable[str]) -> None:
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for sentence in sentences:
        warnings.warn(with_keywords(sentence), IpmscopeWarning, stacklevel=level)


# What the open window has printed. Its background runs would repeat the same traceback many times.
reported: set[str] = set()


def report(name: str, error: BaseException, trace: TracebackType | None) -> str:
    """Prints an exception that has no caller to reach, and returns a sentence for the window."""
    lines = "".join(traceback.format_exception(type(error), error, trace))
    if lines not in reported:
        reported.add(lines)
        print(f"ipmscope: an exception ended a run in the window.\n{lines}", end="", file=sys.stderr)
    text = traceback.format_exception_only(type(error), error)[-1].strip()
    return f"your {error}" if str(error).startswith(f"{name} ") else f"your {name} raised {text}"
