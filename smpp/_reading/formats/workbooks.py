"""Workbooks: xlsx, xls and ods."""

import itertools
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
import pyarrow as pa

from .. import column_names
from ..rows import headers, remarks
from ..rows.headers import HEADER_ROWS, SAMPLE_ROWS, Candidate
from ..table import Places, Request, Table, column_of, plain
from . import workbook_markup
from .workbook_markup import Markup


def read(
    name: str, file: IO[bytes], request: Request, archive: zipfile.ZipFile | None = None
) -> Table:
    """The wanted columns of the one sheet that has them. xlsx and ods come with their `archive`."""
    import python_calamine as calamine

    try:
        markups, epoch = workbook_markup.scan(file, archive)
        file.seek(0)
        book = calamine.CalamineWorkbook.from_filelike(file)
        kinds = {sheet.name: sheet.typ for sheet in book.sheets_metadata}
        if request.sheet not in (None, *kinds):
            raise ValueError(f"sheet must be one of {list(kinds)}, got {request.sheet!r}")
        pages = [x for x in kinds if kinds[x] == calamine.SheetTypeEnum.WorkSheet]
        if request.sheet not in (None, *pages) or not pages:
            title = request.sheet or next(iter(kinds), "")
            raise ValueError(f"sheet {title!r} of {name} is a chart, and has no cells")
        found, seen = {}, []
        for title in [request.sheet] if request.sheet else pages:
            markup = markups.get(title, Markup())
            markup.require_compact(title)
            grid = markup.applied(book.get_sheet_by_name(title).to_python(skip_empty_area=False))
            top = [[plain(cell) for cell in row] for row in grid[: HEADER_ROWS + SAMPLE_ROWS]]
            seen += top + [headers.stacked(*pair, ()) for pair in itertools.pairwise(top[:20])]
            if layout := headers.best(_candidates(top, request), request):
                found[title] = (grid, layout, markup)
    except (calamine.CalamineError, SyntaxError, KeyError, IndexError):
        raise ValueError(
            f"{name} is damaged, encrypted or no workbook; open it and save it as .xlsx or CSV"
        ) from None
    if request.header_only:
        return Table.of_header(column_names.likeliest(seen, request.names))
    if not found:
        raise column_names.not_found(name, seen, request.names)
    if len(found) > 1:
        raise ValueError(f"sheets {list(found)} of {name} all have these columns; pass sheet=")
    return _table(*found.popitem()[1], request, epoch)


def _candidates(top: list[list[str]], request: Request) -> Iterator[Candidate]:
    """The rows, and the pairs of rows, that hold all the wanted names."""
    for k, row in enumerate(top[:HEADER_ROWS]):
        below = top[k + 1 :][:SAMPLE_ROWS]
        if row and column_names.holds(row, request.names):
            yield Candidate(row, below, k + 1)
        header = headers.stacked(row, below[0], request.names) if below else []
        if header and column_names.holds(header, request.names):
            yield Candidate(header, below[1:], k + 2, stacked=True)


def _table(
    grid: list[list[Any]], layout: Candidate, markup: Markup, request: Request, epoch: int
) -> Table:
    # The table need not start in column A.
    used = [any(cells) for cells in zip(layout.header, *layout.below, strict=False)]
    left = used.index(True)
    header = [column_names.shown(cell) for cell in layout.header[left:]]
    below = [row[left:] for row in layout.below]
    sorter = remarks.Sorter(layout.header[left:], below, request, "row")
    kept: list[list[Any]] = []
    numbers, tags, words = [], [], []
    for number, whole in enumerate(grid[layout.start :], layout.start + 1):
        row = whole[left:]
        tag: int | None = 0
        if any(isinstance(row[k], str) for k in sorter.typed) or remarks.is_remark(str(row[0])):
            tag = sorter.tag([plain(cell) for cell in row], number, first=not kept)
        if tag is not None:
            kept.append(row)
            numbers.append(number)
            tags.append(tag)
            words.append(" ".join(cell for cell in whole if isinstance(cell, str)))
    places = Places("row", np.array(numbers, int))
    columns = [
        column_of(header[k], places, [row[k] for row in kept], j < request.typed)
        for j, k in enumerate(sorter.positions)
    ]
    notes = sorter.notes()
    hidden = np.isin(places.numbers, markup.hidden)
    if hidden.any():
        notes.append(f"Hidden or filtered rows are read like the others: {places.some(hidden)}.")
    labels = remarks.summary_tags(pa.array(words, pa.string()))
    return Table(columns, np.array(tags, np.uint8) | labels, epoch=epoch, notes=notes)
