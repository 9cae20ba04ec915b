"""Small files that unpack to more than memory holds are refused before they are unpacked."""

import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet
from reading.sample_files import edited, ods, workbook, zipped

LONG = "x" * 30_000
UNDER_A_CAP = """
import json, pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))
import smpp
outcomes = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        outcomes[path.name] = f"{len(smpp.read_pattern(path, coords='date', mark='loss'))} rows"
    except ValueError as error:
        outcomes[path.name] = str(error)
# This is the process's own peak. ru_maxrss would start from that of the test runner.
peak = pathlib.Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
print(json.dumps([outcomes, int(peak)]))
"""


def repeated(rows, columns, text="7"):
    cell = (
        f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string">'
    )
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}<text:p>{text}</text:p>'
    return f"{row}</table:table-cell></table:table-row>"


def sharing_a_string(rows):
    content = workbook([["date", "loss"], [1, 2, LONG]])
    more = b'<row><c><v>2</v></c><c><v>3</v></c><c t="s"><v>0</v></c></row>' * rows
    content = edited(content, "xl/worksheets/sheet1.xml", b"</sheetData>", more + b"</sheetData>")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    # openpyxl writes its text either in the cells or in the shared list, after the two names.
    shared = members.get("xl/sharedStrings.xml", b"")
    if shared:
        return edited(content, "xl/worksheets/sheet1.xml", b'<c t="s"><v>0', b'<c t="s"><v>2')
    return zipped(members | {"xl/sharedStrings.xml": f"<sst><si><t>{LONG}</t></si></sst>"})


def with_one_text(column, rows):
    text = pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), [LONG])
    file, numbers = io.BytesIO(), np.arange(rows)
    table = pa.table({"date": numbers, "loss": numbers} | {column: text})
    parquet.write_table(table, file, store_schema=False)
    return file.getvalue()


def files():
    """Each file, and words of the outcome."""
    names, second = ["date", "loss"], '</table:table><table:table table:name="b">'
    return {
        "wide.ods": (ods(names, repeated(10**6, 1024)), "1,024,001,024 cells"),
        "tall.ods": (ods(names, repeated(10**9, 2)), "limit"),
        "large.ods": (ods(names, repeated(10**6, 50)), "too large for memory"),
        "text.ods": (ods(names, repeated(10**6, 2, LONG)), "limit of 1 GB"),
        "blanks.ods": (
            ods(names, repeated(1, 2, '<text:s text:c="2000000000"/>')),
            "limit of 1 GB",
        ),
        "other sheet.ods": (ods(names, [1, 2], second, repeated(10**6, 1024)), "cells"),
        "shared.xlsx": (sharing_a_string(100_000), "limit of 1 GB"),
        "less shared.xlsx": (sharing_a_string(30_000), "too large for memory"),
        "small.xlsx": (sharing_a_string(10), "11 rows"),
        "mark.parquet": (with_one_text("loss", 200_000), "limit of 1 GB"),
        "smaller mark.parquet": (with_one_text("loss", 30_000), "too large for memory"),
        "note.parquet": (with_one_text("note", 200_000), "200000 rows"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the cap.")
def test_under_a_cap_of_4_gb_each_file_is_read_or_refused_by_its_size(tmp_path):
    cases = files()
    for name, (content, _) in cases.items():
        (tmp_path / name).write_bytes(content)
    command = [sys.executable, "-c", UNDER_A_CAP, str(tmp_path)]
    outcomes, kilobytes = json.loads(subprocess.check_output(command))
    assert {name: text for name, text in outcomes.items() if cases[name][1] not in text} == {}
    # The smallest of those refused unpacks to 900 MB.
    assert len(outcomes) == len(cases) and kilobytes < 900_000
