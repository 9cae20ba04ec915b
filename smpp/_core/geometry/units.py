"""The units of a pattern's axes: dates as days since 1970-01-01 in UTC, and degrees."""

import datetime
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..support import Floats


def days(instants: np.ndarray) -> Floats:
    """An array of datetime64 as days, with NaN for NaT."""
    if np.datetime_data(instants.dtype)[0] in ("Y", "M"):
        instants = instants.astype("datetime64[D]")
    return (instants - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")


def without_dates(points: Any) -> tuple[Any, tuple[bool, ...]]:
    """`points` with its dates as days, and a flag for each axis; no flags if it has no dates."""
    if hasattr(points, "columns") and hasattr(points, "to_numpy"):
        # A data frame as one array would hold objects or, in Polars, its dates as integers.
        frame = getattr(points, "iloc", points)
        columns = [frame[:, k] for k in range(len(points.columns))]
    else:
        try:
            array = np.asarray(points)
        except ValueError:
            return points, ()
        if array.dtype.kind not in "MO" or array.ndim not in (1, 2) or np.ma.is_masked(points):
            return points, ()
        columns = [points] if array.ndim == 1 else list(array.T)
    converted = [_column_in_days(column) for column in columns]
    if all(values is None for values in converted):
        return points, ()
    merged = [old if new is None else new for old, new in zip(columns, converted, strict=True)]
    return np.column_stack(merged), tuple(values is not None for values in converted)


def _column_in_days(column: Any) -> Floats | None:
    if getattr(getattr(column, "dtype", None), "tz", None):
        column = column.to_numpy("datetime64[us]")
    array = np.asarray(column)
    if array.dtype.kind == "O" and len(array):
        instants = [_instant(cell) for cell in array]
        if all(instant is not None for instant in instants):
            array = np.array(instants, dtype="datetime64[us]")
    return days(array) if array.dtype.kind == "M" else None


def _instant(cell: Any) -> Any:
    """A date of any library as one that NumPy converts, in UTC; None for anything else."""
    cell = getattr(cell, "start_time", cell)  # A pandas Period counts from its start.
    # pandas's NaT is a date that does not equal itself.
    if cell is None or (isinstance(cell, datetime.date) and cell != cell):
        return np.datetime64("NaT", "us")
    if isinstance(cell, datetime.datetime) and cell.tzinfo:
        return cell.astimezone(datetime.UTC).replace(tzinfo=None)
    return cell if isinstance(cell, datetime.date | np.datetime64) else None


def date_text(day: float) -> str:
    """A number of days as a date, with the time unless that is midnight."""
    if not abs(day) < 3e6:
        return f"{day:g}"
    text = str(np.datetime64(round(day * 86400), "s"))
    return text.removesuffix("T00:00:00").replace("T", " ")


def point_text(point: Floats, dated: Sequence[bool]) -> str:
    """A point for a message, with its dates as dates."""
    parts = [date_text(x) if on else repr(x) for x, on in zip(point.tolist(), dated, strict=True)]
    return parts[0] if list(dated) == [True] else f"[{', '.join(parts)}]"


def axis_weights(
    points: Floats, dated: Sequence[bool], degrees: tuple[int, int] | None
) -> tuple[float, ...]:
    """Factors that put the axes on one flat map.

    Longitude shrinks by the mean cosine of the latitude. A date, or a third axis beside degrees,
    is scaled to the extent of the spatial axes.
    """
    weights = np.ones(len(dated))
    spatial = [k for k, is_date in enumerate(dated) if not is_date]
    if degrees:
        spatial = list(degrees)
        weights[degrees[0]] = max(np.cos(np.radians(points[:, degrees[1]])).mean(), 1e-3)
    extents = np.array([np.ptp(column) for column in points.T]) * weights
    others = [k for k in range(len(dated)) if k not in spatial and extents[k] > 0]
    if spatial and others and extents[spatial].min() > 0:
        weights[others] = math.prod(extents[spatial]) ** (1 / len(spatial)) / extents[others]
    return tuple(weights.tolist())
