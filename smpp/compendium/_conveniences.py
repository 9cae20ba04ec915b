"""Small things that many cells need."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._core import Box
from .._core.support.compiling import worker_count
from .._report.shared.extras import load


def cube(side: float, dim: int) -> Box:
    """The box from 0 to `side` on each axis."""
    return Box([0] * dim, [side] * dim)


def for_each(
    cases: Iterable[Any], task: Callable[[Any, np.random.Generator], Any], rng: np.random.Generator
) -> dict[Any, Any]:
    """Each case's `task(case, generator)`, by case, computed on one thread for each core.

    `rng` spawns a generator for each case, so the results do not depend on the number of threads.
    """
    cases = list(cases)
    if len(set(cases)) < len(cases):
        raise ValueError("cases must be distinct, since they are the keys of the result")
    pool = ThreadPoolExecutor(worker_count())
    try:
        return dict(zip(cases, pool.map(task, cases, rng.spawn(len(cases))), strict=True))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def in_processes(
    cases: Sequence[Any], task: Callable[[Any, np.random.Generator], Any], rng: np.random.Generator
) -> list[Any]:
    """As `for_each`, but as a list, and in processes, which speed up plain Python too."""
    joblib = load("joblib")
    pairs = zip(cases, rng.spawn(len(cases)), strict=True)
    pool = joblib.Parallel(n_jobs=worker_count(), batch_size=1)
    return list(pool(joblib.delayed(task)(*pair) for pair in pairs))


def t_interval(marks: ArrayLike, level: float = 0.95) -> tuple[float, float]:
    """Student's interval, which takes the marks to be independent and to have a variance."""
    values = np.asarray(marks, dtype=float)
    quantile = special.stdtrit(len(values) - 1, (1 + level) / 2)
    margin = quantile * values.std(ddof=1) / math.sqrt(len(values))
    return values.mean() - margin, values.mean() + margin
