"""Simulated left sides of Theorems 1 and 2."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np

from .._fields.field import StableField, sample_many
from .._geometry.windows import Box, Window
from .._limits import continuous_limit, marked_limit
from .._support.checks import Floats
from .._support.workers import worker_count

Pair: TypeAlias = tuple[Floats, Floats]


def cube(side: float, dim: int) -> Box:
    """The box from 0 to `side` on every axis."""
    return Box([0] * dim, [side] * dim)


def for_each(
    cases: Iterable[Any], task: Callable[[Any, np.random.Generator], Any], rng: np.random.Generator
) -> dict[Any, Any]:
    """{case: task(case, its own generator)}, on every core."""
    cases = list(cases)
    pool = ThreadPoolExecutor(worker_count())
    try:
        return dict(zip(cases, pool.map(task, cases, rng.spawn(len(cases))), strict=True))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def normalised_integrals(
    field: StableField, prototype: Window, n: float, size: int, rng: np.random.Generator
) -> Pair:
    """Draws of the left side of (9) over n·`prototype`, centred if α = 1."""
    total, squares = field.integrals(prototype.scaled(n), size=size, rng=rng)
    rate = n ** (prototype.dim / field.alpha)
    return total / rate - continuous_limit(field, prototype).centring(n), squares / rate**2


def normalised_sums(
    field: StableField, window: Window, intensity: float, size: int, rng: np.random.Generator
) -> Pair:
    """Draws of the left side of (13), centred if α = 1. Empty patterns are left out."""
    expected, parts = window.volume * intensity, []
    batch = max(int(50_000 / expected), 1)
    for start in range(0, size, batch):
        _, marks, counts = sample_many(
            field, window, expected, min(batch, size - start), "lattice", rng
        )
        starts, counts = (np.cumsum(counts) - counts)[counts > 0], counts[counts > 0]
        parts.append([counts, np.add.reduceat(marks, starts), np.add.reduceat(marks**2, starts)])
    n, total, squares = np.hstack(parts)
    rate = n ** (1 / field.alpha)
    return total / rate - marked_limit(field, intensity).centring(n), squares / rate**2
