"""A result in the words of someone who is not a statistician."""

import datetime
import math

import numpy as np

from .._core.geometry.patterns import Pattern
from .._core.geometry.windows import Box
from .._intervals.result import IntervalResult, target

GOOD, CARE, BAD = "No warning signs", "Use with care", "Do not rely on it"
# The kinds of warning after which the stated level means nothing.
_GRAVE = {"no-mean", "few-points", "few-nonzero", "no-width"}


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


def sentence(result: IntervalResult) -> str:
    """The answer."""
    estimate, low, high = figures(result.estimate, *result.confidence_interval)
    return (
        f"The {target(result)} is estimated at {estimate}, with a "
        f"{100 * result.confidence_level:.12g}% confidence interval of {low} to {high}."
    )


def _kinds(result: IntervalResult) -> set[str]:
    return {getattr(warning, "kind", "") for warning in result.warnings}


def verdict(result: IntervalResult) -> tuple[str, str]:
    """One of three grades, and what it means."""
    if _kinds(result) & _GRAVE:
        return BAD, "These data cannot support the interval, and the true figure may lie far off."
    if result.warnings:
        return CARE, "The interval allows for large and clustered values, but not for all of this:"
    return GOOD, (
        "The interval allows for rare large values and for clustering, and the data passed every "
        "check. It assumes steady conditions, and cannot foresee a new kind of extreme."
    )


def reasons(result: IntervalResult) -> list[str]:
    """What the tail and the dependence mean for the interval, unless a warning has said it."""
    size, worth, index = len(result.pattern), result.effective_size, result.tail_index
    if _kinds(result) & {*_GRAVE, "heavy-tail"}:
        found = []
    elif index.low >= 2:
        found = ["Extreme values are mild: there is no sign of a heavy tail."]
    elif index.estimate >= 4:
        found = ["There are too few extreme values to tell how heavy their tail is."]
    else:
        found = [
            f"The tail of extreme values is {'' if index.estimate < 2 else 'moderately '}heavy, "
            f"with an index of roughly {index.estimate:.2g}. Lower is heavier, and below 2 the "
            "usual error bars fail."
        ]
    below, above = np.abs(np.subtract(result.confidence_interval, result.estimate))
    if max(below, above) > 2 * min(below, above):
        side = "above" if above > below else "below"
        found.append(
            f"The interval reaches farther {side} the estimate, since a sample of this size can "
            "easily miss the rare extremes on that side."
        )
    if worth > size / 1.5:
        return [*found, "Nearby rows show little sign of being alike."]
    cause = "Nearby rows are alike, so"
    if result.over == "window":
        cause = "With their unequal weights, and any likeness between neighbours,"
    rounded = float(f"{worth:.2g}")
    return [*found, f"{cause} the {size:,} rows are worth about {rounded:,.0f} independent ones."]


def what_was_read(pattern: Pattern, source: str) -> list[tuple[str, str]]:
    """What was read, as (label, text) rows."""
    about, marks = pattern.provenance, pattern.marks
    left_out = "; ".join(f"{count:,} left out ({why})" for why, count in about.omitted)
    rows = [("Source", source), ("Rows", f"{len(pattern):,} used; {left_out or 'none left out'}")]
    rows.append((about.mark, f"{_span(marks, False)}; median {_number(np.median(marks))}"))
    if about.exposure and pattern.exposure is not None:
        rows.append((about.exposure, f"{_number(pattern.exposure.sum())} in all (the exposure)"))
    axes = list(zip(about.coords, about.dated, strict=True))
    rows += [(x, _span(pattern.points[:, k], dated)) for k, (x, dated) in enumerate(axes)]
    bounds = np.array(pattern.window.bounds)
    if not isinstance(pattern.window, Box):
        given = f"a region within {_within(axes, bounds)}"
        guessed = "not given; the outline of the points is used"
    else:
        given, guessed = _within(axes, bounds), "not given; the range of the rows is used"
    return [*rows, ("Window", guessed if about.window_guessed else given)]


def _within(axes: list[tuple[str, bool]], bounds: np.ndarray) -> str:
    return ", ".join(f"{x} {_span(bounds[:, k], dated)}" for k, (x, dated) in enumerate(axes))


def _span(values: np.ndarray, dated: bool) -> str:
    ends = float(values.min()), float(values.max())
    if dated:
        form = "%Y-%m-%d %H:%M UTC" if ends[1] - ends[0] < 3 and ends[0] % 1 else "%Y-%m-%d"
        days = [datetime.datetime(1970, 1, 1) + datetime.timedelta(x) for x in ends]
        return " to ".join(day.strftime(form) for day in days)
    extra = math.log10(max(map(abs, ends)) / (ends[1] - ends[0])) if ends[1] > ends[0] else 0
    return " to ".join(_number(x, 4 + max(int(extra), 0)) for x in ends)


def _number(value: float, digits: int = 4) -> str:
    whole = 10**digits - 1 <= abs(value) < 1e15
    return (f"{value:,.0f}" if whole else f"{value:,.{digits}g}").replace("-", "−")


def technical_notes(result: IntervalResult) -> list[str]:
    """The notes, less the one on a guessed window, which `what_was_read` gives."""
    return [note for note in result.notes if getattr(note, "kind", "") != "window-guessed"]
