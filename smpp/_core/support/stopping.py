"""Leaving long work at once, in a thread or process that Ctrl-C does not reach."""

import queue
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import Any, TypeVar

T = TypeVar("T")
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.2
_this_thread = threading.local()


def unless_stopped(work: Callable[[], T], stopped: Callable[[], bool]) -> T:
    """The result of `work`, or CancelledError within half a second of `stopped` turning true.

    A compiled loop, a sort or a compilation cannot be broken off. So the work goes to a deputy
    thread, which nothing waits for, and which gives up at its next `check`.
    """
    if stopped():
        raise CancelledError
    # A deputy is kept for the next call only if it has finished this one.
    deputy = vars(_this_thread).pop("deputy", None) or _Deputy()
    outcome = deputy.start(work)
    try:
        while not outcome.done() and not stopped():
            wait([outcome], _POLL_SECONDS)
    finally:
        if outcome.done():
            _this_thread.deputy = deputy
        else:
            deputy.abandoned.set()
    if wait([outcome], _GRACE_SECONDS).not_done:
        raise CancelledError
    return outcome.result()


class _Deputy:
    """A thread that takes jobs for as long as this object lasts.

    A new thread for each job would often be started on a core that is busy, and wait there.
    """

    def __init__(self) -> None:
        self.abandoned = threading.Event()
        self._jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=_serve, args=(self._jobs, self.abandoned), daemon=True).start()
        weakref.finalize(self, self._jobs.put, None)

    def start(self, work: Callable[[], T]) -> Future[T]:
        outcome: Future[T] = Future()
        self._jobs.put((work, outcome))
        return outcome


def _serve(jobs: queue.SimpleQueue[Any], abandoned: threading.Event) -> None:
    _this_thread.abandoned = abandoned
    for work, outcome in iter(jobs.get, None):
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)


def check() -> None:
    """End this thread's work if it has been abandoned. Long loops call it between their steps."""
    abandoned = getattr(_this_thread, "abandoned", None)
    if abandoned is not None and abandoned.is_set():
        raise CancelledError
