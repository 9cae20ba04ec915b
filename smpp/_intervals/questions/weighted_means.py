"""Weighted means: per unit of exposure, and over the window. docs/questions.md has the method.

Each is, to first order, the plain mean of *linearised* values, so a method applies to those.
"""

import copy
import math
from typing import Literal, NamedTuple

import numpy as np

from ..._core.geometry.patterns import Pattern, require_sample, subset
from ..._core.subsampling.intervals import FEWEST_POINTS
from ..._core.support.checks import Floats
from .. import methods
from ..auto import margin as auto
from ..auto import view_kernels
from ..batches import Batch
from ..diagnostics.diagnosis import ENOUGH_POINTS
from ..methods import Fit
from ..sample_statistics import SampleStatistics
from ..tails import Sides
from .area_warnings import area_warnings
from .area_weights import area_shares

Over = Literal["points", "window"]
_TARGET = (
    "Each point is weighted by the part of the window that is nearest to it. The target is the "
    "mean of the field behind the marks, which other windows would share, and not the average of "
    "this window alone."
)


class Weighed(NamedTuple):
    """A method applied to a mean that may be weighted."""

    fit: Fit  # Gives the estimate and the ends.
    examined: Fit  # Gives the diagnostics their marks.
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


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
    scaled, linearised = _rates(pattern := exposed(pattern))
    return scaled if _mostly_zeros(pattern) else linearised


def per_exposure(pattern: Pattern, method: str, p: float) -> Weighed:
    """Σ marks / Σ exposure, for a pattern whose every exposure is positive."""
    assert pattern.exposure is not None
    scaled, linearised = _rates(pattern)
    require_sample(linearised, FEWEST_POINTS)
    fit = methods.fit(SampleStatistics(linearised), method, p)
    if linearised is scaled:
        return Weighed(fit, fit)
    # A zero's residual is only its exposure, and would hide how few marks the mean rests on.
    zeros = _mostly_zeros(pattern)
    rates = scaled if zeros else _marked(pattern, pattern.marks / pattern.exposure)
    other = methods.fit(SampleStatistics(rates), method, p)
    if not (fit.measures and other.measures):
        return Weighed(fit, other if zeros else fit)
    own, marks, calmer = fit.measures, other.measures, other if zeros else _calmer(fit, other)
    assert calmer.measures
    seen, units = zeros & (marks.sides > 0), other.sample.unit / fit.sample.unit
    measures = own._replace(
        design_effect=calmer.measures.design_effect,
        cluster=calmer.measures.cluster,
        sides=np.where(seen, marks.sides, own.sides),
        reach=np.where(seen, marks.reach * units, own.reach),
        heaviness=np.where(seen, marks.heaviness, own.heaviness),
    )
    shown = (other if zeros else fit)._replace(searched=calmer.searched)
    return Weighed(_resting_on(measures, fit, pattern), shown)


def over_window(pattern: Pattern, p: float) -> Weighed:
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

    # The survey is worth no more than its weights allow (Kish), or than its dependence does.
    worth, dependence = 1 / float(shares @ shares), _calmer(fit, plain).dependence()
    even = _even_survey(marks, shares, max(round(worth), FEWEST_POINTS)) * (unit / fit.sample.unit)
    found = np.zeros((1, len(view_kernels.FOUND)))
    found[:, view_kernels.EFFECT] = effect = n * (fit.measures.error / fit.sample.deviation) ** 2
    found[:, view_kernels.RANKS] = np.minimum(effect, worth / dependence.effective_size)
    measures = auto.measure(Sides(even, Batch(np.array([len(even)]))), found)._replace(
        error=fit.measures.error,
        freedom=np.minimum(fit.measures.freedom, max(worth - 1, 1)),
        skew=fit.measures.skew,
    )
    searched = dependence._replace(effective_size=len(even) / float(measures.design_effect[0]))
    fit = _resting_on(measures, fit, pattern)
    return Weighed(fit, plain._replace(searched=searched), area_warnings(plain, shares), (_TARGET,))


def _rates(pattern: Pattern) -> tuple[Pattern, Pattern]:
    """The marks over the mean exposure, and the linearised ratio. Both have its mean."""
    assert pattern.exposure is not None
    relative = pattern.exposure / (largest := pattern.exposure.max())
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


def _calmer(*fits: Fit) -> Fit:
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


def _mostly_zeros(pattern: Pattern) -> bool:
    return 2 * int(np.count_nonzero(pattern.marks)) < len(pattern)


def _marked(pattern: Pattern, marks: Floats) -> Pattern:
    """The same points with other marks and no exposure."""
    if not np.isfinite(marks).all():
        raise ValueError("the weighted marks overflow; use a larger unit for the marks")
    marks.flags.writeable = False
    vars(other := copy.copy(pattern)).update(marks=marks, exposure=None)
    return other


def _resting_on(measures: auto.Measures, fit: Fit, pattern: Pattern) -> Fit:
    return fit._replace(
        margins=lambda p: tuple(auto.margins(measures, p)[:, 0]),
        measures=measures,
        floor=0.0 if pattern.marks.min() >= 0 else -math.inf,
    )
