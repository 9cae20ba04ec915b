"""Cut experiments into chunks with their own random streams, and run them anywhere."""

import contextlib
import itertools
import os
import queue
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from tqdm.auto import tqdm

from .._intervals.survey import FEWEST_POINTS
from .._support import checks
from .._support.checks import Floats, Seed
from .._support.workers import worker_count
from .checkpoints import Checkpoint
from .experiment import Experiment, count_chunk

_IN_FLIGHT = 2048


class _Chunk(NamedTuple):
    experiment: int
    number: int
    size: int

    @property
    def name(self) -> str:
        return f"{self.experiment}-{self.number}"


def coverages(
    experiments: list[Experiment], replicates: int, executor: Any, checkpoint: Any, rng: Seed
) -> Floats:
    """The share of covering intervals, with a row for each experiment."""
    replicates = checks.count("replicates", replicates)
    pool = _as_executor(executor)
    entropy = checks.generator(rng).integers(2**32, size=4).tolist()
    store = None
    if checkpoint is not None:
        settings = {"replicates": replicates, "experiments": [e.description() for e in experiments]}
        store = Checkpoint(checkpoint, settings, entropy, seeded=rng is not None)
        entropy = store.entropy
    length = len(experiments[0].intervals) * len(experiments[0].levels) + 1
    totals = np.zeros((len(experiments), length), dtype=np.int64)

    def unfinished(bar: Any) -> Iterator[_Chunk]:
        for chunk in _chunks(experiments, replicates):
            if store and (counts := store.load(chunk.name, length, chunk.size)):
                totals[chunk.experiment] += counts
                bar.update(chunk.size)
            else:
                yield chunk

    quiet, total = bool(os.environ.get("TQDM_DISABLE")), replicates * len(experiments)
    with (
        tqdm(total=total, unit=" patterns", leave=False, disable=quiet) as bar,
        contextlib.closing(_results(experiments, unfinished(bar), entropy, pool)) as results,
    ):
        for chunk, counts in results:
            if store:
                store.save(chunk.name, counts)
            totals[chunk.experiment] += counts
            bar.update(chunk.size)
    if unusable := totals[:, -1].sum():
        warnings.warn(
            f"{unusable:,} of {total:,} patterns had fewer than {FEWEST_POINTS} points or constant "
            "marks, and count as misses; use a larger window or intensity",
            stacklevel=3,
        )
    return totals[:, :-1] / replicates


def _chunks(experiments: list[Experiment], replicates: int) -> Iterator[_Chunk]:
    for index, experiment in enumerate(experiments):
        size = experiment.chunk_size
        for number, start in enumerate(range(0, replicates, size)):
            yield _Chunk(index, number, min(size, replicates - start))


def _as_executor(executor: Any) -> Executor | None:
    if hasattr(executor, "get_executor"):
        return executor.get_executor(pure=False)
    if executor is not None:
        checks.instance("executor", executor, Executor, "a concurrent.futures or Dask executor")
    return executor


def _results(
    experiments: list[Experiment],
    chunks: Iterator[_Chunk],
    entropy: list[int],
    pool: Executor | None,
) -> Any:
    """Yield each chunk with its counts as it finishes. Closing the generator drops the rest."""
    executor = pool or ThreadPoolExecutor(worker_count())
    stop = threading.Event() if isinstance(executor, ThreadPoolExecutor) else None
    running: dict[Future, _Chunk] = {}
    finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
    try:
        while True:
            for chunk in itertools.islice(chunks, _IN_FLIGHT - len(running)):
                experiment = experiments[chunk.experiment]
                seed = np.random.SeedSequence(entropy, spawn_key=(*experiment.key, chunk.number))
                future = executor.submit(count_chunk, experiment, chunk.size, seed, stop)
                running[future] = chunk
                future.add_done_callback(finished.put)
            if not running:
                return
            # A wait with no time limit would not notice every kind of interrupt.
            with contextlib.suppress(queue.Empty):
                future = finished.get(timeout=0.1)
                yield running.pop(future), future.result()
    finally:
        if stop:
            stop.set()
        for future in reversed(running):
            future.cancel()
        if pool is None:
            executor.shutdown(wait=False)
