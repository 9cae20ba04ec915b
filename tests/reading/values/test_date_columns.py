"""Which of a date's three numbers is the year, and times that are partly known."""

import io

import pandas as pd
import pytest

import smpp


def read(cells, header="date", **options):
    text = f"{header};v\n" + "".join(f"{cell};{k * k}\n" for k, cell in enumerate(cells))
    return smpp.read_pattern(io.StringIO(text), coords=header.split(";"), mark="v", **options)


def days(dates):
    return (dates - pd.Timestamp("1970-01-01")).days.tolist()


RECORDS = {
    "one year": pd.date_range("2021-01-13", periods=14, freq="25D"),
    "two weeks": pd.date_range("2021-03-01", periods=14),
    "twenty years": pd.date_range("2000-01-01", "2020-01-01", freq="97D"),
    "last century": pd.date_range("1975-01-01", "1995-01-01", freq="97D"),
    "early years": pd.date_range("2003-01-01", "2009-01-01", freq="47D"),
    "months' starts": pd.date_range("2019-01-01", "2021-12-01", freq="MS"),
    "months' ends": pd.date_range("2001-01-31", "2024-12-31", freq="ME"),
}


@pytest.mark.parametrize("name", [name for name in RECORDS if name != "two weeks"])
def test_a_year_in_front_is_never_taken_for_the_day(name):
    cells = RECORDS[name].strftime("%y-%m-%d")
    with pytest.raises(ValueError, match=r"year first.*dayfirst=False"):
        read(cells)
    assert read(cells, dayfirst=False).points[:, 0].tolist() == days(RECORDS[name])


def test_nor_is_it_in_rows_out_of_order(rng):
    dates = RECORDS["one year"][rng.permutation(14)]
    with pytest.raises(ValueError, match="year first"):
        read(dates.strftime("%y/%m/%d"))


@pytest.mark.parametrize("name", RECORDS)
@pytest.mark.parametrize("form", ["%d/%m/%y", "%m/%d/%y", "%d-%m-%y"])
def test_a_year_at_the_end_is_read_there(name, form):
    dates = RECORDS[name]
    dayfirst = None if dates.day.max() > 12 else form.startswith("%d")
    assert read(dates.strftime(form), dayfirst=dayfirst).points[:, 0].tolist() == days(dates)


@pytest.mark.parametrize("form", ["%d/%m/%y", "%d-%m-%y"])
@pytest.mark.parametrize("shuffled", [False, True])
def test_year_ends_stay_year_ends(form, shuffled, rng):
    dates = pd.date_range("2001-12-31", "2024-12-31", freq="YE")
    dates = dates[rng.permutation(24)] if shuffled else dates
    for dayfirst, kinds in ((None, ["year-first"]), (True, [])):
        pattern = read(dates.strftime(form), dayfirst=dayfirst)
        assert pattern.points[:, 0].tolist() == days(dates)
        assert [warning.kind for warning in pattern.provenance.warnings] == kinds


@pytest.mark.parametrize("form", ["%y/%m/%d", "%y-%m-%d"])
def test_dates_in_order_either_way_are_warned_of_with_a_true_remedy(form):
    cells = RECORDS["two weeks"].strftime(form)
    [warning] = read(cells).provenance.warnings
    assert "year may be first. Pass dayfirst=False" in warning
    pattern = read(cells, dayfirst=False)
    assert pattern.points[:, 0].tolist() == days(RECORDS["two weeks"])
    assert not pattern.provenance.warnings


def test_months_said_to_come_first_do_so_in_any_order_of_rows(rng):
    dates = pd.date_range("2001-01-01", "2024-12-01", freq="MS")[rng.permutation(288)]
    assert read(dates.strftime("%m/%d/%y"), dayfirst=False).points[:, 0].tolist() == days(dates)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("date;time", ["2024-01-31;06:00", "2024-02-01;"]),
        ("date;time", ["2024-01-31;600", "2024-02-01;NA"]),
        ("year;month;day;hour;minute", ["2024;1;31;6;", "2024;2;1;;"]),
    ],
)
def test_a_date_without_its_time_is_kept(header, cells):
    pattern = read(cells, header, missing="drop")
    assert pattern.points[:, 0].tolist() == [19753.25, 19754]
    assert "to keep the date: line 3" in pattern.notes[0]


@pytest.mark.parametrize(
    "dates",
    [
        pd.date_range("1970-01-01", periods=400),
        pd.date_range("1900-01-01", periods=12, freq="10YS"),
        pd.date_range("1890-01-01", "2100-01-01", freq="YS"),
        pd.date_range("2070-01-01", periods=50),
        pd.to_datetime(["1755-11-01", "1999-01-01", "2000-01-01", "2001-01-01"]),
    ],
    ids=["from 1970", "censuses", "into the future", "forecast", "one old event"],
)
def test_true_dates_are_not_called_placeholders(dates):
    assert not read(dates).provenance.warnings


def test_durations_are_said_to_be_in_days():
    frame = pd.DataFrame(dict(x=[1, 2], down=pd.to_timedelta([6, 36], "h")))
    pattern = smpp.read_pattern(frame, coords="x", mark="down")
    assert pattern.marks.tolist() == [0.25, 1.5] and "'down'" in pattern.notes[0]
    assert "in days" in pattern.notes[0]
