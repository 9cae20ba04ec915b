"""`mean_interval`: check the arguments, apply a method, and say what is known against it."""

import functools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, get_args

from .._core import Message, Pattern, Seed, checks, require_sample
from .._core.subsampling.blocks import block_ratio_argument, known_alpha_argument, n_blocks_argument
from .._core.subsampling.intervals import FEWEST_POINTS
from . import methods, sphere
from .auto.constants import MIN_TAIL_INDEX
from .diagnostics import assumption_notes
from .diagnostics.diagnosis import diagnose
from .methods import Fit, Method
from .named import named_methods
from .questions import capped_means, weighted_means
from .questions.weighted_means import Over
from .result import Alternative, IntervalResult, Question
from .sample_statistics import SampleStatistics

_RAISED = Message("raised-to-zero", "No mark is negative, so the lower end is raised to 0.")


def mean_interval(
    pattern: Pattern,
    *,
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    method: Method = "auto",
    block_ratio: float | None = None,
    alpha: float | None = None,
    n_blocks: int | None = None,
    rng: Seed = None,
    over: Over = "points",
    min_tail_index: float = MIN_TAIL_INDEX,
    cap: float | None = None,
) -> IntervalResult:
    """A confidence interval for the mean of heavy-tailed, dependent marks.

    Parameters
    ----------
    pattern : Pattern
        At least four points, at two places or more, with marks that vary. If it has an exposure,
        the target is Σ marks / Σ exposure, which "auto" and "tiles" serve.
    confidence_level : float, default 0.95
        In (0, 1).
    alternative : {"two-sided", "less", "greater"}
        As in SciPy: "less" gives (−∞, high] and "greater" gives [low, ∞).
    method : str, default "auto"
        "auto" looks for dependence in time, space or both, and allows for skew and for zeros.
        "known-alpha" is the paper's Method 1 (Remark 5) and needs `alpha`.
        "self-normalized" is its Method 2, the display after (17).
        "estimated-alpha" estimates Method 1's rate from blocks of several sizes (§4.2).
        "symmetric" takes quantiles of the absolute self-normalised root.
        "tiles" is Student's t on four tiles.
    block_ratio : float, optional
        The paper's c in (0, 1), for the four methods with blocks. None chooses it from the data.
    alpha : float, optional
        The index of stability in (1, 2], for "known-alpha".
    n_blocks : int, optional
        As in `subsampling_distribution`. Without it the result is deterministic.
    rng : int or numpy.random.Generator, optional
        Places the `n_blocks` blocks.
    over : {"points", "window"}
        "points" is the mean at a typical point. "window" is the mean of the field, however
        unevenly it was sampled: each point is weighted by its Voronoi cell. It needs "auto", and
        a pattern with no exposure.
    min_tail_index : float, default 1.25
        Above 1. "auto" assumes that no tail is heavier than a Pareto tail of this index, and
        narrows as it rises; 2 is the edge of a finite variance. Take it from what you know of the
        subject, never from this sample's `tail_index`: a sample without its extremes looks light.
    cap : float, optional
        The target becomes the mean of min(mark, cap), the insurer's limited expected value.
        "auto" then also uses that no unseen mark can exceed the cap.

    Returns
    -------
    IntervalResult
        The estimate and its `confidence_interval`, with `warnings` and `notes`.

    Notes
    -----
    Method 2's ends are μ̂ − σ̂·N^(−1/2)·L⁻¹(1 − p) and μ̂ − σ̂·N^(−1/2)·L⁻¹(p), with L the
    estimator (15) and p the chance of a miss on one side. Method 1 has N^(1/α − 1) for σ̂·N^(−1/2).

    "auto" assumes stationary marks that have a mean, and whose dependence is short against the
    window in some direction. Its constants come from simulation. Shifting, scaling or negating the
    marks does the same to the interval, with one exception: where no mark is negative, "auto"
    gives no negative end. docs/methods.md has its formula, and the sources of its parts.

    References
    ----------
    McElroy and Politis (2007), Ann. Statist. 35(1), 393–419, doi:10.1214/009053606000001163.
    Conley (1999), J. Econometrics 92(1), 1–45, for the standard error of "auto".
    Hill (1975), Ann. Statist. 3(5), 1163–1174, for its estimate of the tail.

    Examples
    --------
    >>> import smpp
    >>> pattern = smpp.StableField(1.5, mean=10).sample(smpp.Box([0, 0], [30, 30]), rng=1)
    >>> low, high = smpp.mean_interval(pattern).confidence_interval
    >>> low < 10 < high
    True
    >>> smpp.mean_interval(pattern, cap=20).confidence_interval.high < high
    True
    """
    question = Question(confidence_level, alternative, min_tail_index, cap).checked(pattern=pattern)
    checks.choice("method", method, methods.METHODS)
    checks.choice("over", over, get_args(Over))
    c = None if block_ratio is None else block_ratio_argument(block_ratio)
    n_blocks, generator = n_blocks_argument(n_blocks), checks.generator(rng)
    if method == "known-alpha":
        alpha = known_alpha_argument(alpha)
    elif alpha is not None:
        checks.stability(alpha)
    result, _ = answer(pattern, question, over, method, c, alpha, n_blocks, generator)
    return replace(result, notes=(*result.notes, *_unused(method, question, c, alpha, n_blocks)))


def answer(
    pattern: Pattern, question: Question, over: Over = "points", method: str = "auto", *options: Any
) -> tuple[IntervalResult, Fit]:
    """`mean_interval` for checked arguments, and its fit. The `options` go to `methods.fit`."""
    level, alternative, min_tail_index, cap = question
    weighted_means.require_served(pattern, over, method)
    uncapped = weighted_means.exposed(pattern)
    used = capped_means.capped(uncapped, cap)
    require_interval(used, level)
    p = question.p
    if over == "window":
        weighted = weighted_means.over_window(used, p)
    elif used.exposure is not None:
        weighted = weighted_means.per_exposure(used, method, p)
    else:
        plain = methods.fit(SampleStatistics(used), method, p, *options)
        weighted = weighted_means.WeightedFit(plain, plain)
    estimate = weighted.fit.sample.mean * weighted.fit.sample.unit
    fit = weighted.fit._replace(min_tail_index=min_tail_index)
    if cap is not None and method == "auto":
        fit = fit._replace(cap=capped_means.bound_from(cap, uncapped, estimate, weighted.shares))
    low, high = fit.ends(p)
    wanted = {"two-sided": [low, high], "less": [high], "greater": [low]}[alternative]

    assumed = min_tail_index if method == "auto" else None
    evenly_weighted = over == "points" and used.exposure is None
    diagnosis = diagnose(weighted.examined, evenly_weighted, assumed or MIN_TAIL_INDEX)
    diagnosis = capped_means.revised(diagnosis, uncapped, cap, fit, p)
    warnings = [*_about_the_method(fit, wanted), *diagnosis.warnings, *weighted.warnings]
    notes = [*weighted.notes, *diagnosis.notes]
    if method == "auto" and 0 in wanted and used.marks.min() >= 0:
        notes.append(_RAISED)
    repeat = functools.partial(mean_interval, pattern, over=over, **question._asdict())
    result = IntervalResult(
        estimate=estimate,
        confidence_interval=question.interval(low, high),
        confidence_level=level,
        alternative=alternative,
        method=method,
        block_ratio=fit.block_ratio,
        alpha=fit.alpha,
        tail_index=diagnosis.tail_index,
        effective_size=diagnosis.effective_size,
        warnings=(*warnings, *pattern.provenance.warnings),
        notes=(*notes, *pattern.provenance.notes),
        pattern=pattern,
        over=over,
        min_tail_index=assumed,
        cap=cap,
        _repeat=repeat,
    )
    unseen = assumption_notes.about_the_unseen(result, fit, question)
    return replace(result, notes=(*unseen, *result.notes)), fit


def require_interval(pattern: Pattern, level: float) -> None:
    """Refuse a pattern that allows no interval, and say what can still be concluded from it."""
    if len(pattern) >= FEWEST_POINTS and not pattern.marks.any():
        share = -math.expm1(math.log1p(-level) / len(pattern))
        raise ValueError(
            f"the marks are constant: all {len(pattern):,} are zero, so nothing shows how large "
            "another value could be, and the mean has no upper bound. If the marks are "
            f"independent, at most {100 * share:.2g}% of such marks are not zero, with "
            f"{100 * level:.12g}% confidence; multiply that by the largest possible value to bound "
            "the mean"
        )
    require_sample(pattern, FEWEST_POINTS)
    if sphere.one_place(pattern):
        raise ValueError(
            f"too few locations: all {len(pattern):,} points lie at {pattern.points[0].tolist()}"
        )


def _about_the_method(fit: Fit, ends: list[float]) -> Iterator[str]:
    if fit.blocks:
        yield from fit.blocks.warnings
    if fit.blocks and not all(map(math.isfinite, ends)):
        flat = (fit.blocks.sizes > 0) & (fit.blocks.deviations == 0)
        yield Message(
            "infinite-end",
            f"The interval has an infinite end: {fit.blocks.shares[flat].sum():.1%} of the blocks "
            "have no spread (one point, or equal marks). Use a larger block_ratio.",
        )
    if len(ends) == 2 and ends[0] == ends[1]:
        cause = "nearly all blocks are empty or alike" if fit.blocks else "the tiles' means agree"
        yield Message("no-width", f"The interval has no width, because {cause}. Do not rely on it.")


def _unused(
    method: str, question: Question, c: float | None, alpha: float | None, n_blocks: int | None
) -> list[str]:
    has_blocks, is_auto = method in named_methods.WITH_BLOCKS, method == "auto"
    is_unused = {
        "block_ratio": c and not has_blocks,
        "n_blocks": n_blocks and not has_blocks,
        "alpha": alpha and method != "known-alpha",
        "min_tail_index": question.min_tail_index != MIN_TAIL_INDEX and not is_auto,
    }
    names = [name for name in is_unused if is_unused[name]]
    if question.cap is not None and not is_auto:
        names.append("the cap as a bound on unseen marks; it only caps those seen")
    return [Message("unused-argument", f"Method {method!r} does not use {x}.") for x in names]
