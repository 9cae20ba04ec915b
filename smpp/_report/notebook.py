"""The steps of the notebook your_data."""

import html
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from .._core.geometry.patterns import Pattern
from .._intervals import mean_interval
from .._intervals.pictures.interval_bars import bars
from .._intervals.result import IntervalResult, target
from .data import Data
from .groups import causes, compared, finding
from .markup import bullets, display, grid, small_print
from .shared.style import panels
from .wording import (
    BAD,
    CARE,
    GOOD,
    figures,
    reasons,
    sentence,
    technical_notes,
    verdict,
    what_was_read,
)

_COLOURS = {GOOD: "#009E73", CARE: "#E69F00", BAD: "#D55E00"}
_RIVALS = {
    "four tiles": "tiles",
    "subsampling, symmetric": "symmetric",
    "subsampling, self-normalised": "self-normalized",
}


class Keeper(Protocol):
    """What shows and saves figures and tables, such as a notebook's `Run`."""

    def figure(self, name: str, figure: Figure) -> None: ...

    def table(self, name: str, table: pd.DataFrame) -> pd.DataFrame: ...


def opening(data: Data, result: IntervalResult) -> None:
    """Show the answer, how far to trust it, and what was read."""
    answer, (grade, meaning) = sentence(result), verdict(result)
    display(
        f"{answer}\n{grade}. {meaning}\n\n{result!r}",
        f'<p style="font-size:1.6em;line-height:1.3;font-weight:600">{html.escape(answer)}</p>',
        "<h2>How far to trust it</h2>",
        f'<div style="border-left:6px solid {_COLOURS[grade]};padding:0.1em 1em">',
        f"<p><strong>{grade}.</strong> {meaning}</p>{bullets(result.warnings)}</div>",
        bullets(reasons(result)),
        "<h2>What was read</h2>",
        grid([], what_was_read(data.pattern, data.source)),
        small_print("Technical notes", technical_notes(result)),
    )


def groups(data: Data, result: IntervalResult, run: Keeper) -> None:
    """Show each group's interval and its difference from the largest, if there are groups."""
    if not data.by:
        return
    table = run.table("groups", compared(result, data.labels))
    largest, own, gaps = table.group[0], table.iloc[:, 2:5], table.iloc[:, 5:8]
    rows = [
        [x.group, f"{x.rows:,}", _interval(a), _interval(b), x.trust]
        for x, a, b in zip(table.itertuples(), own.to_numpy(), gaps.to_numpy(), strict=True)
    ]
    heads = [data.by, "Rows", "Mean (interval)", f"Difference from {largest}", "Trust"]
    display(
        table.to_string(index=False),
        f"<h2>By {html.escape(data.by)}</h2><p>{html.escape(finding(table))}</p>",
        grid(heads, rows),
        f"<p>Each is a {100 * result.confidence_level:.12g}% interval on its own. They are not "
        "adjusted for multiplicity: among many groups, some will stand out by chance.</p>",
        small_print("Reasons for caution", causes(table)),
    )
    drawn = [x for x in (own, gaps) if x.notna().any(axis=None)]
    if drawn:
        size = dict(height=1 + 0.34 * len(table), sharey=True, squeeze=False)
        figure, (axes,) = panels(1, len(drawn), **size)
        labels = [target(result), f"difference from {largest}"]
        floors = [_floor(result.pattern), -np.inf]
        for ax, numbers, label, floor in zip(axes, drawn, labels, floors, strict=False):
            bars(list(numbers.set_axis(table.group).itertuples()), label, ax, (floor, np.inf))
        for ax in axes[1:]:
            ax.axvline(0, color="0.5", linewidth=0.8)
        run.figure("groups", figure)


def methods(result: IntervalResult, run: Keeper) -> None:
    """Show the interval beside the other methods that serve its question, and the usual one."""
    pattern, level = result.pattern, result.confidence_level
    rows = [("smpp", result.estimate, *result.confidence_interval)]
    for name, method in _RIVALS.items():
        options: Any = dict(confidence_level=level, method=method, over=result.over)
        try:
            rival = mean_interval(pattern, **options)
        except ValueError:  # The method cannot serve this question or this window.
            continue
        rows.append((name, rival.estimate, *rival.confidence_interval))
    name = "ordinary t, unweighted" if result.over == "window" else "ordinary t"
    values = pattern.marks
    if pattern.exposure is not None:
        ratio = values.sum() / pattern.exposure.sum()
        values = ratio + (values - ratio * pattern.exposure) / pattern.exposure.mean()
    low, high = stats.t.interval(level, len(values) - 1, values.mean(), stats.sem(values))
    rows.append((name, values.mean(), low, high))
    table = pd.DataFrame(rows, columns=["interval", "estimate", "low", "high"])
    run.table("intervals", table[["interval", "low", "high"]])
    figure, ax = panels(height=0.9 + 0.34 * len(rows))
    span = 3 * (rows[0][3] - rows[0][2])
    least = max(result.estimate - span, _floor(pattern))
    bars(rows, target(result), ax, (least, max(result.estimate + span, rows[-1][3])))
    run.figure("intervals", figure)
    texts = [[row[0], _interval(row[1:])] for row in rows]
    display(table.to_string(index=False), grid(["Method", "Estimate (interval)"], texts))


def _interval(numbers: Sequence[float]) -> str:
    return "" if np.isnan(numbers[0]) else "{} ({} to {})".format(*figures(*numbers))


def _floor(pattern: Pattern) -> float:
    """Where an axis for the mean must end."""
    return 0 if pattern.marks.min() >= 0 else -np.inf
