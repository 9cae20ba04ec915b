"""From a table of cells to a table of numbers, without its totals and comments."""

from dataclasses import replace

from .geo import point_columns
from .rows import remarks, totals
from .table import Column, Table
from .values import cell_text, date_columns, missing_values, numbers, numeric_times


def convert(
    table: Table,
    dim: int,
    amounts: int,
    *,
    dayfirst: bool | None,
    decimal: str | None,
    missing_codes: tuple[list[float], list[str]],
) -> None:
    """Parse the first `dim` columns as coordinates, and the next `amounts` as numbers.

    Changes the table in place. The coordinates become one column for each axis, which may be more
    or fewer.
    """
    code_values, code_texts = missing_codes
    remarks.omit_commented(table)
    for k in range(dim + amounts):
        table.columns[k] = cell_text.tidied(table.columns[k], code_texts)
    for name in [
        x.name for x in table.columns[dim : dim + amounts] if point_columns.holds_shapes(x)
    ]:
        raise ValueError(
            f"column {name!r} holds geometries: it can be named in coords, but mark and exposure "
            "must be columns of numbers"
        )
    certain = totals.blank_labelled(table, dim, dim + amounts)
    table.columns[:dim] = map(numeric_times.with_month_numbers, table.columns[:dim])
    plain = [k for k in range(dim + amounts) if k >= dim or numbers.holds_numbers(table.columns[k])]
    numbers.parse(table.columns, plain, decimal, table.separator, table.notes)
    for k in plain:
        table.columns[k] = missing_values.blanked(table.columns[k], code_values)
    totals.omit(table, dim, certain)

    axes = [axis for column in table.columns[:dim] for axis in _axes(column, dayfirst, table)]
    axes = [
        missing_values.blanked(axis, code_values) if axis.kind == "place" else axis for axis in axes
    ]
    for k, axis in enumerate(axes):
        others = axes[:k] + axes[k + 1 :]
        if axis.kind == "number" and (
            found := numeric_times.from_numbers(axis, others, table.epoch)
        ):
            axes[k] = replace(axis, values=found[0], kind="date")
            table.notes += [f"Column {axis.name!r} is read as {found[1]}."] * bool(found[1])
    table.columns[:dim] = numeric_times.joined(axes, table.notes)


def _axes(column: Column, dayfirst: bool | None, table: Table) -> list[Column]:
    if point_columns.holds_shapes(column):
        return point_columns.coordinates(column, table.notes)
    return [column if column.text is None else date_columns.parse(column, dayfirst, table.notes)]
