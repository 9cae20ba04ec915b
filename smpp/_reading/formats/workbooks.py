"""Workbooks: xlsx, xls and ods."""

import datetime
import itertools
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from .. import column_names
from ..column_names import HEADER_ROWS, SAMPLE_ROWS, Candidate
from ..rows import remarks, totals
from ..table import Places, Request, Table, column_of, plain
from ..values.cell_text import is_remark, is_value
from . import size_limits, workbook_markup
from .workbook_markup import Markup

_MERGED_AMOUNT = (
    "is merged over rows that differ, so it may be the value of each or their sum; unmerge the "
    "cells and give each row its own value"
)
_ZEROS = "The program that wrote it may not have computed it: recalculate the workbook and save it."


def read(
    name: str, file: IO[bytes], request: Request, archive: zipfile.ZipFile | None = None
) -> Table:
    """The wanted columns of the one sheet that has them. xlsx and ods come with their `archive`."""
    import python_calamine as calamine

    try:
        markups, epoch = workbook_markup.scan(file, archive)
        file.seek(0)
        book = calamine.CalamineWorkbook.from_filelike(file)
        pages = [x.name for x in book.sheets_metadata if x.typ == calamine.SheetTypeEnum.WorkSheet]
        if request.sheet not in (None, *pages):
            chart = ", which is a chart" if request.sheet in book.sheet_names else ""
            raise ValueError(f"sheet must be one of {pages}, got {request.sheet!r}{chart}")
        found, seen = {}, []
        for title in [request.sheet] if request.sheet else pages:
            markup = markups.get(title, Markup())
            size_limits.require_room(f"sheet {title!r}", markup.text, markup.height * markup.width)
            sheet = book.get_sheet_by_name(title)
            markup.merged += sheet.merged_cell_ranges or []
            grid = markup.applied(sheet.to_python(skip_empty_area=False))
            top = [[plain(cell) for cell in row] for row in grid[: HEADER_ROWS + SAMPLE_ROWS]]
            seen += top + [column_names.stacked(*pair, ()) for pair in itertools.pairwise(top[:20])]
            if layout := column_names.best_header(_candidates(top, request), request):
                found[title] = (grid, layout, markup)
    except (calamine.CalamineError, SyntaxError, KeyError, IndexError):
        raise ValueError(
            f"{name} is damaged, encrypted or no workbook; open it and save it as .xlsx or CSV"
        ) from None
    if request.header_only:
        return Table(header=column_names.likeliest(seen, request.names))
    if not found:
        raise column_names.not_found(name, seen, request.names)
    if len(found) > 1:
        raise ValueError(f"sheets {list(found)} of {name} all have these columns; pass sheet=")
    return replace(_table(*found.popitem()[1], request), epoch=epoch)


def _candidates(top: list[list[str]], request: Request) -> Iterator[Candidate]:
    """The rows, and the pairs of rows, that hold all the wanted names."""
    for k, row in enumerate(top[:HEADER_ROWS]):
        below = top[k + 1 :][:SAMPLE_ROWS]
        if row and column_names.holds(row, request.names):
            yield Candidate(row, below, k + 1)
        header = column_names.stacked(row, below[0], request.names) if below else []
        if header and column_names.holds(header, request.names):
            yield Candidate(header, below[1:], k + 2, stacked=True)


def _data_rows(grid: list[list[Any]], layout: Candidate, request: Request) -> tuple:
    """The indices of the rows that may be data, their tags, and notes on the other rows."""
    # The table need not start in column A.
    left = [any(cells) for cells in zip(layout.header, *layout.below, strict=False)].index(True)
    sorter = remarks.Sorter(layout.header[left:], [x[left:] for x in layout.below], request, "row")
    tags: dict[int, int] = {}
    for j in range(layout.start, len(grid)):
        row = grid[j][left:]
        tag: int | None = 0
        if any(isinstance(row[k], str) for k in sorter.typed) or is_remark(str(row[0])):
            tag = sorter.tag([plain(cell) for cell in row], j + 1, first=not tags)
        if tag is not None:
            tags[j] = tag
    words = [" ".join(cell for cell in grid[j] if isinstance(cell, str)) for j in tags]
    labels = totals.summary_tags(pa.array(words, pa.string()))
    return np.fromiter(tags, int), np.fromiter(tags.values(), np.uint8) | labels, sorter.notes()


def _table(grid: list[list[Any]], layout: Candidate, markup: Markup, request: Request) -> Table:
    """The wanted columns as they are shown: a merged cell is stored in its first row alone."""
    rows, tags, notes = _data_rows(grid, layout, request)
    table, places = Table([], tags, notes=notes), Places("row", rows + 1)
    positions = column_names.find(layout.header, request.names)
    sources = np.tile(rows, (len(positions), 1))  # For each column and row, whose cell it shows.
    for (top, left), (bottom, _) in markup.merged:
        if top >= layout.start:
            covered = slice(rows.searchsorted(top), rows.searchsorted(bottom, "right"))
            sources[np.equal(positions, left), covered] = top
    merged = sources != rows
    continued = merged[: request.typed].all(axis=0)  # Such a row is one record with the last.
    for j, k in enumerate(positions):
        name = column_names.shown(layout.header[k])
        cells = [grid[i][k] for i in sources[j].tolist()]
        if len(request.coords) <= j < request.typed:
            cells = [_as_duration(cell) for cell in cells]
            for i in np.flatnonzero(merged[j] & ~continued).tolist():
                if is_value(plain(cells[i])):
                    raise ValueError(f"{places(i)}, column {name!r} {_MERGED_AMOUNT}")
        table.columns.append(column_of(name, places, cells, j < request.typed))
        zeros = np.isin(rows, [row for row, column in markup.doubtful_zeros if column == k])
        if zeros.any():
            text = f"Column {name!r} has a formula stored as 0 at {places.some(zeros)}. {_ZEROS}"
            table.warn("placeholder-zeros", text)
    hidden = np.zeros(len(grid), bool)
    for run in markup.hidden:
        hidden[run.start : run.stop] = True
    for which, note in (
        (hidden[rows], "Hidden or filtered rows are read like the others"),
        (merged.any(axis=0) & ~continued, "A merged cell's value is taken from the row above"),
        (continued, "Left out as merged with the row above"),
    ):
        if which.any():
            table.notes.append(f"{note}: {places.some(which)}.")
    table.omit(continued, "merged with the row above")
    return table


def _as_duration(cell: Any) -> Any:
    """calamine may give a duration as a time of day if it is short, and else as "PT30H15M00S"."""
    if isinstance(cell, str) and re.fullmatch(r"-?PT\d+H\d+M[\d.]+S", cell):
        return pd.Timedelta(cell.replace("PT", "").replace("M", "min").lower())
    return pd.Timedelta(str(cell)) if isinstance(cell, datetime.time) else cell
