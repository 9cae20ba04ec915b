"""From a method's name to its interval."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np

from .._core import Seed
from .._core.subsampling.blocks import Blocks
from . import sphere
from .auto import margin
from .auto.constants import MIN_TAIL_INDEX, TUNED
from .auto.margin import Cap, Measures, measure
from .auto.search import in_words, search
from .named import named_methods
from .sample_statistics import SampleStatistics
from .tails import Batch, Sides

Method = Literal["auto", "known-alpha", "self-normalized", "estimated-alpha", "symmetric", "tiles"]
METHODS: tuple[str, ...] = get_args(Method)


class Dependence(NamedTuple):
    """What a method knows of the dependence between the marks."""

    effective_size: float
    coarse_effect: float  # The ranks' design effect over about 4 parts of the window.
    fine_effect: float  # The same over about 30 parts.
    where: str | None = None  # In words, if dependence was found.


class Fit(NamedTuple):
    """A method applied to a pattern. "auto" has `measures`, and the others have `margins`."""

    sample: SampleStatistics
    margins: named_methods.Margins | None = None  # In units of `sample.unit`, as the measures are.
    block_ratio: float | None = None
    alpha: float | None = None
    blocks: Blocks | None = None
    searched: Dependence | None = None  # What the search of "auto" found.
    measures: Measures | None = None
    min_tail_index: float = MIN_TAIL_INDEX
    cap: Cap | None = None  # In the marks' own units.

    def ends(self, p: float) -> tuple[float, float]:
        """The ends, in the marks' own units, that each miss with chance p."""
        mean, unit = self.sample.mean, self.sample.unit
        if self.margins:
            below, above = self.margins(p)
            return float(mean - below) * unit, float(mean + above) * unit
        assert self.measures
        found = margin.margins(self.measures, p, TUNED, min_tail_index=self.min_tail_index)
        floor, ceiling = margin.floor(self.measures.lowest), math.inf
        if self.cap:
            ceiling, removed = float(self.cap.ceiling), self.cap.removed
            scaled = Cap(ceiling / unit, removed / unit)
            found = margin.capped_margins(found, self.measures, p, scaled)
        ends = [float(mean - found[0, 0]) * unit, float(mean + found[1, 0]) * unit]
        low, high = np.clip(ends, floor, ceiling).tolist()
        return low, high

    def end_by_cap(self, p: float) -> float:
        """The upper end that the cap gives with no assumption on the tail."""
        assert self.measures and self.cap
        (above,) = margin.margin_by_cap(self.measures, p, self.cap.ceiling / self.sample.unit)
        return min(float(self.sample.mean + above) * self.sample.unit, float(self.cap.ceiling))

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
    if method == "tiles":
        return Fit(sample, named_methods.tiles(sample))
    if method == "auto-1":
        return Fit(sample, named_methods.yardstick(sample))
    if method == "estimated-alpha":
        alpha = named_methods.estimated_alpha(sample)
    elif method != "known-alpha":
        alpha = None
    least = block_ratio or named_methods.calibrated_ratio(sample, method, alpha, p)
    # The choice rests on few blocks. If the full set gives an infinite end, try larger ratios.
    ratios = [least] if block_ratio else sample.block_ratios[sample.block_ratios.index(least) :]
    for c in ratios:
        blocks = sample.blocks(c, n_blocks, rng)
        margins = named_methods.block_margins(sample, method, blocks, c, alpha)
        if all(map(math.isfinite, margins(p))):
            break
    return Fit(sample, margins, c, alpha, blocks)


def auto_fits(samples: Sequence[SampleStatistics]) -> list[Fit]:
    """The default interval for each of some patterns with the same columns, found together."""
    first = samples[0]
    points, axes, map_axes = sphere.search_axes(first.pattern)
    marks, sides = first.marks, first.sides
    if len(samples) > 1:
        if first.pattern.provenance.degrees:  # Each patch of the globe has axes of its own.
            return [auto_fits([sample])[0] for sample in samples]
        points = np.concatenate([sample.pattern.points for sample in samples])
        marks = np.concatenate([sample.marks for sample in samples])
        ordered = np.concatenate([sample.sides.ordered for sample in samples])
        sides = Sides(ordered, Batch(np.array([sample.size for sample in samples])))
    found = search(points, marks, sides, TUNED, map_axes)
    measures = measure(sides, found, TUNED)
    fits = []
    for k, sample in enumerate(samples):
        where = in_words(found, k, axes, sample.pattern.provenance)
        size = sample.size / float(measures.design_effect[k])
        searched = Dependence(size, found.coarse_effect[k], found.fine_effect[k], where)
        own = Measures(*(x[..., k : k + 1] for x in measures))
        fits.append(Fit(sample, searched=searched, measures=own))
    return fits
