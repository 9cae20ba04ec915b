"""Cut experiments into chunks with their own random streams, and gather their counts."""

import contextlib
import dataclasses
import itertools
import os
import queue
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from typing import Any, NamedTuple

import numpy as np
from tqdm.auto import tqdm

from ..._intervals.auto import margins as auto
from ..._intervals.sample_statistics import FEWEST_POINTS
from ..support import checks
from ..support.checks import Floats, Seed
from .checkpoints import Checkpoint
from .executors import Workers
from .experiment import Experiment


class Coverages(NamedTuple):
    """What a study found."""

    shares: Floats  # Of intervals that cover, with a row for each experiment.
    auto_revision: int | None  # Of the interval "auto", if it was tried.


class _Chunk(NamedTuple):
    experiment: int
    number: int
    size: int

    @property
    def name(self) -> str:
        return f"{self.experiment}-{self.number}"


def coverages(
    experiments: list[Experiment], replicates: int, executor: Any, checkpoint: Any, rng: Seed
) -> Coverages:
    """Run what the checkpoint lacks of `replicates` patterns of each experiment."""
    replicates = checks.count("replicates", replicates)
    workers = Workers(executor, experiments)
    entropy = checks.generator(rng).integers(2**32, size=4).tolist()
    revision = auto.REVISION if "auto" in experiments[0].methods else None
    store = None
    if checkpoint is not None:
        settings = {"replicates": replicates, "experiments": [e.description() for e in experiments]}
        store = Checkpoint(checkpoint, settings, entropy, revision, seeded=rng is not None)
        entropy, revision = store.entropy, store.auto_revision
    if revision and revision != auto.REVISION:
        experiments = [dataclasses.replace(e, auto_revision=revision) for e in experiments]
        warnings.warn(
            f'checkpoint {checkpoint} was begun with revision {revision} of "auto", so '
            f"all its counts, stored or new, are for that interval. Today's is revision "
            f"{auto.REVISION}: use a new folder to study it",
            stacklevel=3,
        )

    length = len(experiments[0].intervals) * len(experiments[0].levels) + 1
    totals = np.zeros((len(experiments), length), dtype=np.int64)
    quiet, total = bool(os.environ.get("TQDM_DISABLE")), replicates * len(experiments)

    def add(chunk: _Chunk, counts: list[int]) -> None:
        totals[chunk.experiment] += counts
        bar.update(chunk.size)

    def keep(chunk: _Chunk, counts: list[int]) -> None:
        if store:
            store.save(chunk.name, counts)
        add(chunk, counts)

    def unfinished() -> Iterator[_Chunk]:
        for chunk in _chunks(experiments, replicates):
            if store and (counts := store.load(chunk.name, length, chunk.size)):
                add(chunk, counts)
            elif revision not in (None, 1, auto.REVISION):
                raise ValueError(
                    f'checkpoint {checkpoint} is unfinished, and revision {revision} of "auto" is '
                    "not in this smpp. Finish it with the smpp that began it, or use a new folder"
                )
            else:
                yield chunk

    with tqdm(total=total, unit=" patterns", leave=False, disable=quiet) as bar:
        _run(experiments, unfinished(), entropy, workers, keep)
    if unusable := totals[:, -1].sum():
        warnings.warn(
            f"{unusable:,} of {total:,} patterns had fewer than {FEWEST_POINTS} points or constant "
            "marks, and count as misses; use a larger window or intensity",
            stacklevel=3,
        )
    return Coverages(totals[:, :-1] / replicates, revision)


def _chunks(experiments: list[Experiment], replicates: int) -> Iterator[_Chunk]:
    for index, experiment in enumerate(experiments):
        size = experiment.chunk_size
        for number, start in enumerate(range(0, replicates, size)):
            yield _Chunk(index, number, min(size, replicates - start))


def _run(
    experiments: list[Experiment],
    chunks: Iterator[_Chunk],
    entropy: list[int],
    workers: Workers,
    keep: Callable[[_Chunk, list[int]], None],
) -> None:
    """`keep` each chunk as it finishes. After an interrupt or an error, keep those that have."""
    running: dict[Future, _Chunk] = {}
    finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
    try:
        with workers.open(experiments) as submit:
            while True:
                for chunk in itertools.islice(chunks, workers.capacity - len(running)):
                    key = (*experiments[chunk.experiment].key, chunk.number)
                    seed = np.random.SeedSequence(entropy, spawn_key=key)
                    future = submit(chunk.experiment, chunk.size, seed)
                    running[future] = chunk
                    future.add_done_callback(finished.put)
                if not running:
                    return
                # A wait with no time limit would not notice every kind of interrupt.
                with contextlib.suppress(queue.Empty):
                    future = finished.get(timeout=0.1)
                    keep(running[future], future.result())
                    del running[future]
    finally:
        started = [future for future in reversed(running) if not future.cancel()]
        for future in wait(started, timeout=0.6).done:
            if future.exception() is None:
                keep(running[future], future.result())
