"""The wanted columns of a text file or a workbook.

The names that the user asks for settle what a file does not declare: the encoding, separator, sheet
and header row are those under which all the names appear.
"""

import codecs
import contextlib
import csv
import io
import itertools
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from . import columns
from .columns import Column, Table

MAX_BYTES = 200_000_000
HEADER_ROWS = 200
_SEPARATORS = ",;\t| "
_CODE_PAGES = "cp1252 cp1250 cp1251 mac_roman cp850 cp1253 cp1254 cp1257 cp932 gb18030 cp949 big5"
_TOTAL = re.compile(r"(grand )?(total[es]?|totaal|sum|summe|suma|gesamt)\W*", re.IGNORECASE)
_REMARK = re.compile(r"[#*©`]|(sources?|notes?|quelle)\b", re.IGNORECASE)
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"PAR1": "a Parquet file; read it with pandas and pass the data frame",
    b"%PDF": "a PDF, not a table",
}


def read(source: Any, wanted: Sequence[str], encoding: str | None, sheet: str | None) -> Table:
    """The columns of a path or an open file."""
    name, content = _content(source)
    for magic, kind in _FOREIGN.items():
        if content.startswith(magic):
            raise ValueError(f"{name} is {kind}")
    if content.startswith(b"PK\x03\x04"):
        return _workbook(name, content, wanted, sheet)
    return _text(name, content, wanted, "utf-8" if isinstance(source, io.TextIOBase) else encoding)


def _content(source: Any) -> tuple[str, bytes]:
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        _require_small(path.name, path.stat().st_size)
        with path.open("rb") as file:
            name, content = path.name, file.read(MAX_BYTES + 1)
    else:
        name, content = "the file", source.read(MAX_BYTES + 1)
    _require_small(name, len(content))
    return name, content.encode() if isinstance(content, str) else content


def _require_small(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB; load the columns "
            "yourself and pass a data frame"
        )


def _encodings(content: bytes) -> list[str]:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ["utf-32"]
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if content[:1000].count(0) > len(content[:1000]) / 8:
        return ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
    with contextlib.suppress(UnicodeDecodeError):
        content.decode()
        return ["utf-8-sig"]
    return [*_CODE_PAGES.split(), "utf-8-sig"]


def _text(name: str, content: bytes, wanted: Sequence[str], encoding: str | None) -> Table:
    try:
        candidates = [codecs.lookup(encoding).name] if encoding else _encodings(content)
    except LookupError:
        raise ValueError(
            f"encoding must name a codec, such as 'cp1252', got {encoding!r}"
        ) from None
    seen = []
    for codec in candidates:
        # A byte that does not decode matters only in a wanted cell, and is refused there.
        text = io.TextIOWrapper(io.BytesIO(content), codec, errors="replace", newline="")
        for number, line in enumerate(itertools.islice(text, HEADER_ROWS), 1):
            for separator in _SEPARATORS:
                header = next(_rows(name, [line[:100_000]], separator, 0, strict=False))[1]
                if positions := columns.find(header, wanted):
                    rows = _rows(name, text, separator, number, strict=True)
                    return _gather(header, positions, rows, separator)
                if codec == candidates[0] and (separator != " " or number == 1):
                    seen.append(header)
    raise columns.not_found(name, seen, wanted)


def _rows(
    name: str, lines: Iterable[str], separator: str, skipped: int, strict: bool
) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    # The closing line is swallowed only by a quote that was never closed.
    closed = itertools.chain(lines, ["\n", "\0\n"] if strict else [])
    reader, start = csv.reader(closed, delimiter=separator, skipinitialspace=True), skipped + 1
    try:
        for row in reader:
            if strict and row and row[-1].endswith("\0\n"):
                raise csv.Error("a quote opens here and never closes")
            if row != ["\0"] or not strict:
                yield start, row
            start = skipped + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"{name}, line {start}: {error}; check its quotation marks") from None


def _workbook(name: str, content: bytes, wanted: Sequence[str], sheet: str | None) -> Table:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            _require_small(f"{name}, unpacked,", sum(part.file_size for part in archive.infolist()))
            warnings.simplefilter("ignore")  # They concern styles and extensions, never values.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        raise ValueError(f"{name} is damaged, or an archive other than an .xlsx workbook") from None
    if sheet not in (None, *book.sheetnames):
        raise ValueError(f"sheet must be one of {book.sheetnames}, got {sheet!r}")
    seen, found = [], {}
    for page in book.worksheets if sheet is None else [book[sheet]]:
        page.reset_dimensions()  # Some programs declare too few rows.
        rows = enumerate(page.iter_rows(values_only=True), 1)
        for _, header in itertools.islice(rows, HEADER_ROWS):
            seen.append(header)
            if positions := columns.find(header, wanted):
                found[page.title] = (header, positions, rows)
                break
    if not found:
        raise columns.not_found(name, seen, wanted)
    if len(found) > 1:
        raise ValueError(f"sheets {list(found)} of {name} all have these columns; pass sheet=")
    return _gather(*found.popitem()[1], None)


def _gather(
    header: Sequence[Any],
    positions: list[int],
    rows: Iterable[tuple[int, Any]],
    separator: str | None,
) -> Table:
    """Collect the cells, passing over empty rows, remarks, repeated headers and a last total."""
    kept: list[list[Any]] = [[] for _ in positions]
    places, width, unit = [], len(header), "line" if separator else "row"
    last: Sequence[Any] = ()
    for place, row in rows:
        cells = [columns.tidy(row[k]) if k < len(row) else None for k in positions]
        if cells.count(None) and (_blank(row) or (_REMARK.match(str(row[0])) and _blank(row[1:]))):
            continue
        if row == header:
            continue
        if separator and len(row) > width and not _blank(row[width:]):
            raise ValueError(
                f"line {place} has {len(row)} fields, but the header has {width}; put quotes "
                "around values that contain the separator"
            )
        places.append(place)
        last = row
        for column, cell in zip(kept, cells, strict=True):
            column.append(cell)
    names = [str(header[k]).strip() for k in positions]
    notes: tuple[str, ...] = ()
    if any(_TOTAL.fullmatch(str(cell).strip()) for cell in last[:2]):
        notes = (f"The last {unit}, {places.pop()}, is labelled as a total and was left out.",)
        kept = [cells[:-1] for cells in kept]
    found = [Column(name, cells, places, unit) for name, cells in zip(names, kept, strict=True)]
    return Table(found, separator, notes)


def _blank(cells: Sequence[Any]) -> bool:
    return all(cell is None or not str(cell).strip().strip("\x1a\ufeff") for cell in cells)
