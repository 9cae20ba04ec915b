"""The default interval against each of the two things that a user may state about the tail."""

import contextlib

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from ..._core.support import checks
from ..._drawing import BLUE, RED, axes_or_new, labelled
from ..result import IntervalResult, asked_again, number_text

_BOUNDS = (1.1, 1.15, 1.25, 1.35, 1.5, 1.75, 2, 2.5, 3, 5)
_CAPS = 10


def tail_bound(result: IntervalResult, ax: Axes | None = None) -> Axes:
    """Draw the interval against the bound on the tail index, `min_tail_index`.

    Parameters
    ----------
    result : IntervalResult
        Of the method "auto": a mean, a difference or a total.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import smpp
    >>> result = smpp.mean_interval(smpp.Pattern(range(9), [1, 2, 6] * 3))
    >>> smpp.plots.tail_bound(result).get_ylabel()
    'mean of the marks'
    """
    stated = _stated_bound(result)
    bounds = sorted({*_BOUNDS, stated})
    answers = {x: asked_again(result, min_tail_index=x) for x in bounds}
    ax = _band(result, answers, stated, axes_or_new(ax))
    # An axis that is linear in 1/index gives room to the low bounds, where the interval changes.
    ax.set_xscale("function", functions=(_minus_reciprocal, _minus_reciprocal))
    ticks = [1.1, 1.25, 1.5, 2, 3, 5]
    ax.set_xticks(ticks, [f"{x:g}" for x in ticks])
    ax.legend(loc="best")
    return labelled(ax, "least tail index assumed (lower is heavier)", _question(result))


def cap(result: IntervalResult, ax: Axes | None = None) -> Axes:
    """Draw the capped mean and its interval against the cap, from the median to the largest mark.

    Parameters
    ----------
    result : IntervalResult
        Of the method "auto": a mean, a difference or a total, with or without a cap.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import smpp
    >>> result = smpp.mean_interval(smpp.Pattern(range(9), [1, 2, 6] * 3))
    >>> smpp.plots.cap(result).get_xlabel()
    'cap on each mark'
    """
    _stated_bound(result)
    marks = result.pattern.marks
    least, most = np.median(marks[marks > marks.min()]) if np.ptp(marks) else marks[0], marks.max()
    if result.cap is not None:
        least, most = min(least, result.cap), max(most, result.cap)
    is_wide = 0 < 20 * least < most
    caps = (np.geomspace if is_wide else np.linspace)(least, most, _CAPS).tolist()
    answers = {}
    for limit in sorted(caps if result.cap is None else [*caps, result.cap]):
        # In a difference, a low cap may leave one group's marks constant.
        with contextlib.suppress(ValueError):
            answers[limit] = asked_again(result, cap=limit)
    ax = _band(result, answers, result.cap, axes_or_new(ax))
    if is_wide:
        ax.set_xscale("log")
        ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    ax.xaxis.set_major_formatter(lambda x, _: number_text(x, 6))
    ax.legend(loc="upper left")
    return labelled(ax, "cap on each mark", f"{_question(asked_again(result, cap=None))}, capped")


def _question(result: IntervalResult) -> str:
    """The title that the result prints, as an axis's label."""
    title = result.summary()[0]
    return title[0].lower() + title[1:]


def _stated_bound(result: IntervalResult) -> float:
    checks.instance("result", result, IntervalResult, "the result of mean_interval")
    if result.min_tail_index is None:
        raise ValueError("this result assumes no bound on the tail; use mean_interval's 'auto'")
    return result.min_tail_index


def _band(
    result: IntervalResult, answers: dict[float, IntervalResult], stated: float | None, ax: Axes
) -> Axes:
    """Draw the `answers` as a band, and the result's own interval at the `stated` value."""
    x = list(answers)
    estimates = np.array([answer.estimate for answer in answers.values()])
    ends = np.array([answer.confidence_interval for answer in answers.values()])
    # A one-sided interval is drawn from the estimate to its finite end.
    low, high = np.where(np.isfinite(ends), ends, estimates[:, None]).T
    kind = "interval" if result.alternative == "two-sided" else "one-sided bound"
    label = f"{100 * result.confidence_level:g}% {kind}"
    ax.fill_between(x, low, high, color=BLUE, alpha=0.25, linewidth=0, label=label)
    ax.plot(x, estimates, color="black", linewidth=1, label="estimate")
    if stated is not None:
        k = x.index(stated)
        ax.plot([stated, stated], [low[k], high[k]], "_-", color=RED, label="this result")
    ax.margins(x=0.02)
    ax.yaxis.set_major_formatter(lambda y, _: number_text(y, 12))
    return ax


def _minus_reciprocal(x: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return -1 / x
