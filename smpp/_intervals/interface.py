"""`mean_interval`: check the arguments, apply a method, and say what is known against it."""

import math
from typing import Literal, get_args

from .._geometry.patterns import Pattern, require_sample
from .._subsampling.blocks import block_ratio_argument, known_alpha_argument, n_blocks_argument
from .._support import checks
from .._support.checks import Seed
from . import diagnostics, methods, subsampled
from .methods import Fit, Method
from .result import ConfidenceInterval, IntervalResult
from .survey import FEWEST_POINTS, Survey

Alternative = Literal["two-sided", "less", "greater"]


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
) -> IntervalResult:
    """A confidence interval for the mean of heavy-tailed, dependent marks.

    Parameters
    ----------
    alternative
        As in SciPy: "less" gives (−∞, high] and "greater" gives [low, ∞).
    method
        "auto" needs no tuning and allows for skew. It assumes stationary marks that have a mean
        and whose dependence is short against the window; its constants come from simulation.
        "known-alpha" is the paper's Method 1 (Remark 5) and needs `alpha` in (1, 2].
        "self-normalized" is its Method 2, the display after (17).
        "estimated-alpha" estimates Method 1's rate from blocks of several sizes (§4.2).
        "symmetric" takes quantiles of the absolute self-normalised root.
        "tiles" is Student's t on four tiles.
    block_ratio
        The paper's c in (0, 1), for the four methods with blocks. None chooses it from the data.
    n_blocks, rng
        As in `subsampling_distribution`. Without `n_blocks` the result is deterministic.

    Examples
    --------
    >>> import smpp
    >>> pattern = smpp.StableField(1.5, mean=10).sample(smpp.Box([0, 0], [30, 30]), rng=1)
    >>> low, high = smpp.mean_interval(pattern).confidence_interval
    >>> low < 10 < high
    True
    """
    level = checks.number("confidence_level", confidence_level, 0, 1)
    checks.choice("alternative", alternative, get_args(Alternative))
    checks.choice("method", method, methods.METHODS)
    c = None if block_ratio is None else block_ratio_argument(block_ratio)
    n_blocks, generator = n_blocks_argument(n_blocks), checks.generator(rng)
    if method == "known-alpha":
        alpha = known_alpha_argument(alpha)
    elif alpha is not None:
        checks.stability(alpha)
    require_sample(pattern, FEWEST_POINTS)

    survey = Survey(pattern)
    p = (1 - level) / 2 if alternative == "two-sided" else 1 - level
    fit = methods.fit(survey, method, p, c, alpha, n_blocks, generator)
    low, high = fit.ends(p)
    wanted = {"two-sided": [low, high], "less": [high], "greater": [low]}[alternative]
    return IntervalResult(
        estimate=survey.mean * survey.unit,
        confidence_interval=ConfidenceInterval(
            -math.inf if alternative == "less" else low,
            math.inf if alternative == "greater" else high,
        ),
        confidence_level=level,
        alternative=alternative,
        method=method,
        block_ratio=fit.block_ratio,
        alpha=fit.alpha,
        tail_index=survey.tail_index,
        effective_size=survey.effective_size,
        warnings=(
            *_about_the_method(fit, wanted),
            *diagnostics.warnings(survey),
            *pattern.provenance.warnings,
        ),
        notes=(*pattern.provenance.notes, *_unused(method, c, alpha, n_blocks)),
        pattern=pattern,
    )


def _about_the_method(fit: Fit, ends: list[float]) -> list[str]:
    found = list(fit.blocks.warnings) if fit.blocks else []
    if fit.blocks and not all(map(math.isfinite, ends)):
        flat = (fit.blocks.sizes > 0) & (fit.blocks.deviations == 0)
        found.append(
            f"The interval has an infinite end: {fit.blocks.shares[flat].sum():.1%} of the blocks "
            "have no spread (one point, or equal marks). Use a larger block_ratio."
        )
    if len(ends) == 2 and ends[0] == ends[1]:
        cause = "nearly all blocks are empty or alike" if fit.blocks else "the tiles' means agree"
        found.append(f"The interval has no width, because {cause}. Do not rely on it.")
    return found


def _unused(method: str, c: float | None, alpha: float | None, n_blocks: int | None) -> list[str]:
    given = {} if method in subsampled.METHODS else {"block_ratio": c, "n_blocks": n_blocks}
    given["alpha"] = None if method == "known-alpha" else alpha
    return [f"Method {method!r} does not use {name}." for name, value in given.items() if value]
