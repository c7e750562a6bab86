"""Lets Ctrl-C reach the solver while Python is not running."""

import contextlib
import os
import signal
import socket
import threading
from collections.abc import Iterator

from . import _core


@contextlib.contextmanager
def interruptible() -> Iterator[_core.Call]:
    """Python runs a signal's handler only between its own instructions, but at once writes the signal's number to
    the wake-up socket. A thread reads that, and stops the call."""
    call = _core.Call()
    if threading.current_thread() is not threading.main_thread():
        yield call
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)

    def watch() -> None:
        with reader:
            while numbers := reader.recv(64):
                if signal.SIGINT in numbers:
                    call.stop()
                # An event loop, such as a notebook's, may be waiting for them too.
                if earlier >= 0:
                    with contextlib.suppress(OSError):
                        os.write(earlier, numbers)

    watcher = threading.Thread(target=watch, name="ipmscope-interrupts", daemon=True)
    with writer:
        earlier = signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
        try:
            watcher.start()
            yield call
        finally:
            signal.set_wakeup_fd(earlier)
            # Closing would not do if a callback has forked.
            writer.shutdown(socket.SHUT_WR)
            if watcher.is_alive():
                watcher.join()
