"""`read_pattern`: find the columns, understand their cells, and make the pattern."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa

from .._core.geometry import units
from .._core.geometry.patterns import Pattern, Provenance, described
from . import column_parsing
from .formats import arrow_tables, data_frames, file_types
from .geo import axis_checks, window_argument
from .rows import selection, totals
from .table import Request, Table
from .values import cell_text, missing_values


def read_pattern(
    source: Any,
    *,
    coords: str | Sequence[str] | None,
    mark: str,
    window: Any = None,
    exposure: str | None = None,
    where: Mapping[str, Any] | None = None,
    outside: Literal["error", "drop"] = "error",
    missing: Literal["error", "drop", "zero"] | Sequence[str] = "error",
    missing_codes: Sequence[float | str] | Mapping[str, Any] = (),
    dayfirst: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Pattern:
    """A pattern from a file of up to 1 GB, or from a data frame.

    Parameters
    ----------
    source : path, open file or data frame
        Delimited or aligned text, GSLIB, xlsx, xls, ods, Parquet, GeoJSON, GeoPackage or a
        shapefile, which may be compressed; or a table of pandas, GeoPandas, Polars or Arrow.
    coords : str, sequence of str or None
        The columns that make one to three axes. "geometry" names a map's points. Dates and times,
        which may be spread over several columns, become days since 1970-01-01 in UTC. A column of
        names, such as counties, has a place for each name. None takes the rows in their order.
    mark : str
        The column of values. Here and elsewhere, "area#2" is the second column named "area".
    window : optional
        A window; anything that `Polygon` takes, such as the path of a GeoJSON file; "hull" for the
        convex hull; or, with one axis, its first and last value or date. None is the bounding box.
    exposure : str, optional
        The column of what each mark accrued over, such as policy-years.
    where : dict, optional
        For each column named, the value or the list of values to keep, in any letter case. The
        other rows are left out before they are parsed.
    outside : {"error", "drop"}
        "drop" leaves out the points beyond the window.
    missing : {"error", "drop", "zero"} or ["zero", "drop"]
        "drop" leaves out the rows with a missing value, and warns. "zero" takes a missing mark as
        zero. With both, only the rows that lack a coordinate or an exposure are left out.
    missing_codes : sequence or dict
        Numbers, words or days, such as -9999 or "1900-01-01", that stand for a missing value.
        A dict, such as ``{"lon": [0]}``, gives each column its own.
    dayfirst, decimal, encoding, sheet : optional
        Needed only when the file is ambiguous, which an error then says. `sheet` also names a
        GeoPackage's layer.

    Returns
    -------
    Pattern
        Its `notes` say what was assumed, and which rows were left out. A row that can be neither
        read nor safely left out raises a ValueError, which gives its line.

    Examples
    --------
    >>> import io, smpp
    >>> file = io.StringIO("Claims\\n\\nDATE;LOSS\\n30.01.2024;1.200,5\\n02.02.2024;80\\n")
    >>> smpp.read_pattern(file, coords="Date", mark="Loss").marks.tolist()
    [1200.5, 80.0]
    """
    choices = (where, outside, missing, missing_codes, dayfirst, decimal, encoding, sheet)
    return _read(source, Request(coords, mark, window, exposure, *choices))[0]


def read_groups(source: Any, **options: Any) -> tuple[Pattern, np.ndarray]:
    """`read_pattern`, and each point's label as written in the column `by=`; "" if it is blank."""
    return _read(source, Request(**options))


def _read(source: Any, request: Request) -> tuple[Pattern, np.ndarray]:
    table = _table(source, request)
    column_parsing.parse(table, request)
    # Arrow would keep the memory of the text, which is no longer needed, for itself.
    pa.default_memory_pool().release_unused()
    window_argument.drop_spare_z(table, request.window)
    selection.omit_missing(table, request)
    if request.outside == "drop":
        selection.omit_outside(table, window_argument.outside(table, request))
    groups = np.array([], object)
    if request.by is not None:
        labels, index = cell_text.labels(table.columns.pop())
        # An array of objects holds each label once. One of strings would pad all to the longest.
        groups = np.array(labels, object)[index]
    return _pattern(table, request), groups


def _table(source: Any, request: Request) -> Table:
    if isinstance(source, pd.DataFrame | pd.Series):
        return data_frames.read(source, request)
    if hasattr(source, "__arrow_c_stream__"):
        return arrow_tables.read(source, request)
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        return file_types.read(source, request)
    raise TypeError(f"source must be a path or a data frame, got {type(source).__name__}")


def _pattern(table: Table, request: Request) -> Pattern:
    """From a table of the axes, the marks and perhaps the exposure."""
    mark, *exposure = table.columns[table.dim :]
    totals.warn_unlabelled(table)
    totals.warn_copies(table)
    for column in table.columns:
        missing_values.warn_suspected(column, table)
    points, degrees, window = window_argument.placed(table, request)
    # To save memory, the columns give up their values before the pattern copies the points.
    table.columns[: table.dim] = axes = [replace(axis, values=None) for axis in table.axes]
    dated = tuple(axis.kind in ("date", "clock") for axis in axes)
    nominal = tuple(k for k, axis in enumerate(axes) if axis.kind in ("name", "order"))
    unitless = [dated[k] or k in nominal for k in range(table.dim)]
    about = Provenance(
        coords=tuple(axis.name for axis in axes),
        mark=mark.name,
        dated=dated,
        weights=units.axis_weights(points, unitless, degrees),
        degrees=degrees,
        warnings=tuple(table.warnings),
        exposure=exposure[0].name if exposure else None,
        rows=len(points) + sum(count for _, count in table.omitted),
        omitted=tuple(table.omitted),
        window_guessed=window_argument.is_guessed(request.window),
        nominal=nominal,
    )
    about = replace(about, notes=(*table.notes, *axis_checks.scale_notes(points, about)))
    exposed = exposure[0].floats if exposure else None
    return described(points, mark.floats, window, about, exposed, table.places)


def header(
    source: Any, hints: Sequence[str] = (), *, encoding: str | None = None, sheet: str | None = None
) -> list[str]:
    """A source's column names. Names that are thought to be among them help to find their row."""
    request = Request(None, "", encoding=encoding, sheet=sheet, header_only=True)
    request.names, request.typed = list(hints), 0
    return list(_table(source, request).header)
