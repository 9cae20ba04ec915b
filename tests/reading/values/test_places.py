"""Coordinates that are names."""

import io

import numpy as np
import pytest

import smpp
from smpp._reading.text import delimited


def read(names, header="site", between=""):
    lines = [f"{name};{k % 3};{k * k + 0.5}\n" for k, name in enumerate(names)]
    text = f"{header};depth;v\n" + "".join(lines[:2]) + between + "".join(lines[2:])
    return smpp.read_pattern(io.StringIO(text), coords=[header, "depth"], mark="v")


@pytest.mark.parametrize(
    "names",
    [
        ["Kent", "Essex", "São Tomé", "東京"],
        ["DH-001", "DH-002", "DH-010", "DH-011"],
        ["7001", "7002", "7003", "K-15"],
        ["12", "12A", "12B", "13"],
        ["Mean Creek", "Source du Lison", "SD", "All"],
        ["06-100", "06-101", "06-102", "07-100"],
        ["10", "10a", "11", "K 15"],
        ["SW1A 1AA", "M1 1AE", "B33 8TH", "E1 6AN"],
        ["May", "York", "Bath", "Hull"],
        ["North 24 Parganas", "7 Hills", "Pune", "Goa"],
    ],
)
def test_rows_with_one_name_are_at_one_place(names):
    pattern = read(names * 4)
    places = pattern.points[:, 0].reshape(4, 4)
    assert (places == places[0]).all() and sorted(places[0]) == [0, 1, 2, 3]
    assert pattern.provenance.nominal == (0,) and not pattern.provenance.warnings
    note, _ = smpp.mean_interval(pattern).pattern.notes
    assert note.kind == "named-places" and "neighbours" in note


def test_codes_among_whole_numbers_are_names_under_any_heading():
    assert read([7001, 7002, "K-15"] * 3, "collar").provenance.nominal == (0,)
    assert read([7001, 7002, 7003] * 3 + ["Total"]).provenance.nominal == ()


@pytest.mark.parametrize(
    "cells", [["01/31/2021", "02/28/2021"], ["31-JAN-21", "1-FEB-21"], ["3PM", "4PM"]]
)
def test_dates_are_dates_under_any_heading(cells):
    assert read(cells * 3, "site visit").provenance.dated == (True, False)


def test_names_have_no_window():
    with pytest.raises(ValueError, match="no window"):
        smpp.read_pattern(io.StringIO("c,v\na,1\nb,2\nc,4"), coords="c", mark="v", window=(0, 1))


def test_a_name_is_the_same_in_any_case_and_in_any_block(monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 200)
    places = read(["007", "008"] * 100 + ["K-1", "k-1 "] * 3).points[:, 0]
    assert places.tolist() == [0, 1] * 100 + [2] * 6


@pytest.mark.parametrize("line", ["site;depth;v", "Total;;999", "# checked", "Source: a survey"])
def test_other_lines_among_names_lose_no_row(line):
    assert len(read(["Kent", "Essex", "Fife"] * 4, between=line + "\n")) == 12


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("site", [1, 2, 3] * 4 + ["lost", "lost"], "line 14.*'lost'"),
        ("site", [1, 2, 3] * 4 + ["l2"], "line 14.*'l2'"),
        ("km", [1.5, 2.5] * 4 + ["K-1", "K-1"], "line 10.*'K-1'"),
        ("km", ["unknown"] * 8 + [1, 2, 3], "line 2.*'unknown'"),
        ("seen", ["2021-01-05", "2021-02-06", "ca 2019"] * 3, "line 4"),
        ("period", ["Jan-21", "Feb-21", "Mar-21"], "line 2"),
        ("période", ["janvier 2021", "février 2021", "mars 2021"], "line 2"),
        ("Longitud", ["E135 15", "E135 30", "E136 00"], "line 2.*decimal degrees"),
        ("lat_dms", ["12:10:30", "12:11:30", "13:00:00"], "line 2.*decimal degrees"),
        ("km", [*range(12), "K-1", "K-2"], "line 14.*'K-1'"),
        ("site", ["Kent", "", "Fife"], "missing value.*line 3"),
        ("date", ["janv. 2021", "févr. 2021", "mars 2021"], "line 2"),
        ("month", ["January", "Febuary", "March"], "line 3"),
        ("seen", ["Jan 5 2021", "Feb 6 2021", "Mxr 7 2021"], "line 4"),
    ],
)
def test_a_faulty_number_or_date_is_no_name(header, cells, words):
    with pytest.raises(ValueError, match=words):
        read(cells, header)


@pytest.mark.parametrize("coords", ["site", None])
def test_a_first_row_without_a_number_is_no_row_of_units(coords):
    text = "site,n,v\nKent,1,pending\n" + "Fife,2,5\nKent,3,7\n" * 2
    with pytest.raises(ValueError, match=r"line 2.*pending"):
        smpp.read_pattern(io.StringIO(text), coords=coords, mark="v")


def test_the_interval_allows_for_what_a_name_shares(rng):
    """With 30 sites of 20 rows, the standard error is about √20 times that of independent rows."""
    values = np.repeat(rng.normal(size=30), 20) + 0.1 * rng.normal(size=600)
    rows = [f"site {k // 20},{values[k]}\n" for k in rng.permutation(600)]
    pattern = smpp.read_pattern(io.StringIO("site,v\n" + "".join(rows)), coords="site", mark="v")
    assert smpp.mean_interval(pattern).effective_size < 60
