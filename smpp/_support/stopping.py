"""Leaving long work at once, in a thread or process that Ctrl-C does not reach."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import TypeVar

T = TypeVar("T")
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.3
_this_thread = threading.local()


def unless_stopped(work: Callable[[], T], stopped: Callable[[], bool]) -> T:
    """The result of `work`, or CancelledError within half a second of `stopped` turning true.

    A compiled loop, a sort or a compilation cannot be broken off. So the work has a thread of its
    own, which nothing waits for, and which ends at its next `check`.
    """
    outcome: Future[T] = Future()
    abandoned = threading.Event()

    def run() -> None:
        _this_thread.abandoned = abandoned
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    if stopped():
        raise CancelledError
    thread = threading.Thread(target=run, name="smpp chunk", daemon=True)
    thread.start()
    try:
        while not outcome.done() and not stopped():
            thread.join(_POLL_SECONDS)
    finally:
        abandoned.set()
    thread.join(_GRACE_SECONDS)
    if not outcome.done():
        raise CancelledError
    return outcome.result()


def check() -> None:
    """End this thread's work if it has been abandoned. Long loops call it between their steps."""
    abandoned = getattr(_this_thread, "abandoned", None)
    if abandoned is not None and abandoned.is_set():
        raise CancelledError
