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
from .._core.support import checks
from . import column_parsing
from .formats import data_frames, file_types
from .geo import axis_checks, window_argument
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
    return read_groups(**locals(), by=None)[0]


def read_groups(
    source: Any,
    *,
    by: str | None,
    coords: str | Sequence[str],
    mark: str,
    window: Any = None,
    exposure: str | None = None,
    missing: str = "error",
    missing_codes: Sequence[float | str] = (),
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> tuple[Pattern, np.ndarray]:
    """`read_pattern`, and each point's label as written in the column `by`; "" if it is blank."""
    checks.choice("missing", missing, ("error", "drop"))
    if decimal is not None:
        checks.choice("decimal", decimal, (".", ","))
    if dayfirst is not None:
        checks.instance("dayfirst", dayfirst, bool, "True, False or None")
    for argument, name in dict(mark=mark, exposure=exposure, by=by).items():
        if np.iterable(name) and not isinstance(name, str):
            raise TypeError(f"{argument} must be the name of one column, got {name!r}")
    gaps = missing_values.checked(missing_codes)
    places = checks.several("coords", coords, str)
    amounts = [str(mark), *[str(exposure)] * (exposure is not None)]
    labels = [str(by)] * (by is not None)
    wanted, as_text = [*places, *amounts, *labels], len(gaps[0]) < len(gaps[1])
    request = Request(wanted, len(places) + len(amounts), encoding, sheet, as_text)

    table = _table(source, request)
    column_parsing.convert(
        table, len(places), len(amounts), dayfirst=dayfirst, decimal=decimal, missing_codes=gaps
    )
    # Arrow would keep the memory of the text, which is no longer needed, for itself.
    pa.default_memory_pool().release_unused()
    dim = _settle_axes(table, len(table.columns) - len(amounts) - len(labels), window)
    missing_values.omit_missing(table, dim + len(amounts), missing)
    groups = _labels(table.columns.pop()) if labels else np.array([], str)
    return _pattern(table, dim, window, dayfirst), groups


def _table(source: Any, request: Request) -> Table:
    if data_frames.is_frame(source):
        return data_frames.read(source, request)
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        return file_types.read(source, request)
    raise TypeError(f"source must be a path or a data frame, got {type(source).__name__}")


def _settle_axes(table: Table, dim: int, window: Any) -> int:
    """The number of axes, after a geometry's z has given way to a planar window or to time."""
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


def _pattern(table: Table, dim: int, window: Any, dayfirst: bool | None) -> Pattern:
    """From a table of `dim` axes, the marks and perhaps the exposure."""
    coords, (mark, *exposure) = table.columns[:dim], table.columns[dim:]
    notes, warnings = table.notes, table.warnings
    warnings += totals.unlabelled(mark.floats)
    for k in range(len(table.columns)):
        warnings += missing_values.suspected(table.columns[k], heavy_tailed=k == dim)
    points = np.column_stack([column.floats for column in coords])
    # The axes' own copies are dropped before the pattern makes its one.
    table.columns[:dim] = coords = [replace(column, values=None) for column in coords]
    names, dated = tuple(x.name for x in coords), tuple(x.kind in ("date", "clock") for x in coords)
    degrees = axis_checks.degrees(points, names, table.places, notes, warnings)
    guessed = window is None or window_argument.is_hull(window)
    if degrees and guessed:
        axis_checks.join_meridian(points[:, degrees[0]], notes)
    window = window_argument.made(window, points, coords, degrees, dayfirst, table.epoch, notes)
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
