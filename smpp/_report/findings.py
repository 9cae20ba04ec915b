"""All that a report computes beyond its main interval. Each part waits until it is asked for."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from .._core import Pattern, subset
from .._core.subsampling.intervals import FEWEST_POINTS
from .._intervals import difference_interval, mean_interval, slope_interval, total_interval
from .._intervals.auto.constants import MIN_TAIL_INDEX
from .._intervals.questions.capped_means import capped
from .._intervals.questions.total import DAYS
from .._intervals.result import IntervalResult, asked_again, kind, target, warns
from .._reading.column_names import words
from .data import Data
from .wording import VERDICTS, verdict

_TAIL_BOUNDS = (1.1, 1.25, 1.5, 2, 3)
# The total is given for the first period that the record is long enough for, in days.
_PERIODS = {"year": 335, "month": 90, "day": 3}
_RIVALS = {
    "four tiles": "tiles",
    "subsampling, symmetric": "symmetric",
    "subsampling, self-normalised": "self-normalized",
}
GROUP_NUMBERS = ["estimate", "low", "high", "difference", "difference low", "difference high"]


@dataclass(frozen=True)
class Findings:
    """The file's data, and the two-sided interval for their mean."""

    data: Data
    result: IntervalResult

    @cached_property
    def capped_means(self) -> list[IntervalResult]:
        """Where the mean may not exist, the means at round caps, if they narrow the answer."""
        if not warns(self.result, "no-mean"):
            return []
        marks = self.result.pattern.marks
        positive = np.sort(marks[marks > 0])[::-1]
        # About 10%, 2% and 0.4% of the positive marks exceed the caps, and always a few do.
        ranks = [max(len(positive) // one_in, 3) for one_in in (10, 50, 250)]
        caps = {float(f"{positive[rank]:.1g}") for rank in ranks if rank < len(positive)}
        means = [asked_again(self.result, cap=cap) for cap in sorted(caps) if cap > marks.min()]
        high = self.result.confidence_interval.high
        return [
            x for x in means if verdict(x) != "unreliable" and x.confidence_interval.high < high
        ]

    @property
    def cap(self) -> float | None:
        """The cap for the total and the trends: the user's, or else the middle round one."""
        means = self.capped_means or [self.result]
        return means[len(means) // 2].cap

    def lower_bound(self, result: IntervalResult) -> float | None:
        """What stands in for a mean's or a total's interval where the mean may not exist.

        A cap only lowers a mean, so the lower ends with and without it are both bounds. Each fails
        with half the chance that the level allows, so the higher of them keeps the level.
        """
        if not self.capped_means:
            return None
        both = [result if x == result.cap else asked_again(result, cap=x) for x in (None, self.cap)]
        return max(x.confidence_interval.low for x in both)

    @cached_property
    def tail_bounds(self) -> list[IntervalResult]:
        """The interval under several bounds on the tail index, the user's among them."""
        own = self.result.min_tail_index
        bounds = sorted({*_TAIL_BOUNDS, own}) if own else []
        return [
            self.result if x == own else asked_again(self.result, min_tail_index=x) for x in bounds
        ]

    @cached_property
    def over_time(self) -> dict[str, Any]:
        """With dates, the total per period and the trends. A refusal is kept as its reason."""
        result, pattern = self.result, self.result.pattern
        axis, days = _time_axis(pattern)
        period = next((name for name, least in _PERIODS.items() if days >= least), None)
        if period is None or result.over == "window":
            return {}
        in_percent = bool(pattern.marks.min() >= 0)
        link: Any = "log" if in_percent else "identity"
        found: dict[str, Any] = dict(per=period, days=days, in_percent=in_percent, trends={})
        per: Any = period if pattern.provenance.dated[axis] else 1
        level: Any = dict(confidence_level=result.confidence_level)
        bound = result.min_tail_index or MIN_TAIL_INDEX
        try:
            total = total_interval(pattern, per=per, cap=self.cap, min_tail_index=bound, **level)
            found |= {"total": total, "lower_bound": self.lower_bound(total)}
            series = {"total": (total.sums, 0), "mean": (capped(pattern, self.cap), axis)}
            for name, (values, time) in series.items():
                slope = slope_interval(values, time, link=link, **level)
                if not warns(slope, "few-points", "few-nonzero"):
                    found["trends"][name] = slope, _change(slope, period, in_percent)
        except ValueError as error:
            found["refusal"] = str(error)
        return found

    @cached_property
    def groups(self) -> pd.DataFrame:
        """Each group's interval, and its difference from the largest group."""
        return _compared(self.result, self.data.labels)

    @cached_property
    def methods(self) -> pd.DataFrame:
        """The interval, those of the other methods that serve its question, and Student's."""
        result, level = self.result, self.result.confidence_level
        pattern = capped(result.pattern, result.cap)
        rows = [("smpp", result.estimate, *result.confidence_interval)]
        for name, method in _RIVALS.items():
            asked: Any = dict(confidence_level=level, method=method, over=result.over)
            try:
                rival = mean_interval(pattern, **asked)
            except ValueError:  # The method cannot serve this question or this window.
                continue
            rows.append((name, rival.estimate, *rival.confidence_interval))
        values = pattern.marks
        if pattern.exposure is not None:
            ratio = values.sum() / pattern.exposure.sum()
            values = ratio + (values - ratio * pattern.exposure) / pattern.exposure.mean()
        mean, error = values.mean(), values.std(ddof=1) / math.sqrt(len(values))
        margin = special.stdtrit(len(values) - 1, (1 + level) / 2) * error
        name = "ordinary t, unweighted" if result.over == "window" else "ordinary t"
        rows.append((name, mean, mean - margin, mean + margin))
        return pd.DataFrame(rows, columns=["interval", "estimate", "low", "high"])

    def record(self) -> dict[str, Any]:
        """For scripts, as docs/report.md describes it."""
        result, time = self.result, self.over_time
        total = None
        if "total" in time:
            total = _recorded(time["total"]) | {x: time[x] for x in ("per", "lower_bound")}
        trends = {
            name: _recorded(slope, *change) | {"per": time["per"], "in_percent": time["in_percent"]}
            for name, (slope, change) in time.get("trends", {}).items()
        }
        groups = self.groups.rename(columns=lambda name: name.replace(" ", "_"))
        return {
            "source": self.data.source,
            "rows": len(result.pattern),
            "left_out": [{"why": x, "rows": n} for x, n in result.pattern.provenance.omitted],
            "target": target(result),
            "confidence_level": result.confidence_level,
            "mean": _recorded(result) | {"lower_bound": self.lower_bound(result)},
            "capped_means": [_recorded(x) for x in self.capped_means],
            "tail_bounds": [_recorded(x) for x in self.tail_bounds],
            "total": total,
            "trends": trends,
            "groups": groups.replace([math.nan, math.inf, -math.inf], None).to_dict("records"),
        }


def _time_axis(pattern: Pattern) -> tuple[int, float]:
    """The axis of dates, or a lone one of calendar years, and its length in days; else 0 days."""
    about, (lower, upper) = pattern.provenance, pattern.window.bounds
    if any(about.dated):
        axis = about.dated.index(True)
        return axis, upper[axis] - lower[axis]
    is_year = len(about.coords) == 1 and "year" in words(about.coords[0])
    return 0, (upper[0] - lower[0]) * DAYS["year"] if is_year and 1500 < lower[0] < 2200 else 0


def _change(slope: IntervalResult, period: str, in_percent: bool) -> np.ndarray:
    """A yearly slope and its two ends, as the change in one period."""
    change = np.array([slope.estimate, *slope.confidence_interval]) * DAYS[period] / DAYS["year"]
    with np.errstate(over="ignore"):
        return 100 * np.expm1(change) if in_percent else change


def _recorded(result: IntervalResult, *converted: float) -> dict[str, Any]:
    """A result, perhaps with its three numbers in other units. JSON has no infinity."""
    numbers = converted or (result.estimate, *result.confidence_interval)
    estimate, low, high = (float(x) if math.isfinite(x) else None for x in numbers)
    return {
        "estimate": estimate,
        "low": low,
        "high": high,
        "cap": result.cap,
        "min_tail_index": result.min_tail_index,
        "verdict": verdict(result),
        "warnings": [{"kind": kind(x), "text": x} for x in result.warnings],
        "notes": [{"kind": kind(x), "text": x} for x in result.notes],
    }


def _compared(result: IntervalResult, labels: np.ndarray) -> pd.DataFrame:
    """A row for each label, from the most points to the fewest. `trust` says why one is empty."""
    names, counts = np.unique(labels, return_counts=True)
    asked = ("confidence_level", "over", "min_tail_index", "cap")
    options = {name: getattr(result, name) for name in asked}
    rows: list[list[Any]] = []
    largest = None
    for k in np.argsort(-counts, kind="stable"):
        group, numbers = subset(result.pattern, labels == names[k]), [math.nan] * len(GROUP_NUMBERS)
        try:
            if largest:
                gap = difference_interval(group, largest, **options)
                own, numbers[3:] = gap.first, [gap.estimate, *gap.confidence_interval]
            else:
                own = mean_interval(group, **options)
                largest = None if rows else group
        except ValueError as error:
            why = str(error).removeprefix("in the first pattern, ")
            trust = "Too small for an interval" if len(group) < FEWEST_POINTS else "No interval"
            causes = [] if len(group) < FEWEST_POINTS else [_headline(why).capitalize()]
        else:
            numbers[:3], trust = [own.estimate, *own.confidence_interval], VERDICTS[verdict(own)]
            causes = [_headline(x) for x in own.warnings if x not in group.provenance.warnings]
        rows.append([str(names[k]) or "(blank)", len(group), *numbers, trust, "; ".join(causes)])
    return pd.DataFrame(rows, columns=["group", "rows", *GROUP_NUMBERS, "trust", "why"])


def causes(table: pd.DataFrame) -> list[str]:
    """Each cause for distrust once, with the groups that have it."""
    pairs = table.assign(why=table.why.str.split("; ")).explode("why").query("why != ''")
    return [f"{why}: {', '.join(x.group)}." for why, x in pairs.groupby("why", sort=False)]


def _headline(text: str) -> str:
    """A message's first clause."""
    return text.partition(":")[0].partition(";")[0].partition(", ")[0]
