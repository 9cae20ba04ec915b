"""Where chunks run: threads, a process pool or a cluster, and how each is told to stop."""

import contextlib
import functools
import os
import pickle
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np

from ..support import checks, memory, stopping
from ..support.compiling import worker_count
from .experiment import Experiment, count_chunk

# Starts so many replicates of the experiment at an index, from a seed.
Submit: TypeAlias = Callable[[int, int, np.random.SeedSequence], Future]
_IN_FLIGHT = 2048
_UNSENDABLE = (
    "the field's filter cannot be sent to a process pool ({}). Define its function at the top "
    "level of a module that can be imported, or use threads (executor=None)"
)


class Workers:
    """Checks that the user's `executor` can run the experiments, before any is started."""

    def __init__(self, executor: Any, experiments: list[Experiment]) -> None:
        if hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        elif executor is not None:
            checks.instance("executor", executor, Executor, "a concurrent.futures or Dask executor")
        self._executor = executor
        self._threads = executor is None or isinstance(executor, ThreadPoolExecutor)
        self._processes = isinstance(executor, ProcessPoolExecutor)
        if self._processes:
            for experiment in experiments:
                _pickled(experiment)
        # The number of chunks that may be under way: on this machine, as many as memory holds.
        self.capacity = _IN_FLIGHT
        if self._threads or self._processes:
            needed = max(experiment.chunk_bytes for experiment in experiments)
            memory.require("one replicate", needed, "use a smaller window or intensity")
            self.capacity = int(max(min(memory.available() / needed, _IN_FLIGHT), 1))

    @contextlib.contextmanager
    def open(self, experiments: list[Experiment]) -> Iterator[Submit]:
        """Gives the function that starts a chunk. On leaving, all that have started are stopped."""
        executor = self._executor or ThreadPoolExecutor(worker_count())
        stop = threading.Event() if self._threads else _StopFile(same_machine=self._processes)
        jobs = [_pickled(x) if self._processes else x for x in experiments]
        try:
            yield lambda index, size, seed: executor.submit(_run, jobs[index], size, seed, stop)
        finally:
            stop.set()
            if self._executor is None:
                executor.shutdown(wait=False)


class _StopFile:
    """An event for other processes: a file that exists until it is set.

    A worker on another machine never sees the file, and so never takes its absence for the signal.
    """

    def __init__(self, same_machine: bool) -> None:
        self._path, self._seen = "", False
        with contextlib.suppress(OSError):
            handle, self._path = tempfile.mkstemp(prefix="smpp-running-")
            os.close(handle)
            self._seen = same_machine

    def is_set(self) -> bool:
        exists = os.path.exists(self._path)
        self._seen |= exists
        return self._seen and not exists

    def set(self) -> None:
        with contextlib.suppress(OSError):
            os.remove(self._path)


def _pickled(experiment: Experiment) -> bytes:
    try:
        return pickle.dumps(experiment)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise TypeError(_UNSENDABLE.format(error)) from None


def _run(job: Experiment | bytes, size: int, seed: np.random.SeedSequence, stop: Any) -> list[int]:
    """One chunk, on a worker. Unpickling here keeps a failure from breaking the whole pool."""
    try:
        experiment = pickle.loads(job) if isinstance(job, bytes) else job
    except (AttributeError, ImportError) as error:
        raise TypeError(_UNSENDABLE.format(error)) from None
    work = functools.partial(count_chunk, experiment, size, seed)
    return stopping.unless_stopped(work, stop.is_set)
