"""The steps of the notebook your_data. docs/report.md describes the report that they make."""

import html
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._core.geometry.patterns import Pattern
from .._core.geometry.windows import Box
from .._intervals import mean_interval
from .._intervals.pictures.interval_bars import bars
from .._intervals.result import IntervalResult, target
from .._reading import read_groups
from ..compendium._conveniences import fiji_earthquakes, t_interval
from ..compendium._run import Run
from .data import column, coordinates, header, spellings
from .groups import MOST_GROUPS, causes, compared, finding
from .markup import bullets, display, grid, small_print
from .style import panels
from .typed_values import flag, listed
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

__all__ = ["Data", "groups", "methods", "opening", "read"]

_COLOURS = {GOOD: "#009E73", CARE: "#E69F00", BAD: "#D55E00"}
_RIVALS = {
    "four tiles": "tiles",
    "subsampling, symmetric": "symmetric",
    "subsampling, self-normalised": "self-normalized",
}


class Data(NamedTuple):
    """A pattern, where it came from, and the name and labels of the column that groups it.

    Attributes
    ----------
    pattern : Pattern
    source, by : str
    labels : ndarray
        One for each point, if `by` names a column.

    Examples
    --------
    >>> read("", "", "").by
    ''
    """

    pattern: Pattern
    source: str
    by: str = ""
    labels: np.ndarray = np.empty(0, str)


def read(path: Any, coords: Any, mark: Any, **options: Any) -> Data:
    """`read_pattern` for parameters as a command line passes them.

    Parameters
    ----------
    path, coords, mark
        All three "" gives the earthquakes near Fiji. `coords` may be text such as "x,y".
    **options
        `by` names a column of groups; the rest are `read_pattern`'s. "" means not given.

    Returns
    -------
    Data

    Examples
    --------
    >>> len(read("", "", "").pattern)
    1000
    """
    given = {name: value for name, value in options.items() if value not in ("", None)}
    if len({value == "" for value in (path, coords, mark)}) > 1:
        raise ValueError(
            "path, coords and mark go together: -p path FILE -p coords x,y -p mark NAME"
        )
    if path == "":
        if needy := [x for x in ("exposure", "by", "missing_codes") if x in given]:
            raise ValueError(f"{needy[0]} needs a file of your own: give path, coords and mark")
        source = "an example: R's earthquakes near Fiji, with energy 1 at magnitude 4"
        return Data(fiji_earthquakes(), source)

    path = str(path)
    named = {"mark": mark} | {x: given.pop(x) for x in ("exposure", "by") if x in given}
    lists = {"missing_codes": listed(given.pop("missing_codes", []))}
    settings: dict[str, Any] = {name: str(value) for name, value in given.items()}
    hints = [x for names in (named.values(), *spellings(coords)) for x in names]
    cells = header(path, hints, encoding=settings.get("encoding"), sheet=settings.get("sheet"))
    settings |= {"by": None} | {x: column(x, value, cells) for x, value in named.items()}
    settings |= lists | {"dayfirst": flag("dayfirst", given.get("dayfirst", ""))}
    settings["coords"] = coordinates(coords, cells)
    settings["window"] = _window(given.get("window"))
    pattern, labels = read_groups(path, **settings)
    if (count := len(np.unique(labels))) > MOST_GROUPS:
        raise ValueError(
            f"column {settings['by']!r} has {count:,} different values, and a report compares at "
            f"most {MOST_GROUPS} groups"
        )
    return Data(pattern, Path(path).name, settings["by"] or "", labels)


def opening(data: Data, result: IntervalResult) -> None:
    """Show the answer, how far to trust it, and what was read.

    Parameters
    ----------
    data : Data
        From `read`.
    result : IntervalResult
        Two-sided, from `mean_interval`.

    Examples
    --------
    >>> data = read("", "", "")
    >>> opening(data, mean_interval(data.pattern))  # doctest: +ELLIPSIS
    {...The mean of energy is estimated at ...
    """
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


def groups(data: Data, result: IntervalResult, run: Run) -> None:
    """Show each group's interval and its difference from the largest, if there are groups.

    Parameters
    ----------
    data : Data
        From `read`.
    result : IntervalResult
        Two-sided, from `mean_interval`.
    run : Run
        Shows and saves the figure and the table.

    Examples
    --------
    >>> data = read("", "", "")
    >>> groups(data, mean_interval(data.pattern), Run("example", ""))
    """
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


def methods(result: IntervalResult, run: Run) -> None:
    """Show the interval beside the other methods that serve its question, and the usual one.

    Parameters
    ----------
    result : IntervalResult
        Two-sided, from `mean_interval`.
    run : Run
        Shows and saves the figure and the table.

    Examples
    --------
    >>> data = read("", "", "")
    >>> methods(mean_interval(data.pattern), Run("example", ""))  # doctest: +ELLIPSIS
    <...ordinary t...
    """
    pattern, level = result.pattern, result.confidence_level
    rows = [("smpp", result.estimate, *result.confidence_interval)]
    for name, method in _RIVALS.items():
        options: Any = dict(confidence_level=level, method=method, over=result.over)
        try:
            rival = mean_interval(pattern, **options)
        except ValueError:  # The method cannot serve this question or this window.
            continue
        rows.append((name, rival.estimate, *rival.confidence_interval))
    name, values = "ordinary t" + ", unweighted" * (result.over == "window"), pattern.marks
    if pattern.exposure is not None:
        ratio = values.sum() / pattern.exposure.sum()
        values = ratio + (values - ratio * pattern.exposure) / pattern.exposure.mean()
    rows.append((name, values.mean(), *t_interval(values, level)))
    table = pd.DataFrame(rows, columns=["interval", "estimate", "low", "high"])
    run.table("intervals", table[["interval", "low", "high"]])
    figure, ax = panels(height=0.9 + 0.34 * len(rows))
    reach = 3 * (rows[0][3] - rows[0][2])
    least = max(result.estimate - reach, _floor(pattern))
    bars(rows, target(result), ax, (least, max(result.estimate + reach, rows[-1][3])))
    run.figure("intervals", figure)
    texts = [[row[0], _interval(row[1:])] for row in rows]
    display(table.to_string(index=False), grid(["Method", "Estimate (interval)"], texts))


def _window(value: Any) -> Any:
    """Two ends, the two corners of a box, or else a path or "hull"."""
    if value is None:
        return None
    dim, odd = divmod(len(ends := listed(value)), 2)
    if odd or Path(str(value)).expanduser().is_file() or Path(str(value)).suffix.endswith("json"):
        return str(value)
    return ends if dim == 1 else Box(ends[:dim], ends[dim:])


def _interval(numbers: Sequence[float]) -> str:
    return "" if np.isnan(numbers[0]) else "{} ({} to {})".format(*figures(*numbers))


def _floor(pattern: Pattern) -> float:
    """Where an axis for the mean must end."""
    return 0 if pattern.marks.min() >= 0 else -np.inf
