"""From a method's name to its interval."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np

from .._core.subsampling.blocks import Blocks
from .._core.support.checks import Seed
from . import sphere
from .auto import margin as auto
from .auto import view_kernels, views
from .batches import Batch
from .named import subsampled, t_intervals
from .sample_statistics import SampleStatistics
from .tails import Sides

Method = Literal["auto", "known-alpha", "self-normalized", "estimated-alpha", "symmetric", "tiles"]
METHODS: tuple[str, ...] = get_args(Method)


class Dependence(NamedTuple):
    """What a method knows of the dependence between the marks."""

    effective_size: float
    wide: float  # The ranks' design effect with about 3 degrees of freedom,
    fine: float  # and with about 30.
    where: str | None = None


class Fit(NamedTuple):
    """A method applied to a pattern. What the method does not use is None."""

    sample: SampleStatistics
    margins: t_intervals.Margins
    block_ratio: float | None = None
    alpha: float | None = None
    blocks: Blocks | None = None
    searched: Dependence | None = None
    measures: auto.Measures | None = None
    floor: float = -math.inf  # No end lies below it.

    def ends(self, p: float) -> tuple[float, float]:
        """The ends, in the marks' own units, that each miss with chance p."""
        (below, above), mean, unit = self.margins(p), self.sample.mean, self.sample.unit
        low, high = float(mean - below) * unit, float(mean + above) * unit
        return max(low, self.floor), max(high, self.floor)

    def dependence(self) -> Dependence:
        """What the method's own search found, or else what the fixed cells show."""
        if self.searched:
            return self.searched
        sample = self.sample
        return Dependence(sample.effective_size, sample.design_effect(3), sample.design_effect(30))


def fit(
    sample: SampleStatistics,
    method: str,
    p: float,
    block_ratio: float | None = None,
    alpha: float | None = None,
    n_blocks: int | None = None,
    rng: Seed = None,
) -> Fit:
    """Apply `method` to checked arguments. `p` matters only when a block ratio must be chosen.

    "auto-1" is revision 1 of "auto", for the checkpoints that it began.
    """
    if method == "auto":
        return auto_fits([sample])[0]
    if method in ("tiles", "auto-1"):
        return Fit(
            sample, (t_intervals.tiles if method == "tiles" else t_intervals.yardstick)(sample)
        )
    if method == "estimated-alpha":
        alpha = subsampled.estimated_alpha(sample)
    elif method != "known-alpha":
        alpha = None
    least = block_ratio or subsampled.calibrated_ratio(sample, method, alpha, p)
    # The choice rests on few blocks. If the full set gives an infinite end, move up the ladder.
    for c in [least] if block_ratio else sample.ladder[sample.ladder.index(least) :]:
        blocks = sample.blocks(c, n_blocks, rng)
        margins = functools.cache(subsampled.margins(sample, method, blocks, c, alpha))
        if all(map(math.isfinite, margins(p))):
            break
    return Fit(sample, margins, c, alpha, blocks)


def auto_fits(samples: Sequence[SampleStatistics]) -> list[Fit]:
    """The default interval for each of some patterns with the same columns, found together."""
    first = samples[0]
    points, axes, tied = sphere.searched(first.pattern)
    marks, sides = first.marks, first.sides
    if len(samples) > 1:
        if first.pattern.provenance.degrees:  # Each patch of the globe has axes of its own.
            return [auto_fits([sample])[0] for sample in samples]
        points = np.concatenate([sample.pattern.points for sample in samples])
        marks = np.concatenate([sample.marks for sample in samples])
        ordered = np.concatenate([sample.sides.ordered for sample in samples])
        sides = Sides(ordered, Batch(np.array([sample.size for sample in samples])))
    search = auto.search(points, marks, sides, tied=tied)
    measures, entries = auto.measure(sides, search.found), views.catalogue(len(axes)).entries
    margins = functools.cache(lambda p: auto.margins(measures, p))

    def fit_of(k: int, sample: SampleStatistics) -> Fit:
        found, scores, noises = (rows[k] for rows in search)
        chosen = entries[int(found[view_kernels.ENTRY])]
        dependence = Dependence(
            sample.size / float(measures.design_effect[k]),
            found[view_kernels.WIDE],
            found[view_kernels.FINE],
            views.finding(chosen, scores, noises, axes, sample.pattern.provenance),
        )
        return Fit(
            sample,
            lambda p: tuple(margins(p)[:, k]),
            searched=dependence,
            measures=auto.Measures(*(x[..., k : k + 1] for x in measures)),
            floor=float(auto.floor(measures.lowest[k])),
        )

    return list(itertools.starmap(fit_of, enumerate(samples)))
