"""A long call into FLINT does not see Ctrl-C. So it runs in a process of its own, which can be stopped."""

from __future__ import annotations

import os
import pickle
import select
import signal
import warnings
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def interruptibly(work: Callable[[], T], is_long: bool) -> T:
    """The result of some work, which must be plain data."""
    if not is_long or not hasattr(os, "fork"):
        return work()
    reading, writing = os.pipe()
    # Python drops an exception in the hooks that run at a fork, so Ctrl-C is held back until they are over.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # the child takes no lock of another thread's
        try:
            child = os.fork()
        except OSError:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            raise
    if child == 0:
        try:
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(pickle.dumps(work()))
        finally:
            os._exit(0)
    try:
        os.close(writing)
        with os.fdopen(reading, "rb") as pipe:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            while not select.select([pipe], [], [], 0.1)[0]:
                continue  # a wait without end would miss a signal that came just before it
            answer = pipe.read()
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    return pickle.loads(answer) if answer else work()  # if it failed there, it raises its error here
