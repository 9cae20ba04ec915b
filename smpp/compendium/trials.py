"""The intervals' inner steps, for notebooks that try them on very many samples."""

from collections.abc import Iterable, Sequence

import numpy as np

from .._geometry.patterns import Pattern
from .._intervals import auto, diagnostics, methods
from .._intervals.auto import Measures, margins
from .._intervals.constants import TUNED, Constants
from .._intervals.survey import Survey
from .._support.checks import Floats

__all__ = ["TUNED", "Constants", "Measures", "ends", "margins", "measure", "tail_alarm"]


def measure(
    patterns: Sequence[Pattern], variants: Sequence[Constants] = (TUNED,)
) -> list[Measures]:
    """What "auto" would rest on with each set of constants; `margins` makes an interval of it.

    Parameters
    ----------
    patterns
        Of one dimension, and not in degrees. Each has four points or more, and marks that vary.
    variants
        Sets of constants, of which the first four matter here.

    Returns
    -------
    list of Measures
        For each variant, arrays whose last axis runs over the patterns.

    Examples
    --------
    >>> measure([Pattern(range(4), [1, 2, 3, 6])])[0].mean.tolist()
    [3.0]
    """
    counts = np.array([len(pattern) for pattern in patterns])
    marks = np.concatenate([pattern.marks for pattern in patterns])
    if not auto.varied(marks, counts).all():
        raise ValueError("each pattern needs four points or more, and marks that vary")
    points = np.concatenate([pattern.points for pattern in patterns])
    return auto.measure_each(points, marks, counts, variants)


def tail_alarm(pattern: Pattern, effective_size: float) -> float:
    """The cautious estimate of 1/α that earns a warning where it exceeds `Constants.alarm`.

    Parameters
    ----------
    pattern, effective_size
        The sample, and how many independent marks it is worth.

    Returns
    -------
    float

    Examples
    --------
    >>> tail_alarm(Pattern(range(1000), np.arange(1000.0)), 1000) < TUNED.alarm
    True
    """
    survey = Survey(pattern)
    return diagnostics.tail_alarm(survey, effective_size, *survey.tail_index(effective_size))


def ends(
    pattern: Pattern, asked: Iterable[tuple[str, float]], alpha: float | None = None
) -> tuple[Floats, bool]:
    """`mean_interval`'s ends for several methods and levels, which share their work.

    Parameters
    ----------
    pattern
        Four points or more, with marks that vary.
    asked
        Pairs of a method and a two-sided level.
    alpha
        For "known-alpha".

    Returns
    -------
    ends : ndarray
        A row (low, high) for each pair.
    warned : bool
        Whether the diagnostics of the first method give a warning.

    Examples
    --------
    >>> ends(Pattern(range(4), [1, 2, 3, 6]), [("auto", 0.9), ("tiles", 0.9)])[0].shape
    (2, 2)
    """
    survey, rows = Survey(pattern), []
    fits: dict[str, methods.Fit] = {}
    for method, level in asked:
        if method not in fits or fits[method].blocks:
            fits[method] = methods.fit(survey, method, (1 - level) / 2, alpha=alpha)
        rows.append(fits[method].ends((1 - level) / 2))
    return np.array(rows), bool(diagnostics.diagnose(next(iter(fits.values()))).warnings)
