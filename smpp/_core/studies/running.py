"""A study: experiments cut into chunks, which run on threads, in processes or on a cluster."""

import contextlib
import dataclasses
import functools
import itertools
import os
import pickle
import queue
import tempfile
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from tqdm.auto import tqdm

from ..subsampling.intervals import FEWEST_POINTS
from ..support import Message, Seed, checks, memory, stopping
from ..support.compiling import worker_count
from .checkpoints import Checkpoint
from .experiment import Experiment, OtherMethods, count_chunk

_IN_FLIGHT = 2048
_UNSENDABLE = (
    "the field's filter cannot be sent to a process pool ({}). Define its function at the top "
    "level of a module that can be imported, or use threads (executor=None)"
)


class _Chunk(NamedTuple):
    """So many replicates of one experiment, with a random stream of their own."""

    experiment: int
    number: int
    size: int

    @property
    def name(self) -> str:
        return f"{self.experiment}-{self.number}"


class Study:
    """`replicates` patterns of each experiment. Making a study checks it, and opens its checkpoint.

    The experiments have the same intervals and levels. If a method can change between releases,
    `revision` says which one is today's. The attribute of that name then has the revision to use,
    which is the one that began the checkpoint.
    """

    def __init__(
        self,
        experiments: list[Experiment],
        replicates: int,
        executor: Any,
        checkpoint: Any,
        rng: Seed,
        revision: int | None = None,
    ) -> None:
        self._experiments = experiments
        self._replicates = checks.count("replicates", replicates)
        if hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        elif executor is not None:
            checks.instance("executor", executor, Executor, "a concurrent.futures or Dask executor")
        self._executor, self._capacity = executor, _capacity(executor, experiments)
        self._entropy = checks.generator(rng).integers(2**32, size=4).tolist()
        self.revision = revision
        self._store = None
        if checkpoint is not None:
            descriptions = [experiment.description() for experiment in experiments]
            settings = {"replicates": self._replicates, "experiments": descriptions}
            self._store = Checkpoint(checkpoint, settings, self._entropy, revision, rng is not None)
            self._entropy, self.revision = self._store.entropy, self._store.revision
        counts_per_chunk = len(experiments[0].intervals) * len(experiments[0].levels) + 1
        self._totals = np.zeros((len(experiments), counts_per_chunk), dtype=np.int64)

    def run(self, other_methods: OtherMethods | None = None) -> pd.DataFrame:
        """Compute, once, the chunks that the checkpoint lacks.

        Returns the coverage and its standard error, with a row for each experiment, interval and
        level, in that order. `other_methods` serves all but Methods 1 and 2 on exact blocks.
        """
        jobs = [dataclasses.replace(x, other_methods=other_methods) for x in self._experiments]
        total = self._replicates * len(jobs)
        quiet = bool(os.environ.get("TQDM_DISABLE"))
        with tqdm(total=total, unit=" patterns", leave=False, disable=quiet) as self._progress:
            self._compute(jobs, self._unfinished_chunks())
        unusable = self._totals[:, -1].sum()
        if unusable:
            text = (
                f"{unusable:,} of {total:,} patterns had fewer than {FEWEST_POINTS} points or "
                "constant marks, and count as misses; use a larger window or intensity"
            )
            warnings.warn(Message("unusable-patterns", text), stacklevel=3)
        coverage = self._totals[:, :-1].ravel() / self._replicates
        errors = np.sqrt(coverage * (1 - coverage) / self._replicates)
        return pd.DataFrame({"coverage": coverage, "standard_error": errors})

    def _unfinished_chunks(self) -> Iterator[_Chunk]:
        """The chunks to compute. The counts of those in the checkpoint are added on the way."""
        for index, experiment in enumerate(self._experiments):
            size = experiment.chunk_size
            for number, start in enumerate(range(0, self._replicates, size)):
                chunk = _Chunk(index, number, min(size, self._replicates - start))
                counts = None
                if self._store:
                    counts = self._store.load(chunk.name, self._totals.shape[1], chunk.size)
                if counts is None:
                    yield chunk
                else:
                    self._add(chunk, counts)

    def _compute(self, experiments: list[Experiment], chunks: Iterator[_Chunk]) -> None:
        """Keep each chunk as it finishes. After an interrupt or an error, keep those that have."""
        executor = self._executor or ThreadPoolExecutor(worker_count())
        is_pool = isinstance(executor, ProcessPoolExecutor)
        jobs = [_pickled(x) if is_pool else x for x in experiments]
        stop = threading.Event() if isinstance(executor, ThreadPoolExecutor) else _StopFile(is_pool)
        running: dict[Future, _Chunk] = {}
        finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
        try:
            while True:
                for chunk in itertools.islice(chunks, self._capacity - len(running)):
                    key = (*experiments[chunk.experiment].key, chunk.number)
                    seed = np.random.SeedSequence(self._entropy, spawn_key=key)
                    future = executor.submit(_run, jobs[chunk.experiment], chunk.size, seed, stop)
                    running[future] = chunk
                    future.add_done_callback(finished.put)
                if not running:
                    return
                # A wait with no time limit would not notice every kind of interrupt.
                with contextlib.suppress(queue.Empty):
                    future = finished.get(timeout=0.1)
                    self._keep(running[future], future.result())
                    del running[future]
        finally:
            stop.set()
            if self._executor is None:
                executor.shutdown(wait=False)
            started = [future for future in reversed(running) if not future.cancel()]
            for future in wait(started, timeout=0.6).done:
                if future.exception() is None:
                    self._keep(running[future], future.result())

    def _keep(self, chunk: _Chunk, counts: list[int]) -> None:
        if self._store:
            self._store.save(chunk.name, counts)
        self._add(chunk, counts)

    def _add(self, chunk: _Chunk, counts: list[int]) -> None:
        self._totals[chunk.experiment] += counts
        self._progress.update(chunk.size)


def _capacity(executor: Any, experiments: list[Experiment]) -> int:
    """The number of chunks that may be under way: on this machine, as many as memory holds."""
    if not isinstance(executor, ThreadPoolExecutor | ProcessPoolExecutor | None):
        return _IN_FLIGHT
    needed = max(experiment.chunk_bytes for experiment in experiments)
    memory.require("one replicate", needed, "use a smaller window or intensity")
    return int(max(min(memory.available() / needed, _IN_FLIGHT), 1))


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
