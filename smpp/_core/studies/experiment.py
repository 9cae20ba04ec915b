"""One setting of a study, and the count of covering intervals in a chunk of its replicates."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..fields import lattice
from ..fields.field import StableField, bytes_per_point, expected_points, sample_many
from ..geometry.patterns import Pattern, subset
from ..geometry.windows import Window
from ..subsampling.block_shapes import to_unit_cube
from ..subsampling.blocks import Sample, exact_is_affordable
from ..subsampling.intervals import PAPER_METHODS, paper_margins, varied
from ..subsampling.kernels.true_root import levels_at_truth
from ..support import stopping
from ..support.checks import Floats, Integers

# A method's name, and its block ratio if one is given.
Interval: TypeAlias = tuple[str, float | None]
# For each interval, the number of patterns in which it covers the mean, at each level.
Hits: TypeAlias = dict[Interval, Integers]
# Counts the hits of intervals that are not the paper's. A process pool must be able to pickle it.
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
    """The patterns of one chunk, end to end."""

    points: Floats  # (Σcounts, dim)
    marks: Floats  # (Σcounts,)
    counts: Integers  # The number of points in each pattern.
    usable: NDArray[np.bool_]  # Whether each pattern allows an interval.

    def usable_patterns(self, window: Window) -> Iterator[Pattern]:
        every = patterns(window, self.points, self.marks, self.counts)
        return itertools.compress(every, self.usable)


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
    simulated = Simulated(points, marks, counts, varied(marks, counts))

    given_ratios = [c for c in experiment.block_ratios if c is not None]
    hits: Hits = {}
    if set(PAPER_METHODS) & set(experiment.methods):
        exact = [c for c in given_ratios if exact_is_affordable(window, expected, c)]
        hits |= _hits_from_true_roots(experiment, exact, simulated)
        hits |= _hits_from_ends(experiment, [c for c in given_ratios if c not in exact], simulated)
    others = [interval for interval in experiment.intervals if interval not in hits]
    if others:
        assert experiment.other_methods is not None
        hits |= experiment.other_methods(experiment, others, simulated)
    in_order = np.concatenate([hits[interval] for interval in experiment.intervals])
    return [*in_order.tolist(), int(size - simulated.usable.sum())]


def _hits_from_true_roots(
    experiment: Experiment, ratios: list[float], simulated: Simulated
) -> Hits:
    """Methods 1 and 2 over every block of a box, without finding the intervals' ends.

    An interval covers exactly when L, taken at the whole sample's true root, lies in [p, 1 − p).
    That needs no sort of the blocks' roots.
    """
    field, tails = experiment.field, experiment.tails
    levels = np.empty((0, len(PAPER_METHODS), len(ratios)))
    if ratios and simulated.usable.any():
        points = to_unit_cube(experiment.window, simulated.points)
        errors = simulated.marks - field.mean
        levels = levels_at_truth(points, errors, simulated.counts, np.array(ratios), field.alpha)
        levels = levels[simulated.usable]
    covers = (tails <= levels[..., None]) & (levels[..., None] < 1 - tails)
    hits = covers.sum(axis=0)  # (methods, ratios, tails)
    return {
        (method, c): hits[i, j]
        for i, method in enumerate(PAPER_METHODS)
        for j, c in enumerate(ratios)
    }


def _hits_from_ends(experiment: Experiment, ratios: list[float], simulated: Simulated) -> Hits:
    """Methods 1 and 2 in any window, from each pattern's intervals."""
    if not ratios:
        return {}
    field, tails = experiment.field, experiment.tails
    methods = [method for method in experiment.methods if method in PAPER_METHODS]
    hits: Hits = {(method, c): np.zeros(len(tails), int) for method in methods for c in ratios}
    for pattern in simulated.usable_patterns(experiment.window):
        sample = Sample(pattern)
        for c in ratios:
            stopping.check()
            blocks = sample.blocks(c, n_blocks=None, rng=None)
            for method in methods:
                alpha = field.alpha if method == "known-alpha" else None
                margins = paper_margins(sample, blocks, alpha)
                below, above = np.transpose([margins(p) for p in tails])
                low, high = (sample.mean - below) * sample.unit, (sample.mean + above) * sample.unit
                hits[method, c] += (low <= field.mean) & (field.mean <= high)
    return hits
