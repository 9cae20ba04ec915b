"""One setting of a study, and the count of covering intervals in a chunk of its replicates."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..fields import lattice
from ..fields.field import StableField, bytes_per_point, expected_points, sample_many
from ..geometry.patterns import Pattern, subset
from ..geometry.windows import Window
from ..subsampling.blocks import exact_is_affordable, to_unit_cube
from ..subsampling.intervals import PAPER_METHODS, varied
from ..subsampling.kernels.exact import levels_at_truth
from ..support import Floats, Integers

# A method's name, and its block ratio if one is given.
Interval: TypeAlias = tuple[str, float | None]
# For each interval, the number of patterns in which it covers the mean, at each level.
Hits: TypeAlias = dict[Interval, Integers]
# Counts the hits of the intervals that this file does not. A process pool has to pickle it.
OtherMethods: TypeAlias = Callable[["Experiment", list[Interval], "Simulated"], Hits]


@dataclass(frozen=True)
class Experiment:
    """The settings of one experiment, already checked."""

    field: StableField
    window: Window
    intensity: float
    methods: tuple[str, ...]
    block_ratios: tuple[float | None, ...]
    levels: tuple[float, ...]
    simulator: str
    key: tuple[int, ...] = ()  # Picks its random streams, which other experiments leave alone.
    without_blocks: tuple[str, ...] = ()  # The methods that take no block ratio.
    other_methods: OtherMethods | None = None

    @property
    def intervals(self) -> list[Interval]:
        """Each method with each block ratio that it is tried at."""
        return [
            (method, c)
            for method in self.methods
            for c in ([None] if method in self.without_blocks else self.block_ratios)
        ]

    @property
    def tails(self) -> Floats:
        """For each level, the chance of a miss on one side."""
        return (1 - np.array(self.levels)) / 2

    @property
    def expected_points(self) -> float:
        return expected_points(self.field, self.window, self.intensity)

    @property
    def chunk_size(self) -> int:
        """So many replicates take well under a second to simulate.

        The chunks decide the random streams, so this must not depend on the machine, or change.
        """
        field, work = self.field, 1.0
        if self.simulator == "lattice":
            work = max(lattice.cube_width(field.alpha, field.psi) ** field.psi.dim / 1000, 1)
        return int(min(max(25_000 / (self.expected_points * work), 1), 250))

    @property
    def chunk_bytes(self) -> float:
        """About the most memory that a chunk needs, which is while it is simulated."""
        return 1e6 + self.chunk_size * self.expected_points * bytes_per_point(self.window.dim)

    def description(self) -> dict[str, Any]:
        """The settings that a checkpoint records."""
        return {
            "alpha": self.field.alpha,
            "beta": self.field.beta,
            "mean": self.field.mean,
            "psi": self.field.psi.identity(),
            "window": self.window.identity(),
            "intensity": self.intensity,
            "methods": list(self.methods),
            "block_ratios": list(self.block_ratios),
            "levels": list(self.levels),
            "simulator": self.simulator,
            "chunk_size": self.chunk_size,
        }


class Simulated(NamedTuple):
    """The patterns of one chunk that allow an interval, end to end."""

    points: Floats  # (Σcounts, dim)
    marks: Floats  # (Σcounts,)
    counts: Integers  # The number of points in each pattern.


def patterns(window: Window, points: Floats, marks: Floats, counts: Integers) -> Iterator[Pattern]:
    """The patterns that lie end to end in `points` and `marks`."""
    whole = Pattern(points, marks, window)
    for count, end in zip(counts, np.cumsum(counts), strict=True):
        yield subset(whole, slice(end - count, end))


def count_chunk(experiment: Experiment, size: int, seed: np.random.SeedSequence) -> list[int]:
    """Simulate `size` patterns, and count how often each interval covers the field's mean.

    Returns the hits for each interval and level, and last the number of unusable patterns.
    """
    field, window, expected = experiment.field, experiment.window, experiment.expected_points
    rng = np.random.default_rng(seed)
    points, marks, counts = sample_many(field, window, expected, size, experiment.simulator, rng)
    usable = varied(marks, counts)
    if not usable.any():
        return [0] * (len(experiment.intervals) * len(experiment.levels)) + [size]
    kept = slice(None) if usable.all() else np.repeat(usable, counts)
    simulated = Simulated(points[kept], marks[kept], counts[usable])

    hits = _hits_of_paper_methods(experiment, simulated)
    if others := [interval for interval in experiment.intervals if interval not in hits]:
        assert experiment.other_methods is not None
        hits |= experiment.other_methods(experiment, others, simulated)
    in_order = np.concatenate([hits[interval] for interval in experiment.intervals])
    return [*in_order.tolist(), int(size - usable.sum())]


def _hits_of_paper_methods(experiment: Experiment, simulated: Simulated) -> Hits:
    """Methods 1 and 2, at the given block ratios for which every block can be counted.

    An interval covers exactly when L, taken at the whole sample's true root, lies in [p, 1 − p). So
    neither its ends nor a sort of the blocks' roots is needed.
    """
    field, window, tails = experiment.field, experiment.window, experiment.tails
    expected = experiment.expected_points
    ratios = [c for c in experiment.block_ratios if c and exact_is_affordable(window, expected, c)]
    if not (ratios and set(PAPER_METHODS) & set(experiment.methods)):
        return {}
    points, errors = to_unit_cube(window, simulated.points), simulated.marks - field.mean
    levels = levels_at_truth(points, errors, simulated.counts, np.array(ratios), field.alpha)
    covers = (tails <= levels[..., None]) & (levels[..., None] < 1 - tails)
    hits = covers.sum(axis=0)  # (methods, ratios, tails)
    return {
        (method, c): hits[i, j]
        for i, method in enumerate(PAPER_METHODS)
        for j, c in enumerate(ratios)
    }
