"""`read_pattern`: find the columns, understand their cells, and make the pattern."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from .._geometry.patterns import Pattern, described
from .._geometry.windows import Box, Window
from .._support import checks
from .._support.checks import Floats
from . import axes, dates, files, frames, numbers
from .columns import Column, tidy

_CODES = (-99, -999, -9999, -99999, -999.9, -9999.9, -999.25)


def read_pattern(
    source: Any,
    *,
    coords: str | Sequence[str],
    mark: str,
    window: Any = None,
    missing: Literal["error", "drop"] = "error",
    dayfirst: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    exposure: str | None = None,
    missing_codes: Sequence[float] = (),
) -> Pattern:
    """A pattern from a CSV, TSV or xlsx file of up to 200 MB, a data frame or a GeoDataFrame.

    Parameters
    ----------
    coords, mark
        The names of one to three coordinate columns ("geometry" for a GeoDataFrame's points), and
        of the column of values. Dates and times become days since 1970-01-01.
    window
        A window; anything that `Polygon` takes, such as the path of a GeoJSON file; "hull" for the
        convex hull; or, with one coordinate, its first and last value or date. None is the
        bounding box.
    missing
        "drop" leaves out the rows with a missing value, and says so on the result.
    dayfirst, decimal, encoding, sheet
        Needed only when the file is ambiguous, which an error then says.

    Examples
    --------
    >>> import io, smpp
    >>> file = io.StringIO("Claims\\n\\nDATE;LOSS\\n30.01.2024;1.200,5\\n02.02.2024;80\\n")
    >>> smpp.read_pattern(file, coords="Date", mark="Loss").marks.tolist()
    [1200.5, 80.0]
    """
    return read_groups(**locals(), by=None)[0]


def read_groups(
    source: Any,
    *,
    by: str | None,
    coords: str | Sequence[str],
    mark: str,
    window: Any = None,
    missing: str = "error",
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    exposure: str | None = None,
    missing_codes: Sequence[float] = (),
) -> tuple[Pattern, np.ndarray]:
    """The pattern, and each point's label in the column `by`."""
    checks.choice("missing", missing, ("error", "drop"))
    if decimal is not None:
        checks.choice("decimal", decimal, (".", ","))
    if dayfirst is not None:
        checks.instance("dayfirst", dayfirst, bool, "True, False or None")
    if np.iterable(mark) and not isinstance(mark, str):
        raise TypeError(f"mark must be the name of one column, got {mark!r}")
    wanted = [*checks.several("coords", coords, str), str(mark)]
    if len(wanted) > 4:
        raise ValueError(f"coords must name one to three columns, got {len(wanted) - 1}")

    wanted += [name for name in (exposure, by) if name is not None]
    if isinstance(source, pd.DataFrame):
        columns, separator, skipped = frames.read(source, wanted)
    elif isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        columns, separator, skipped = files.read(source, wanted, encoding, sheet)
    else:
        raise TypeError(f"source must be a path or a data frame, got {type(source).__name__}")
    labels = np.array([str(x or "") for x in columns.pop().cells] if by is not None else [], str)
    dim = len(columns) - 1 - (exposure is not None)
    dated = [dates.looks_dated(column) for column in columns[:dim]]
    flags = dated + [False] * (len(columns) - dim)
    table, notes = _values(columns, flags, dayfirst, decimal, separator)
    table[np.isin(table, missing_codes)] = np.nan
    for k, column in enumerate(columns[:dim]):
        if not dated[k] and (days := dates.from_serials(column.name, table[:, k])) is not None:
            table[:, k], dated[k] = days, True
            notes.append(f"Column {column.name!r} is read as a spreadsheet's serial dates.")
    kept = ~np.isnan(table).any(axis=1)
    table, warnings = _complete_rows(table, columns, missing)

    points, marks = table[:, :dim], table[:, dim]
    names = [column.name for column in columns[:dim]]
    about = axes.describe(points, names, dated, window is None or _is_hull(window))
    about = replace(
        about,
        mark=columns[dim].name,
        notes=(*skipped, *notes, *about.notes),
        warnings=(*warnings, *about.warnings),
        exposure=None if exposure is None else columns[-1].name,
        rows=kept.size,
        omitted=() if kept.all() else (("missing value", int((~kept).sum())),),
        window_guessed=_is_hull(window),
    )
    window = _window(window, points, columns[0], dated[0], dayfirst)
    pattern = described(points, marks, window, about, None if exposure is None else table[:, -1])
    return pattern, labels if by is None else labels[kept]


def _values(
    columns: list[Column],
    dated: list[bool],
    dayfirst: bool | None,
    decimal: str | None,
    separator: str | None,
) -> tuple[Floats, list[str]]:
    table, notes = np.empty((len(columns[0].cells), len(columns))), []
    plain = [k for k, is_date in enumerate(dated) if not is_date]
    for k in np.flatnonzero(dated):
        table[:, k], assumed = dates.parse(columns[k], dayfirst)
        notes += assumed
    table[:, plain] = np.transpose(numbers.parse([columns[k] for k in plain], decimal, separator))
    return table, notes


def _complete_rows(table: Floats, columns: list[Column], missing: str) -> tuple[Floats, list[str]]:
    gaps, warnings = np.isnan(table), []
    if (rows := gaps.any(axis=1)).any():
        row, column = np.argwhere(gaps)[0]
        found = f"{rows.sum():,} of {len(table):,} rows have a missing value"
        where = f"the first at {columns[column].where(row)}"
        if missing == "error":
            raise ValueError(f"{found}, {where}; fill them in, or pass missing='drop'")
        table = table[~rows]
        warnings.append(f"{found} and were dropped, {where}.")
    if len(table) == 0:
        raise ValueError("too few points: there are no rows of data below the header")
    if (
        len(table) > 9
        and table[-1, -1]
        and np.isclose(table[-1, -1], table[:-1, -1].sum(), 1e-4, 0)
    ):
        warnings.append("The last mark is the sum of the others. If it is a total, remove its row.")
    for values, source in zip(table.T, columns, strict=True):
        coded = np.isin(values, _CODES)
        if coded.any() and not coded.all() and values[~coded].min() > values[coded].max() / 2:
            warnings.append(
                f"Column {source.name!r} holds {values[coded][0]:g} in {coded.sum():,} rows. It "
                "looks like a code for a missing value, but is used as a number."
            )
    return table, warnings


def _is_hull(window: Any) -> bool:
    return isinstance(window, str) and window.lower().replace("_", "-") in ("hull", "convex-hull")


def _window(
    window: Any, points: Floats, first: Column, dated: bool, dayfirst: bool | None
) -> Window | None:
    if _is_hull(window) and points.shape[1] == 1:
        return None
    if window is None or isinstance(window, Window):
        return window
    if points.shape[1] == 1 and isinstance(window, tuple | list) and len(window) == 2:
        if dated and not numbers.looks_numeric(window[0]):
            ends = Column(first.name, [tidy(end) for end in window], (1, 2), "window end")
            window = dates.parse(ends, dayfirst)[0]
        return Box(*window)
    if points.shape[1] != 2:
        raise ValueError(
            f"with {points.shape[1]} coordinate(s), window must be a Box, a Ball or, for one, a "
            f"pair of ends; got {window!r}"
        )
    from .._geometry.polygons import Polygon

    return Polygon.convex_hull(points) if _is_hull(window) else Polygon(window)
