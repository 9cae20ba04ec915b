"""The intervals' inner steps, for notebooks that try them on very many samples."""

from collections.abc import Sequence

import numpy as np

from .._core.fields.field import StableField, expected_points, sample_many
from .._core.geometry.patterns import Pattern
from .._core.geometry.windows import Window
from .._core.studies.experiment import patterns as patterns_of
from .._core.support.checks import Floats
from .._intervals import methods
from .._intervals.auto import margin as auto
from .._intervals.auto.constants import TUNED, Constants
from .._intervals.auto.margin import Measures, margins
from .._intervals.diagnostics import diagnosis as diagnostics
from .._intervals.named import subsampled, t_intervals
from .._intervals.sample_statistics import SampleStatistics

__all__ = [
    "TUNED",
    "Constants",
    "Measures",
    "draw",
    "ends",
    "margins",
    "measure",
    "tail_alarm",
    "yardstick",
]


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


def yardstick(pattern: Pattern, tails: Sequence[float]) -> Floats:
    """The margins of version 0.1's default interval, against which "auto" is calibrated.

    Parameters
    ----------
    pattern
        Four points or more, with marks that vary.
    tails
        Chances with which each end is to miss.

    Returns
    -------
    ndarray
        For each chance, how far the ends lie below and above the mean.

    Examples
    --------
    >>> yardstick(Pattern(range(4), [1, 2, 3, 6]), [0.025, 0.05]).shape
    (2, 2)
    """
    sample = SampleStatistics(pattern)
    return sample.unit * np.array(list(map(t_intervals.yardstick(sample), tails)))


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
    sample = SampleStatistics(pattern)
    return diagnostics.tail_alarm(sample, effective_size, *sample.tail_index(effective_size))


def draw(
    field: StableField, window: Window, size: int, rng: np.random.Generator, intensity: float = 1
) -> list[Pattern]:
    """Many patterns as from `StableField.sample`, simulated together.

    Parameters
    ----------
    field, window, rng, intensity
        As for `StableField.sample`.
    size
        How many.

    Returns
    -------
    list of Pattern

    Examples
    --------
    >>> import smpp
    >>> len(draw(smpp.StableField(1.5), smpp.Box([0, 0], [5, 5]), 3, np.random.default_rng(0)))
    3
    """
    expected = expected_points(field, window, intensity)
    return list(patterns_of(window, *sample_many(field, window, expected, size, "lattice", rng)))


def ends(
    patterns: Sequence[Pattern], asked: Sequence[tuple[str, float]], alpha: float | None = None
) -> tuple[Floats, np.ndarray]:
    """`mean_interval`'s ends for several patterns, methods and levels, which share their work.

    Parameters
    ----------
    patterns
        With the same columns. Each has four points or more, and marks that vary.
    asked
        Pairs of a method and a two-sided level. The method "self-normalized, minimum volatility"
        takes the block ratio at which the ends change least with it.
    alpha
        For "known-alpha".

    Returns
    -------
    ends : ndarray
        For each pattern, a row (low, high) for each pair.
    warned : ndarray
        For each pattern, whether the diagnostics of "auto" give a warning.

    Examples
    --------
    >>> ends([Pattern(range(4), [1, 2, 3, 6])], [("auto", 0.9), ("tiles", 0.9)])[0].shape
    (1, 2, 2)
    """
    found, warned = np.empty((len(patterns), len(asked), 2)), np.empty(len(patterns), bool)
    defaults = methods.auto_fits([SampleStatistics(pattern) for pattern in patterns])
    for k, default in enumerate(defaults):
        fits = {"auto": default}
        for row, (method, level) in zip(found[k], asked, strict=True):
            sample, p = default.sample, (1 - level) / 2
            if method == "self-normalized, minimum volatility":
                fits[method] = methods.fit(sample, "self-normalized", p, _steadiest(sample, p))
            elif method not in fits or fits[method].blocks:
                fits[method] = methods.fit(sample, method, p, alpha=alpha)
            row[:] = fits[method].ends(p)
        warned[k] = bool(diagnostics.diagnose(default).warnings)
    return found, warned


def _steadiest(sample: SampleStatistics, p: float) -> float:
    found = subsampled.scan(sample, "self-normalized", None, p)
    with np.errstate(invalid="ignore"):
        spreads = np.lib.stride_tricks.sliding_window_view(found, 3, axis=0).std(axis=2)
    return sample.ladder[1 + int(np.argmin(np.nan_to_num(spreads.sum(axis=1), nan=np.inf)))]
