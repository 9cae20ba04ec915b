"""What a workbook's XML says and calamine, which reads the values, does not report.

That is its size, its error cells, formulas never computed, hidden rows, and its first date.
"""

import re
import zipfile
from dataclasses import dataclass, field
from typing import IO, Any
from xml.etree import ElementTree

from ..._core.support import memory
from ..table import UNCOMPUTED

_EPOCHS = {False: 25569, True: 24107}  # 1970-01-01 in the systems of 1900 and of 1904.
_MOST_CELLS = 60_000_000
# An xlsx cell is written <c r="B7" ...>, then perhaps a formula <f>, then the stored value <v>.
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")([^>]*)(?<!/)>'
_FORMULA = rb"\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[\w:]+>)"
_STORED = rb"(?:\s*<(?:\w+:)?v>([^<]*))?"


@dataclass
class Markup:
    """Of one sheet. Rows count from 1 in `hidden`, and rows and columns from 0 elsewhere."""

    hidden: list[int] = field(default_factory=list)
    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    area: int = 0

    def require_compact(self, title: str) -> None:
        """Refuse a sheet whose rectangle of cells would not fit in memory."""
        if self.area > _MOST_CELLS:
            raise ValueError(
                f"sheet {title!r} spans {self.area:,} cells, and the limit is {_MOST_CELLS:,}; "
                "delete stray cells far from the table, or save it as CSV"
            )
        memory.require(f"sheet {title!r}", 100 * self.area, "save it as CSV")

    def applied(self, grid: list[list[Any]]) -> list[list[Any]]:
        """The values, with text in the cells that would otherwise seem empty."""
        if self.cells:
            height, width = (max(ends) + 1 for ends in zip(*self.cells, strict=True))
            grid += [[] for _ in range(height - len(grid))]
            width = max(width, len(grid[0]))
            for row in grid:
                row += [""] * (width - len(row))
            for (j, k), text in self.cells.items():
                grid[j][k] = text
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
    flags = {name for part in book for name, value in part.items() if value in ("1", "true")}
    markups = {}
    for sheet in book.iterfind(".//{*}sheet"):
        path = paths[_attributes(sheet)["id"]]
        content = archive.read(path[1:] if path.startswith("/") else f"xl/{path}")
        markups[sheet.attrib["name"]] = _xlsx(content, "fullCalcOnLoad" in flags)
    return markups, _EPOCHS["date1904" in flags]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _index(letters: bytes) -> int:
    """The position of a column: 0 for A, and 26 for AA."""
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


def _xlsx(content: bytes, recomputed_on_load: bool) -> Markup:
    markup, formulas = Markup(), {}
    for row in re.findall(rb'<(?:\w+:)?row ([^>]*\bhidden="(?:1|true)"[^>]*)', content):
        markup.hidden += map(int, re.findall(rb'\br="(\d+)"', row))
    height, columns = 0, {b"A"}
    for match in re.finditer(rb"%b(%b)?%b" % (_CELL, _FORMULA, _STORED), content):
        letters, number, attributes, formula, stored = match.groups()
        height = max(height, int(number))
        columns.add(letters)
        if b't="e"' in attributes:
            markup.cells[int(number) - 1, _index(letters)] = (stored or b"#VALUE!").decode()
        elif formula and b't="str"' not in attributes:
            formulas[int(number) - 1, _index(letters)] = stored
    # Some libraries store 0 for every formula, and ask that it be computed on loading.
    placeholders = recomputed_on_load and set(formulas.values()) == {b"0"}
    markup.cells |= {at: UNCOMPUTED for at, value in formulas.items() if placeholders or not value}
    markup.area = height * (max(map(_index, columns)) + 1)
    return markup


def _ods(archive: zipfile.ZipFile) -> tuple[dict[str, Markup], int]:
    markups, markup, epoch = {}, Markup(), _EPOCHS[False]
    row = width = 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            kind = element.tag.rpartition("}")[2]
            if kind == "null-date":
                epoch = _EPOCHS[_attributes(element).get("date-value", "").startswith("1904")]
            elif kind == "table":
                markups[_attributes(element)["name"]], markup = markup, Markup()
                row = width = 0
            elif kind == "table-row":
                about, column = _attributes(element), 0
                repeats = min(int(about.get("number-rows-repeated", 1)), 1 << 20)
                if about.get("visibility") in ("collapse", "filter"):
                    markup.hidden += range(row + 1, row + 1 + repeats)
                for cell in map(_attributes, element):
                    if "formula" in cell and not {"value-type", "string-value"} & set(cell):
                        markup.cells[row, column] = UNCOMPUTED
                    column += int(cell.get("number-columns-repeated", 1))
                    if {"value-type", "formula"} & set(cell):
                        width = max(width, column)
                        markup.area = (row + repeats) * width
                row += repeats
                element.clear()
    return markups, epoch
