"""The same data gives the same pattern, or the same refusal, whatever holds it."""

import io
import random
import re

import numpy as np
import pandas as pd
import polars
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import smpp
from smpp._reading.text import delimited


def sources(frame):
    workbook = io.BytesIO()
    frame.to_excel(workbook, index=False, engine="openpyxl")
    table = pa.Table.from_pandas(frame, preserve_index=False)
    return {
        "CSV": io.StringIO(frame.to_csv(index=False)),
        "workbook": io.BytesIO(workbook.getvalue()),
        "Parquet": io.BytesIO(frame.to_parquet()),
        "Arrow": table,
        "Polars": polars.from_arrow(table),
        "pandas": frame,
        "categories": frame.astype({"site": "category", "status": "category"}),
    }


def drawn(r):
    """A table with blanks, codes and perhaps a total; options; and the marks that they select."""
    n = r.randrange(12, 40)
    seconds = np.array(r.sample(range(300), n)) * 86400 + r.choice([0, 49_530])
    frame = pd.DataFrame(
        {
            "date": pd.Timestamp("2021-01-01") + pd.to_timedelta(seconds, "s"),
            "x": [x / 100 for x in r.sample(range(1, 9000), n)],
            "site": [["Kent", "Fife", "DH-7"][k % 3] for k in range(n)],
            "status": ["Paid"] * 6 + r.choices(["Paid", "Denied", "Total loss"], k=n - 6),
            "year": [2020] * 6 + r.choices([2020, 2021], k=n - 6),
            "loss": [r.randrange(10 ** r.randrange(2, 8)) / 100 for _ in range(n)],
        }
    )
    coords = r.choice([["date"], ["x"], ["site", "x"], ["x", "date"], None])
    options = dict(coords=coords, mark="loss", missing=r.choice(["drop", ["zero", "drop"]]))
    frame.loc[r.sample(range(6, n), 2), "loss"] = np.nan
    frame.loc[r.sample(range(6, n), 1), "date"] = pd.NaT
    kept = frame.copy()
    if r.random() < 0.5:
        row = r.randrange(6, n)
        frame.loc[row, "x"], kept.loc[row, "x"] = -999.9, np.nan
        if "x" in (coords or []):
            options["missing_codes"] = {"x": [-999.9]}
    if r.random() < 0.5:
        name, value = r.choice([("status", "Paid"), ("year", 2020)])
        options["where"], kept = {name: value}, kept[kept[name] == value]
    if coords == ["x"]:
        last = sorted(frame.x[:6])[-2] + 0.001
        options |= dict(window=(0, last), outside="drop")
        kept = kept[kept.x < last]
    if coords and r.random() < 0.5:
        frame.loc[n, ["site", "loss"]] = ["Total", round(frame.loss.sum(), 2)]
    marks = kept.dropna(subset=coords or []).loss
    return frame, options, (marks.dropna() if options["missing"] == "drop" else marks.fillna(0))


def read(source, options, block):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "BLOCK_CHARACTERS", block)
        return smpp.read_pattern(source, **options)


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.sampled_from([400, 1 << 20]))
def test_every_source_gives_the_same_pattern(seed, block):
    frame, options, marks = drawn(random.Random(seed))
    expected = smpp.read_pattern(frame, **options)
    for name, source in sources(frame).items():
        pattern = read(source, options, block)
        assert pattern.marks.tolist() == marks.tolist(), name
        np.testing.assert_allclose(pattern.points, expected.points, 0, 1e-9, err_msg=name)
        found, wanted = pattern.provenance, expected.provenance
        assert (found.omitted, found.dated) == (wanted.omitted, wanted.dated), name
        assert [x.kind for x in found.warnings] == [x.kind for x in wanted.warnings], name


@settings(max_examples=10)
@given(st.integers(0, 2**32), st.sampled_from(["unknown", "<5", "30 km", "$5 €"]))
def test_every_source_refuses_the_same_cell_wherever_it_lies(seed, cell):
    r = random.Random(seed)
    frame = drawn(r)[0].dropna().astype({"loss": str}).reset_index(drop=True)
    frame.loc[r.randrange(len(frame)), "loss"] = cell
    for source in sources(frame).values():
        with pytest.raises(ValueError, match=f"column 'loss': '{re.escape(cell)}' is not a number"):
            read(source, dict(coords="date", mark="loss"), 400)


def test_an_empty_row_of_a_lone_column_is_a_missing_value():
    frame, workbook = pd.DataFrame({"loss": [5, None, 7.5, None, None, 9]}), io.BytesIO()
    frame.to_excel(workbook, index=False, engine="openpyxl")
    for content in (
        b"loss\n5\n\n7.5\n\n\n9\n\n",
        frame.to_csv(index=False).encode(),
        workbook.getvalue(),
    ):
        with pytest.raises(ValueError, match="3 of 6 rows have a missing value"):
            smpp.read_pattern(io.BytesIO(content), coords=None, mark="loss")
        pattern = smpp.read_pattern(io.BytesIO(content), coords=None, mark="loss", missing="zero")
        assert pattern.marks.tolist() == [5, 0, 7.5, 0, 0, 9]
    padded = io.StringIO("loss,\n5,\n,\n7,\n\n")
    assert len(smpp.read_pattern(padded, coords=None, mark="loss", missing="zero")) == 3
    ending = io.StringIO('loss\n5\n7\n""\n\n')
    pattern = smpp.read_pattern(ending, coords=None, mark="loss", missing="zero")
    assert pattern.marks.tolist() == [5, 7, 0] and "at the end: line 5" in pattern.notes[0]
