"""From a table of cells to a table of numbers, without its totals and comments."""

import functools
from dataclasses import replace

import numpy as np

from . import column_names
from .geo import point_columns
from .rows import remarks, selection, totals
from .table import Column, Request, Table
from .values import cell_text, date_columns, missing_values, numbers, numeric_times, place_names


def parse(table: Table, request: Request) -> None:
    """Parse the table's coordinates, mark and exposure, in place.

    The coordinates become one column for each axis: a geometry gives two or three, and a date
    beside a time of day gives one.
    """
    dim = table.dim = len(request.coords)
    typed, columns, notes = dim + len(request.amounts), table.columns, table.notes
    codes = functools.partial(missing_values.declared, request)
    remarks.omit_empty_end(table)
    remarks.omit_commented(table)
    if request.where:
        selection.keep_matching(table, request.where)
    for k in range(typed):
        columns[k] = cell_text.tidied(columns[k], codes(columns[k].name))
        if k < dim:
            columns[k] = place_names.recognised(columns[k])
        elif point_columns.holds_shapes(columns[k]):
            raise ValueError(
                f"column {columns[k].name!r} holds geometries: it can be named in coords, but "
                "mark and exposure must be columns of numbers"
            )
    # A total is known by its label before the numbers are parsed, or by its value after.
    labelled = totals.blank_labelled(table, typed)
    columns[:dim] = map(numeric_times.with_month_numbers, table.axes)
    numeric = [k for k in range(typed) if k >= dim or numbers.holds_numbers(columns[k])]
    numbers.parse(table, numeric, request.decimal)
    for k in numeric:
        columns[k] = missing_values.blanked(columns[k], codes(columns[k].name))
    totals.omit(table, labelled)

    axes = [axis for column in table.axes for axis in _axes(column, table, request)]
    for k, axis in enumerate(axes):
        if found := numeric_times.from_numbers(axis, axes[:k] + axes[k + 1 :], table.epoch):
            axes[k] = replace(axis, values=found[0], kind="date")
            notes.append(f"Column {axis.name!r} is read as {found[1] or 'YYYYMMDD'}.")
    axes = numeric_times.joined(axes, notes)
    for k, axis in enumerate(axes):
        if axis.kind == "date":
            axes[k] = missing_values.blanked(axis, codes(axis.name))
    known = [*request.coords, *(column.name for column in axes + columns[dim:typed])]
    for name in request.missing_codes:
        if name is not None and not column_names.holds(known, [name]):
            raise ValueError(f"missing_codes names {name!r}, but the columns in use are {known}")
    if not dim:
        order = np.arange(1.0, len(table.tags) + 1)
        axes = [Column("row order", table.places, values=order, kind="order")]
        notes.append("The rows are taken in their order: only those close in it count as alike.")
    if request.window is not None and any(axis.kind in ("name", "order") for axis in axes):
        raise ValueError("names and the rows' order have no window; choose rows by where= instead")
    columns[:dim], table.dim = axes, len(axes)
    clocks = [column.name for column in columns if column.kind == "clock"]
    notes += [f"Column {name!r} holds times or durations, which are in days." for name in clocks]


def _axes(column: Column, table: Table, request: Request) -> list[Column]:
    if column.kind == "name":
        return [place_names.numbered(column, table.notes)]
    if point_columns.holds_shapes(column):
        axes = point_columns.coordinates(column, table.notes)
        codes = [missing_values.declared(request, x.name, column.name) for x in axes]
        return list(map(missing_values.blanked, axes, codes))
    if column.text is None:
        return [column]
    return [date_columns.parse(column, request.dayfirst, table)]
