"""What a workbook's XML says and calamine, which reads the values, does not report.

That is its size, its error cells, formulas never computed, hidden rows, and its first date.
Rows and columns count from 0.
"""

import re
import zipfile
from dataclasses import dataclass, field
from typing import IO, Any
from xml.etree import ElementTree

from ..table import UNCOMPUTED
from . import size_limits

_EPOCHS = {False: 25569, True: 24107}  # 1970-01-01 in the systems of 1900 and of 1904.
# An xlsx cell is written <c r="B7" ...>, then perhaps a formula <f>, then the stored value <v>.
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")([^>]*)(?<!/)>(?!\s*</)'
_FORMULA = rb"\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[\w:]+>)"
_STORED = rb"(?:\s*<(?:\w+:)?v>([^<]*))?"


@dataclass
class Markup:
    """Of one sheet."""

    height: int = 0
    width: int = 0
    text: int = 0  # The bytes of text, counted again for each cell that shares or repeats it.
    hidden: list[range] = field(default_factory=list)
    faults: list[tuple[range, range, str]] = field(default_factory=list)  # Rows, columns and text.
    doubtful_zeros: list[tuple[int, int]] = field(default_factory=list)
    merged: list[Any] = field(default_factory=list)  # The first and last cell of each rectangle.

    def applied(self, grid: list[list[Any]]) -> list[list[Any]]:
        """The values, with text in the faulty cells, which would otherwise seem empty or zero."""
        if self.faults:
            grid += [[] for _ in range(self.height - len(grid))]
            for row in grid:
                row += [""] * (self.width - len(row))
        for rows, columns, text in self.faults:
            for j in rows:
                grid[j][columns.start : columns.stop] = [text] * len(columns)
        return grid


def scan(file: IO[bytes], archive: zipfile.ZipFile | None) -> tuple[dict[str, Markup], int]:
    """Each sheet's markup, and the serial number of 1970-01-01."""
    if archive is None:
        # The records of an xls file that give its date system and then its precision.
        return {}, _EPOCHS[b"\x22\0\x02\0\x01\0\x0e\0\x02\0" in file.read()]
    if "content.xml" in archive.namelist():
        return _ods(archive)
    if "xl/workbook.xml" not in archive.namelist():
        return {}, _EPOCHS[False]
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "") for link in links}
    flags = {name: value in ("1", "true") for part in book for name, value in part.items()}
    uncomputed = flags.get("fullCalcOnLoad") or not flags.get("calcOnSave", True)
    # A text is stored once, and a cell gives its place in that list.
    lists = [x for x in archive.namelist() if x.lower().endswith("sharedstrings.xml")]
    shared = re.split(rb"<(?:\w+:)?si\b", b"".join(map(archive.read, lists)))
    lengths, markups = [len(text) for text in shared[1:]], {}
    for sheet in book.iterfind(".//{*}sheet"):
        path = paths[_attributes(sheet)["id"]]
        content = archive.read(path[1:] if path.startswith("/") else f"xl/{path}")
        markups[sheet.attrib["name"]] = _xlsx(content, lengths, uncomputed)
    return markups, _EPOCHS[flags.get("date1904", False)]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _index(letters: bytes) -> int:
    """The position of a column: 0 for A, and 26 for AA."""
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


def _xlsx(content: bytes, lengths: list[int], uncomputed: bool) -> Markup:
    """`lengths` are those of the shared texts. If `uncomputed`, its writer computed nothing."""
    markup, formulas, columns = Markup(), {}, {b"A"}
    for row in re.findall(rb'<(?:\w+:)?row ([^>]*\bhidden="(?:1|true)"[^>]*)', content):
        markup.hidden += [range(int(x) - 1, int(x)) for x in re.findall(rb'\br="(\d+)"', row)]
    shared = re.finditer(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)""", content)
    markup.text = sum(lengths[int(match[1])] for match in shared)
    faults = {}
    for match in re.finditer(rb"%b(%b)?%b" % (_CELL, _FORMULA, _STORED), content):
        letters, number, attributes, formula, stored = match.groups()
        markup.height = max(markup.height, int(number))
        columns.add(letters)
        if b't="e"' in attributes:
            faults[int(number) - 1, _index(letters)] = (stored or b"#VALUE!").decode()
        elif formula and b't="str"' not in attributes:
            formulas[int(number) - 1, _index(letters)] = stored or b""
    markup.width = max(map(_index, columns)) + 1
    # XlsxWriter stores 0 for a formula unless it is given the value. Then a 0 may be a true one.
    given = {k for (_, k), stored in formulas.items() if stored not in (b"", b"0")}
    for (j, k), stored in formulas.items():
        if not stored or (uncomputed and k not in given):
            faults[j, k] = UNCOMPUTED
        elif uncomputed and stored == b"0":
            markup.doubtful_zeros.append((j, k))
    markup.faults = [(range(j, j + 1), range(k, k + 1), text) for (j, k), text in faults.items()]
    return markup


def _ods(archive: zipfile.ZipFile) -> tuple[dict[str, Markup], int]:
    markups: dict[str, Markup] = {}
    markup, epoch, row = Markup(), _EPOCHS[False], 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            kind = element.tag.rpartition("}")[2]
            if kind == "null-date":
                epoch = _EPOCHS[_attributes(element).get("date-value", "").startswith("1904")]
            elif kind == "table":
                markups[_attributes(element).get("name", f"unnamed {len(markups)}")] = markup
                markup, row = Markup(), 0
            elif kind == "table-row":
                about = _attributes(element)
                rows = range(row, row + int(about.get("number-rows-repeated", 1)))
                if about.get("visibility") in ("collapse", "filter"):
                    markup.hidden.append(rows)
                _add_ods_row(markup, element, rows)
                row = rows.stop
                element.clear()
    # calamine unpacks every sheet of an ods as it opens it, and aborts if memory runs out.
    cells = sum(x.height * x.width for x in markups.values())
    size_limits.require_room("the workbook", sum(x.text for x in markups.values()), cells)
    return markups, epoch


def _add_ods_row(markup: Markup, row: ElementTree.Element, rows: range) -> None:
    """Take note of a row's cells. The row stands for several equal `rows`."""
    columns = range(0)
    for cell in row:
        about, shown = _attributes(cell), "".join(cell.itertext()).strip()
        columns = range(columns.stop, columns.stop + int(about.get("number-columns-repeated", 1)))
        last = rows.start + int(about.get("number-rows-spanned", 1)) - 1
        if last > rows.start:
            markup.merged.append(((rows.start, columns.start), (last, columns.start)))
        has_value = any("value" in name for name in about)
        if has_value or "formula" in about:
            markup.height, markup.width = rows.stop, max(markup.width, columns.stop)
            blanks = sum(int(_attributes(x).get("c", 1)) for x in cell.iterfind(".//{*}s"))
            written = shown + about.get("string-value", "") + about.get("formula", "")
            markup.text += (len(written.encode()) + blanks) * len(rows) * len(columns)
        # An error is stored as 0 or as no text, and only shown as #DIV/0! or Err:502.
        if has_value and re.fullmatch(r"#[^\W\d]\S*|[^\W\d]+:5\d\d", shown):
            markup.faults.append((rows, columns, shown))
        elif "formula" in about and not has_value:
            markup.faults.append((rows, columns, UNCOMPUTED))
