"""The window that the user gave, in the coordinates of the points."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..._core.geometry.windows import Box, Window
from ..._core.support.checks import Floats
from ..table import Column, Places, Table, column_of
from ..values import cell_text, date_columns, numbers, numeric_times


def is_hull(window: Any) -> bool:
    """Whether the convex hull is asked for."""
    return isinstance(window, str) and window.lower().replace("_", "-") in ("hull", "convex-hull")


def is_planar(window: Any) -> bool:
    """Whether the window has two dimensions, whatever the points have."""
    return window.dim == 2 if isinstance(window, Window) else window is not None


def made(
    window: Any, points: Floats, table: Table, degrees: tuple[int, int] | None, dayfirst: Any
) -> Window | None:
    """The window, or None for the bounding box. Longitudes may be moved in place to meet it."""
    dim, first_axis = points.shape[1], table.columns[0]
    if window is None or (is_hull(window) and dim == 1):
        return None
    if dim == 1 and isinstance(window, tuple | list | np.ndarray) and len(window) == 2:
        return _between(window, points[:, 0], first_axis, dayfirst, table.epoch)
    if not isinstance(window, Window):
        if dim != 2:
            raise ValueError(
                f"with {dim} coordinate(s), window must be a Box, a Ball or, for one, a pair of "
                f"ends; got {str(window)[:80]}"
            )
        from ..._core.geometry.polygons import Polygon

        if is_hull(window):
            return Polygon.convex_hull(points)
        window = Polygon(window)
    if window.dim == dim and hasattr(window, "geometry"):
        from . import projections

        window = projections.matched(window, points, first_axis.crs, degrees, table.notes)
    if window.dim == dim and degrees and _turn_longitudes(points, window, degrees[0]):
        table.notes.append("Some longitudes are moved by 360 degrees, to count as the window's do.")
    return window


def _turn_longitudes(points: Floats, window: Window, axis: int) -> bool:
    """Move longitudes by a whole turn, in place, where that brings them into the window."""
    longitudes = points[:, axis]
    low, high = (corner[axis] for corner in window.bounds)
    turned = longitudes + 360 * np.sign((low + high) / 2 - longitudes)
    moved = ((longitudes < low) | (longitudes > high)) & (turned >= low) & (turned <= high)
    longitudes[moved] = turned[moved]
    return bool(moved.any())


def _between(ends: Any, days: Floats, axis: Column, dayfirst: Any, epoch: int | None) -> Box:
    """The stretch between two ends. For dates, an end may be days, or written as the column is."""
    column = cell_text.tidied(column_of(axis.name, Places("window end", (1, 2)), list(ends)))
    if axis.kind == "number":
        if np.ndim(ends) == 1 and not numbers.holds_numbers(column):
            raise ValueError(
                f"window runs from {ends[0]} to {ends[1]}, but column {axis.name!r} holds plain "
                "numbers, not dates; give the ends as numbers"
            )
        return Box(*ends)
    if numbers.holds_numbers(column):
        parsed = [replace(column, name="date")]
        numbers.parse(parsed, [0], ".", None, [])
        first, last = parsed[0].floats
        written = numeric_times.from_numbers(parsed[0], (), epoch)
        if (first <= days.min() and days.max() <= last) or written is None:
            return Box(first, last)
        (first, last), whole_day = written[0], not written[1]
    else:
        first, last = date_columns.parse(column, dayfirst, Table()).floats
        whole_day = ":" not in column.cell(1)
    if math.isnan(first + last):
        raise ValueError(f"window must be a first and a last date, got {ends!r}")
    # Dates with no time of day are all at midnight, so theirs is included already.
    if whole_day and last % 1 == 0 and (days % 1).any():
        last += 1
    if not first < last:
        raise ValueError(f"window must end after it starts, got {ends[0]} and {ends[1]}")
    return Box(first, last)
