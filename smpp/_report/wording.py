"""A result as a verdict, and its numbers as a reader wants them rounded."""

import datetime
import math

import numpy as np

from .._intervals.result import IntervalResult, warns

VERDICTS = {
    "usable": "Usable, with a caveat",
    "care": "Use with care",
    "unreliable": "Do not rely on it",
}
# The kinds of note that stand beside the verdict.
LEADING_NOTES = (
    "further-value", "assumption", "finite-variance", "capped", "already-capped", "cap-unused"
)  # fmt: skip


def verdict(result: IntervalResult) -> str:
    """A key of `VERDICTS`. After some kinds of warning, the stated level means nothing."""
    if warns(result, "no-mean", "few-points", "few-nonzero", "no-width"):
        return "unreliable"
    return "care" if result.warnings else "usable"


def figures(*values: float) -> list[str]:
    """An estimate and its ends, to about two digits of the nearer end's distance."""
    gaps = [abs(x - values[0]) for x in values if 0 < abs(x - values[0]) < math.inf]
    largest = max((abs(x) for x in values if math.isfinite(x)), default=0)
    step = min(*gaps, largest / 10 or 1, max(abs(values[0]), largest / 1000) or 1)
    places = 1 - math.floor(math.log10(step) + 1e-9)
    if places > 9 or largest >= 1e15:
        digits = min(places + math.floor(math.log10(largest)) + 1, 17)
        return [f"{x:.{digits}g}".replace("-", "−") for x in values]
    return [f"{round(x, places) + 0.0:,.{max(places, 0)}f}".replace("-", "−") for x in values]


def interval(estimate: float, low: float, high: float) -> str:
    """Such as "3.4 (2.9 to 5.1)", in which a line can break only before the bracket."""
    if math.isnan(estimate):
        return ""
    return "{} ({}\xa0to\xa0{})".format(*figures(estimate, low, high))


def number(value: float, digits: int = 4) -> str:
    """A value to a few digits, or whole if it is large."""
    whole = 10**digits - 1 <= abs(value) < 1e15
    return (f"{value:,.0f}" if whole else f"{value:,.{digits}g}").replace("-", "−")


def span(values: np.ndarray, dated: bool = False) -> str:
    """From the least value or date to the greatest."""
    ends = float(values.min()), float(values.max())
    if dated:
        form = "%Y-%m-%d %H:%M UTC" if ends[1] - ends[0] < 3 and ends[0] % 1 else "%Y-%m-%d"
        days = [datetime.datetime(1970, 1, 1) + datetime.timedelta(x) for x in ends]
        return " to ".join(day.strftime(form) for day in days)
    extra = math.log10(max(map(abs, ends)) / (ends[1] - ends[0])) if ends[1] > ends[0] else 0
    return " to ".join(number(x, 4 + max(int(extra), 0)) for x in ends)
