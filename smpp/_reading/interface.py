"""`read_pattern`: find the columns, understand their cells, and make the pattern."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._core.geometry import units
from .._core.geometry.patterns import Pattern, Provenance, described
from . import column_parsing
from .formats import data_frames, file_types
from .geo import axis_checks, window_argument
from .options import Options
from .rows import totals
from .table import Column, Request, Table
from .values import cell_text, missing_values


def read_pattern(
    source: Any,
    *,
    coords: str | Sequence[str],
    mark: str,
    window: Any = None,
    exposure: str | None = None,
    missing: Literal["error", "drop"] = "error",
    missing_codes: Sequence[float | str] = (),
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
    coords : str or sequence of str
        The columns that make one to three axes. "geometry" names a map's points. Dates and times,
        which may be spread over several columns, become days since 1970-01-01 in UTC.
    mark : str
        The column of values.
    window : optional
        A window; anything that `Polygon` takes, such as the path of a GeoJSON file; "hull" for the
        convex hull; or, with one axis, its first and last value or date. None is the bounding box.
    exposure : str, optional
        The column of what each mark accrued over, such as policy-years.
    missing : {"error", "drop"}
        "drop" leaves out the rows with a missing value, and says so on the result.
    missing_codes : sequence of numbers or strings
        Values, such as -9999, that stand for a missing one in any of these columns.
    dayfirst, decimal, encoding, sheet : optional
        Needed only when the file is ambiguous, which an error then says. `sheet` also names a
        GeoPackage's layer.

    Returns
    -------
    Pattern
        Its `notes` say what was assumed, and which rows were left out.

    Raises
    ------
    ValueError
        If a row can be neither read nor safely left out. The message gives its line.

    Examples
    --------
    >>> import io, smpp
    >>> file = io.StringIO("Claims\\n\\nDATE;LOSS\\n30.01.2024;1.200,5\\n02.02.2024;80\\n")
    >>> smpp.read_pattern(file, coords="Date", mark="Loss").marks.tolist()
    [1200.5, 80.0]
    """
    options = Options(
        coords, mark, window, exposure, missing, missing_codes, dayfirst, decimal, encoding, sheet
    )
    return _read(source, options)[0]


def read_groups(source: Any, **options: Any) -> tuple[Pattern, np.ndarray]:
    """`read_pattern`, and each point's label as written in the column `by=`; "" if it is blank."""
    return _read(source, Options(**options))


def _read(source: Any, options: Options) -> tuple[Pattern, np.ndarray]:
    typed = [*options.coords, *options.amounts]
    as_text = any(cell_text.number(code) is None for code in options.missing_codes)
    request = Request(typed + options.labels, len(typed), options.encoding, options.sheet, as_text)
    table = _table(source, request._replace(decimal=options.decimal))
    column_parsing.parse(table, options)
    # Arrow would keep the memory of the text, which is no longer needed, for itself.
    pa.default_memory_pool().release_unused()
    dim = len(table.columns) - len(options.amounts) - len(options.labels)
    dim = _drop_spare_z(table, dim, options.window)
    missing_values.omit_missing(table, dim + len(options.amounts), options.missing)
    groups = _labels(table.columns.pop()) if options.labels else np.array([], str)
    return _pattern(table, dim, options), groups


def _table(source: Any, request: Request) -> Table:
    if data_frames.is_frame(source):
        return data_frames.read(source, request)
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        return file_types.read(source, request)
    raise TypeError(f"source must be a path or a data frame, got {type(source).__name__}")


def _drop_spare_z(table: Table, dim: int, window: Any) -> int:
    """Drop a geometry's z if there is no room for it, and return the number of axes left."""
    heights = [k for k, x in enumerate(table.columns) if (x.kind, x.name) == ("place", "z")]
    if heights and (dim > 3 or window_argument.is_planar(window)):
        reason = "there are three axes without it" if dim > 3 else "the window is planar"
        table.notes.append(f"The points' z is not used, since {reason}.")
        del table.columns[heights[0]]
        dim -= 1
    if dim > 3:
        raise ValueError(f"coords must name one to three columns, or make as many axes; got {dim}")
    return dim


def _labels(column: Column) -> np.ndarray:
    if column.text is None:
        return np.full(len(column.places.numbers), "")
    found, index = cell_text.distinct(pc.utf8_trim_whitespace(column.text))
    return np.array([*found, ""])[index]


def _pattern(table: Table, dim: int, options: Options) -> Pattern:
    """From a table of `dim` axes, the marks and perhaps the exposure."""
    mark, *exposure = table.columns[dim:]
    notes, warnings = table.notes, table.warnings
    warnings += totals.unlabelled(mark.floats)
    for k in range(len(table.columns)):
        warnings += missing_values.suspected(table.columns[k], heavy_tailed=k == dim)
    points = np.column_stack([column.floats for column in table.columns[:dim]])
    # To save memory, the columns give up their values before the pattern copies the points.
    table.columns[:dim] = axes = [replace(column, values=None) for column in table.columns[:dim]]
    names = tuple(axis.name for axis in axes)
    dated = tuple(axis.kind in ("date", "clock") for axis in axes)
    degrees = axis_checks.degrees(points, table)
    guessed = options.window is None or window_argument.is_hull(options.window)
    if degrees and guessed:
        axis_checks.join_meridian(points[:, degrees[0]], notes)
    window = window_argument.made(options.window, points, table, degrees, options.dayfirst)
    about = Provenance(
        coords=names,
        mark=mark.name,
        dated=dated,
        weights=units.axis_weights(points, dated, degrees),
        degrees=degrees,
        warnings=tuple(warnings),
        exposure=exposure[0].name if exposure else None,
        rows=len(points) + sum(count for _, count in table.omitted),
        omitted=tuple(table.omitted),
        window_guessed=guessed,
    )
    about = replace(about, notes=(*notes, *axis_checks.scale_notes(points, about)))
    exposed = exposure[0].floats if exposure else None
    return described(points, mark.floats, window, about, exposed, table.places)


def header(
    source: Any, hints: Sequence[str] = (), *, encoding: str | None = None, sheet: str | None = None
) -> list[str]:
    """A source's column names. Names that are thought to be among them help to find their row."""
    return list(_table(source, Request(list(hints), 0, encoding, sheet, header_only=True)).header)
