"""From a table of cells to a table of numbers, without its totals and comments."""

from .geo import point_columns
from .options import Options
from .rows import remarks, totals
from .table import Column, Table
from .values import cell_text, date_columns, missing_values, numbers, numeric_times


def parse(table: Table, options: Options) -> None:
    """Parse the table's coordinates, mark and exposure, in place.

    The coordinates become one column for each axis: a geometry gives two or three, and a date
    beside a time of day gives one.
    """
    dim, codes = len(options.coords), options.missing_codes
    typed = dim + len(options.amounts)
    remarks.omit_commented(table)
    for k in range(typed):
        table.columns[k] = cell_text.tidied(table.columns[k], codes)
        if k >= dim and point_columns.holds_shapes(table.columns[k]):
            raise ValueError(
                f"column {table.columns[k].name!r} holds geometries: it can be named in coords, "
                "but mark and exposure must be columns of numbers"
            )
    # A total is known by its label before the numbers are parsed, or by its value after.
    labelled = totals.blank_labelled(table, dim, typed)
    table.columns[:dim] = map(numeric_times.with_month_numbers, table.columns[:dim])
    numeric = [k for k in range(typed) if k >= dim or numbers.holds_numbers(table.columns[k])]
    numbers.parse(table.columns, numeric, options.decimal, table.separator, table.notes)
    for k in numeric:
        table.columns[k] = missing_values.blanked(table.columns[k], codes)
    totals.omit(table, dim, labelled)

    axes = [axis for column in table.columns[:dim] for axis in _axes(column, table, options)]
    for k, axis in enumerate(axes):
        if axis.kind == "number":
            axes[k] = numeric_times.as_dates(axis, axes[:k] + axes[k + 1 :], table)
    table.columns[:dim] = numeric_times.joined(axes, table.notes)


def _axes(column: Column, table: Table, options: Options) -> list[Column]:
    if point_columns.holds_shapes(column):
        axes = point_columns.coordinates(column, table.notes)
        return [missing_values.blanked(axis, options.missing_codes) for axis in axes]
    if column.text is None:
        return [column]
    return [date_columns.parse(column, options.dayfirst, table.notes)]
