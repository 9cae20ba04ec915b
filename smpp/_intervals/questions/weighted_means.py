"""Weighted means: per unit of exposure, and over the window. docs/questions.md has the method.

Each is, to first order, the plain mean of *linearised* values, so a method applies to those.
"""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from ..._core import Floats, Message, Pattern, require_sample, subset, with_marks
from ..._core.subsampling.intervals import FEWEST_POINTS
from .. import methods
from ..auto.constants import TUNED
from ..auto.margin import tail_measures
from ..diagnostics.diagnosis import ENOUGH_POINTS
from ..methods import Fit
from ..sample_statistics import SampleStatistics
from ..tails import Sides
from .area_weights import area_shares

Over = Literal["points", "window"]
_TARGET = Message(
    "area-weights",
    "Each point is weighted by the part of the window that is nearest to it. The target is the "
    "mean of the field behind the marks, which other windows would share, and not the average of "
    "this window alone.",
)


class WeightedFit(NamedTuple):
    """A method applied to a mean that may be weighted."""

    fit: Fit  # Gives the estimate and the ends.
    examined: Fit  # Gives the diagnostics their marks.
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    shares: Floats | None = None  # Each point's share of the window, if those are the weights.


def require_served(pattern: Pattern, over: str, method: str) -> None:
    """Refuse a question that the method cannot answer."""
    if pattern.exposure is not None and over == "window":
        raise ValueError(
            "over='window' cannot be combined with an exposure, since each sets the weights; for "
            "the window's mean rate, divide the marks by the exposure and leave the exposure out"
        )
    if over == "window" and method != "auto":
        raise ValueError(f"method {method!r} cannot serve over='window'; use 'auto'")
    if pattern.exposure is not None and method not in ("auto", "tiles"):
        raise ValueError(f"method {method!r} cannot serve an exposure; use 'auto' or 'tiles'")


def exposed(pattern: Pattern) -> Pattern:
    """The pattern without its points of no exposure, which say nothing."""
    if pattern.exposure is None or pattern.exposure.all():
        return pattern
    return subset(pattern, pattern.exposure > 0)


def examined(pattern: Pattern) -> Pattern:
    """The values whose tails limit the interval: with an exposure, rates and not totals."""
    if pattern.exposure is None:
        return pattern
    pattern = exposed(pattern)
    scaled, linearised = _rates(pattern)
    return scaled if mostly_zeros(pattern) else linearised


def per_exposure(pattern: Pattern, method: str, p: float) -> WeightedFit:
    """Σ marks / Σ exposure, for a pattern whose every exposure is positive."""
    assert pattern.exposure is not None
    scaled, linearised = _rates(pattern)
    require_sample(linearised, FEWEST_POINTS)
    fit = methods.fit(SampleStatistics(linearised), method, p)
    if linearised is scaled:  # The exposure is constant.
        return WeightedFit(fit, fit)
    # A zero's residual is only its exposure, and would hide how few marks the mean rests on. So
    # where most marks are zero, the tails and the dependence come from the marks themselves.
    zeros = mostly_zeros(pattern)
    rates = scaled if zeros else _marked(pattern, pattern.marks / pattern.exposure)
    other = methods.fit(SampleStatistics(rates), method, p)
    examined_fit = other if zeros else fit
    if not (fit.measures and other.measures):  # The method is "tiles".
        return WeightedFit(fit, examined_fit)
    calmer = other if zeros else less_dependent(fit, other)
    assert calmer.measures
    own, marks = fit.measures, other.measures
    from_marks = zeros & (marks.sides > 0)
    measures = own._replace(
        lowest=pattern.marks.min(keepdims=True),  # Its sign says whether 0 is a floor.
        design_effect=calmer.measures.design_effect,
        cluster=calmer.measures.cluster,
        sides=np.where(from_marks, marks.sides, own.sides),
        reach=np.where(from_marks, marks.reach * (other.sample.unit / fit.sample.unit), own.reach),
        heaviness=np.where(from_marks, marks.heaviness, own.heaviness),
    )
    examined_fit = examined_fit._replace(searched=calmer.searched)
    return WeightedFit(fit._replace(measures=measures), examined_fit)


def over_window(pattern: Pattern, p: float) -> WeightedFit:
    """The area-weighted mean: the residuals give the error, and an even survey gives the tails."""
    shares, n = area_shares(pattern), len(pattern)
    plain = methods.fit(SampleStatistics(pattern), "auto", p)
    marks, unit = plain.sample.marks, plain.sample.unit
    if shares.max() > 1 - 1e-9 or np.ptp(marks[shares > 0]) == 0:
        raise ValueError(
            "the points whose cells fill the window all have one mark, so its mean has no "
            "interval; pass a window that the points cover"
        )
    gap = shares @ plain.sample.gaps
    values = _linearised(plain.sample.mean + gap, n * shares * (plain.sample.gaps - gap), shares)
    fit = methods.fit(SampleStatistics(_marked(pattern, values * unit)), "auto", p)
    assert fit.measures

    # The survey is worth no more than its weights allow (Kish, 1965), or than its dependence does.
    worth = 1 / float(shares @ shares)
    dependence = less_dependent(fit, plain).dependence()
    even = _even_survey(marks, shares, max(round(worth), FEWEST_POINTS)) * (unit / fit.sample.unit)
    ranks_effect = np.minimum(marks_effect(fit), worth / dependence.effective_size)
    tails = tail_measures(Sides(even), marks_effect(fit), ranks_effect, TUNED)
    tails["lowest"] = marks.min(keepdims=True)  # Its sign says whether 0 is a floor.
    freedom = np.minimum(fit.measures.freedom, max(worth - 1, 1))
    measures = fit.measures._replace(freedom=freedom, **tails)
    searched = dependence._replace(effective_size=len(even) / float(measures.design_effect[0]))
    warnings = tuple(_area_warnings(plain, shares))
    fit = fit._replace(measures=measures)
    return WeightedFit(fit, plain._replace(searched=searched), warnings, (_TARGET,), shares)


def _rates(pattern: Pattern) -> tuple[Pattern, Pattern]:
    """The marks over the mean exposure, and the linearised ratio. Both have its mean."""
    assert pattern.exposure is not None
    largest = pattern.exposure.max()
    relative = pattern.exposure / largest
    scaled = _marked(pattern, pattern.marks / (largest * relative.mean()))
    if relative.min() == 1:
        return scaled, scaled
    shares, ratio = relative / relative.sum(), scaled.marks.mean()
    residuals = scaled.marks - ratio * len(shares) * shares
    return scaled, _marked(pattern, _linearised(ratio, residuals, shares))


def _linearised(estimate: float, residuals: Floats, shares: Floats) -> Floats:
    """The jackknife's pseudo-values: a heavy point pulls the estimate, and so hides its own gap."""
    residuals = residuals * (1 - 1 / len(shares)) / np.maximum(1 - shares, 1e-9)
    return estimate + (residuals - residuals.mean())


def less_dependent(*fits: Fit) -> Fit:
    """The fit whose ranks show less dependence.

    Weights that vary smoothly make the ranks of skewed residuals drift, and dense points repeat
    the unweighted ranks. Dependence that matters to the weighted mean shows in both.
    """
    return max(fits, key=lambda fit: fit.dependence().effective_size)


def _even_survey(marks: Floats, shares: Floats, size: int) -> Floats:
    """Weighted quantiles: the sorted marks that `size` evenly spread points would have."""
    order = np.argsort(marks)
    places = np.searchsorted(np.cumsum(shares[order]), (np.arange(size) + 0.5) / size)
    even = marks[order[places]]
    if size < ENOUGH_POINTS or even[0] == even[-1]:  # Too few to show the tails by themselves.
        even[[0, -1]] = marks[order[[0, -1]]]
    return even


def mostly_zeros(pattern: Pattern) -> bool:
    return 2 * int(np.count_nonzero(pattern.marks)) < len(pattern)


def _marked(pattern: Pattern, marks: Floats) -> Pattern:
    """The same points with other marks and no exposure."""
    if not np.isfinite(marks).all():
        raise ValueError("the weighted marks overflow; use a larger unit for the marks")
    return with_marks(pattern, marks)


def marks_effect(fit: Fit) -> Floats:
    """The design effect of the marks themselves, and not of their ranks, in a fit of "auto"."""
    assert fit.measures
    return fit.sample.size * (fit.measures.error / fit.sample.deviation) ** 2


def _area_warnings(plain: Fit, shares: Floats) -> Iterator[Message]:
    """The warnings that these shares of the window earn; `plain` is the unweighted fit."""
    count = 1 + int(np.searchsorted(np.cumsum(np.sort(shares)[::-1]), 0.5))
    if count < ENOUGH_POINTS and count <= len(shares) / 10:
        yield Message(
            "few-cells",
            f"A few cells hold most of the weight: {count} of the {len(shares):,} points "
            f"{'stands' if count == 1 else 'stand'} for half of the window. Sample its empty "
            "parts, or pass a window that the points cover.",
        )
    # Small cells can rightly go with extreme marks only if nearby marks are alike.
    dependence, sample = plain.dependence(), plain.sample
    low, high = sample.sides.ordered[[sample.size // 10, -1 - sample.size // 10]]
    for side, tenth in (("low", sample.marks < low), ("high", sample.marks > high)):
        lost_weight = np.sum(shares.mean() - shares[tenth])
        noise = shares.std() * math.sqrt(tenth.sum() * sample.size / dependence.effective_size)
        if not dependence.where and lost_weight > 3 * noise + 1e-6:
            yield Message(
                "infill",
                f"Points crowd around {side} marks that their neighbours do not seem to share: "
                f"such marks get small cells, so the estimate may not be {side} enough. If points "
                "were added after the first marks were seen, use the first points alone.",
            )
    if sample.pattern.provenance.window_guessed:
        yield Message(
            "guessed-window",
            "The window was only guessed from the points, and the weights of the outer points "
            "depend on it. Pass the region that was surveyed as the window.",
        )
