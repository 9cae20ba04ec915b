"""One setting of a study, and the count of covering intervals in a chunk of its replicates."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._intervals import methods
from ..._intervals.auto import margins as auto
from ..._intervals.named import subsampled
from ..._intervals.sample_statistics import SampleStatistics
from ..fields import lattice
from ..fields.field import StableField, bytes_per_point, expected_points, sample_many
from ..geometry.patterns import Pattern, subset
from ..geometry.windows import Window
from ..subsampling.block_shapes import to_unit_cube
from ..subsampling.blocks import exact_is_affordable
from ..subsampling.kernels.true_root import levels_at_truth
from ..support import stopping
from ..support.checks import Floats, Integers

PAPER_METHODS = ("known-alpha", "self-normalized")


@dataclass(frozen=True)
class Experiment:
    """Checked settings. `key` picks its random streams, so other settings do not disturb them."""

    field: StableField
    window: Window
    intensity: float
    methods: tuple[str, ...]
    block_ratios: tuple[float | None, ...]
    levels: tuple[float, ...]
    simulator: str
    key: tuple[int, ...] = ()
    auto_revision: int = auto.REVISION

    @property
    def intervals(self) -> list[tuple[str, float | None]]:
        """Each method with each block ratio that it is tried at."""
        return [
            (method, c)
            for method in self.methods
            for c in (self.block_ratios if method in subsampled.METHODS else [None])
        ]

    @property
    def expected_points(self) -> float:
        return expected_points(self.field, self.window, self.intensity)

    @property
    def chunk_size(self) -> int:
        """Replicates that take well under a second to simulate. Workers never enter into it."""
        field, work = self.field, 1.0
        if self.simulator == "lattice":
            work = max(lattice.cube_width(field.alpha, field.psi) ** field.psi.dim / 1000, 1)
        return int(min(max(25_000 / (self.expected_points * work), 1), 250))

    @property
    def chunk_bytes(self) -> float:
        """About the most memory that a chunk needs, which is while it is simulated."""
        return 1e6 + self.chunk_size * self.expected_points * bytes_per_point(self.window.dim)

    def description(self) -> dict[str, Any]:
        """All that decides the counts, apart from the seed and the revision of "auto"."""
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


def count_chunk(experiment: Experiment, size: int, seed: np.random.SeedSequence) -> list[int]:
    """The hits for each interval and level, then the number of patterns that allow no interval."""
    field, window, expected = experiment.field, experiment.window, experiment.expected_points
    rng = np.random.default_rng(seed)
    points, marks, counts = sample_many(field, window, expected, size, experiment.simulator, rng)
    tails = (1 - np.array(experiment.levels)) / 2
    hits = {interval: np.zeros(len(tails), dtype=np.int64) for interval in experiment.intervals}
    usable = auto.varied(marks, counts)

    # The paper's methods cover exactly when L at the true root is central, which needs no sort.
    swept: list[tuple[str, float | None]] = [
        (method, c)
        for method, c in hits
        if method in PAPER_METHODS and c and exact_is_affordable(window, expected, c)
    ]
    if swept and usable.any():
        ratios = list(dict.fromkeys(c for _, c in swept))
        unit, errors = to_unit_cube(window, points), marks - field.mean
        levels = levels_at_truth(unit, errors, counts, np.array(ratios), field.alpha)[usable]
        for method, c in swept:
            level = levels[:, PAPER_METHODS.index(method), ratios.index(c), None]
            hits[method, c] += ((tails <= level) & (level < 1 - tails)).sum(axis=0)

    batched = [("auto", None)] if experiment.auto_revision == auto.REVISION else []
    if batched and batched[0] in hits:
        low, high = auto.batch_ends(points, marks, counts, tails).T
        hits["auto", None] += ((low <= field.mean) & (field.mean <= high)).sum(axis=1)

    if others := [interval for interval in hits if interval not in swept + batched]:
        for pattern in itertools.compress(patterns(window, points, marks, counts), usable):
            sample = SampleStatistics(pattern)
            for method, c in others:
                stopping.check()
                name = f"auto-{experiment.auto_revision}" if method == "auto" else method
                hits[method, c] += _covers(sample, name, c, field, tails)
    return [*np.concatenate(list(hits.values())).tolist(), int(size - usable.sum())]


def patterns(window: Window, points: Floats, marks: Floats, counts: Integers) -> Iterator[Pattern]:
    """The patterns that lie end to end in `points` and `marks`."""
    whole = Pattern(points, marks, window)
    for count, end in zip(counts, np.cumsum(counts), strict=True):
        yield subset(whole, slice(end - count, end))


def _covers(
    sample: SampleStatistics, method: str, c: float | None, field: StableField, tails: Floats
) -> list[bool]:
    fit, covered = None, []
    for p in tails:
        if fit is None or (c is None and fit.blocks):
            fit = methods.fit(sample, method, p, c, field.alpha)
        low, high = fit.ends(p)
        covered.append(low <= field.mean <= high)
    return covered
