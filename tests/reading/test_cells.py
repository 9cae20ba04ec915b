"""Numbers, codes for missing values, and times."""

import datetime
import io

import numpy as np
import pandas as pd
import pytest

import smpp


def marks(*cells, separator="\t", **options):
    text = f"x{separator}loss\n" + "".join(f"{k}{separator}{x}\n" for k, x in enumerate(cells))
    return smpp.read_pattern(io.StringIO(text), coords="x", mark="loss", **options)


def times(header, *cells, **options):
    text = f"{header};loss\n" + "".join(f"{x};{k}\n" for k, x in enumerate(cells))
    return smpp.read_pattern(io.StringIO(text), coords=header.split(";"), mark="loss", **options)


def day(text):
    return (np.datetime64(text) - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["4.35M", "2.5k", "1B", "0", ".5K"], [4_350_000, 2500, 1e9, 0, 500]),
        (["$1.5m", "$2bn", "($3K)", "-$4", "$-5", "US$6"], [1.5e6, 2e9, -3000, -4, -5, 6]),
        (["1,5 Mio. €", "12,- €", "EUR 3", "1.234,5"], [1.5e6, 12, 3, 1234.5]),
        (["kr. 12", "kr.13", "14 kr"], [12, 13, 14]),
        (["5%", "0", "(2.5%)", "7 %"], [0.05, 0, -0.025, 0.07]),
        (["1.5D+03", "+2", "3-", "1'234.5", '="7"', "'8"], [1500, 2, -3, 1234.5, 7, 8]),
        (["1.234", "5.678"], [1.234, 5.678]),
        (["1.234", "5", "0.125"], [1.234, 5, 0.125]),
        (["$3.459", "$3.499"], [3.459, 3.499]),
        (["1.234 €", "1.234.567 €"], [1234, 1234567]),
        (["１２", "٣", "1\u00a0234", "12,34,567.5"], [12, 3, 1234, 1234567.5]),
        (["1,234"] * 1500 + ["1,5"], [1.234] * 1500 + [1.5]),
    ],
)
def test_numbers(cells, values):
    assert marks(*cells).marks.tolist() == values


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["5 USD", "6 EUR"], "mixes currencies.*USD.*line 2.*EUR.*line 3"),
        (["$5", "C$6", "7"], "mixes currencies"),
        (["5%", "6"], "percent sign on only some.*'5%' at line 2.*'6' at line 3"),
        (["850", "41.889"], "line 3.*decimal="),
        (["1.850 €", "41.889 €"], "line 2.*decimal="),
        (["$850", "$41,889"], "line 3.*decimal="),
        *(([1, x], "line 3.*detection limit") for x in ("< 5", ">100", "≤1", "ND", "bdl", "<LOD")),
        *(([1, x], "line 3.*is not a number") for x in ("12m", "10²", "1.2.3", "1-2", "--5", "K")),
        *(([1, x], "line 3.*is not a number") for x in ("0x10", "1 2", "#DIV/0!", "1e", "ca. 5")),
        ([1, "-inf"], "line 3.*not a finite number"),
    ],
)
def test_doubtful_numbers(cells, message):
    with pytest.raises(ValueError, match=message):
        marks(*cells)


@pytest.mark.parametrize(
    "code", [9999, -9999, 99999.9, -999.99, 1e31, -1e30, -32768, 32767, -3.4028235e38, -99, 999]
)
def test_a_code_is_warned_of_and_can_be_dropped(code):
    cells = [1.5, 0, 30, code, 7]
    [warning] = marks(*cells).provenance.warnings
    assert "missing_codes=" in warning and "line 5" in warning
    single = pd.DataFrame({"x": range(5), "loss": np.float32(cells)})
    options = dict(missing_codes=[code], missing="drop")
    assert marks(*cells, **options).marks.tolist() == [1.5, 0, 30, 7]
    assert len(smpp.read_pattern(single, coords="x", mark="loss", **options)) == 4
    with pytest.raises(ValueError, match=r"missing value.*line 5"):
        marks(*cells, missing_codes=code)


def test_a_value_among_the_data_is_no_code_unless_it_piles_up(rng):
    losses = np.round(100 * (1 + rng.pareto(1.1, 300))).tolist()
    assert not marks(*losses, 999, 9999, 99, 50_000).provenance.warnings
    assert not marks(-9, -99, -60, 3, 4).provenance.warnings
    assert "9999 in 20 rows" in marks(*losses, 50_000, *[9999] * 20).provenance.warnings[0]


def test_a_code_may_be_text_or_stand_for_a_date():
    assert len(marks(1, "ND", 2, missing_codes=["nd"], missing="drop")) == 2
    for code in (99999999, "0000-00-00"):
        pattern = times("date", 20240101, code, 20240103, missing_codes=[code], missing="drop")
        assert pattern.points[:, 0].tolist() == [19723, 19725]
    with pytest.raises(TypeError, match="missing_codes"):
        marks(1, 2, missing_codes=[None])


# Each is 14:30 UTC on 31 January 2024.
MOMENTS = [
    *("2024-01-31T14:30Z", "2024-01-31 16:30:00+02", "2024-01-31T09:00:00.000-0530"),
    *("2024-01-31 16:30 GMT+0200", "2024-01-31 16:30 UTC+2", "2024-01-31 09:30 GMT-05:00"),
    *("Wed Jan 31 2024 15:30:00 GMT+0100 (Central European Time)", "2024-01-31 09:30 EST"),
    *("Wed, 31 Jan 2024 06:30:00 -0800", "Wed Jan 31 15:30:00 CET 2024", "2024-01-31 14:30 UTC"),
    *(
        "2024-01-31 15:30:00 +0100 CET",
        "2024-01-31T15:30+01:00[Europe/Paris]",
        "31/Jan/2024:14:30:00",
    ),
    *(
        "31JAN2024:14:30:00",
        "January 31st, 2024 at 2:30 p.m.",
        "1/31/24 2:30:00 PM",
        "31.01.2024, 14:30",
    ),
    *("20240131T143000", "20240131T163000+0200", "20240131 1430", "2024-01-31T20+05:30"),
    *("31-JAN-24 02.30.00 PM", "2024-01-31 14h30", "14:30 31 Jan 2024", "2024年1月31日 14:30"),
    *(
        "2024-01-31 14:29:60",
        "2024-01-31t14:30:0z",
        "2024-Jan-31 14:30",
        "2024/1/31 14:30:00,0",
        "2024-01-31_14:30",
    ),
]


@pytest.mark.parametrize("text", MOMENTS)
def test_a_moment_lends_its_zone_to_no_other_row(text):
    found = times("time", text, "2024-02-01 12:00").points[:, 0]
    assert found.tolist() == [day("2024-01-31T14:30"), day("2024-02-01T12:00")]


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("time", ["1706711400", "1706711500.5"], "2024-01-31T14:30"),
        ("originTime", ["-86400000000", "1706711400000"], "1967-04-07"),
        ("timestamp", ["1706711400000000", "1706711500000000"], "2024-01-31T14:30"),
        ("datetime", ["20240131143000", "20240131143001"], "2024-01-31T14:30"),
        ("ISO_TIME", ["202401311430", "202401311431"], "2024-01-31T14:30"),
        ("dtg", ["2024013114", "2024013118"], "2024-01-31T14:00"),
        ("time", ["45322,5", "45323"], "2024-01-31T12:00"),
        ("reported", ["20240131", "20240201"], "2024-01-31"),
        ("date", ["2024-01-31 24:00", "2024-01-31 12:00 am"], "2024-02-01"),
        ("date", ["2024-01", "2024-02"], "2024-01-01"),
        ("date", ["2024Q2", "Sept 2024"], "2024-04-01"),
        ("date", ["1500-03-01", "2024-01-31"], "1500-03-01"),
        ("time;date", ["2:30 PM;31/01/2024", "9:00 AM;01/02/2024"], "2024-01-31T14:30"),
        ("date;time", ["20240131;1430", "20240201;5"], "2024-01-31T14:30"),
        ("date;time", ["2024-01-31;143000", "2024-02-01;500"], "2024-01-31T14:30"),
        ("date;time", ["2024-01-31;16:30+02:00", "2024-02-01;00:30+02:00"], "2024-01-31T14:30"),
        ("date;time", ["45322;0,5", "45323;0,25"], "2024-01-31T12:00"),
        ("date;hour", ["2024-01-31;14", "2024-02-01;0"], "2024-01-31T14:00"),
        ("dy;mo;yr", ["31;1;2024", "1;2;2024"], "2024-01-31"),
        ("Year;Month;Day", ["2024;January;31", "2024;Feb;1"], "2024-01-31"),
        ("yr;mo;dy;time", ["62;1;31;14:30", "63;2;1;0:00"], "1962-01-31T14:30"),
        (
            "year;month;day;hour;min;sec",
            ["2024;1;31;14;29;60", "2024;2;1;0;0;0"],
            "2024-01-31T14:30",
        ),
        (
            "BEGIN_YEARMONTH;BEGIN_DAY;BEGIN_TIME",
            ["202401;31;1430", "202402;1;0"],
            "2024-01-31T14:30",
        ),
        ("year;month", ["2024;2", "2025;1"], "2024-02-01"),
        ("year;doy", ["2024;366", "2025;1"], "2024-12-31"),
    ],
)
def test_columns_that_make_one_time(header, cells, first):
    pattern = times(header, *cells)
    assert pattern.provenance.dated == (True,)
    assert pattern.points[0, 0] == pytest.approx(day(first), abs=1e-9)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("time", ["12", "900000000"]),
        ("id", ["1706711400", "1706711500"]),
        ("X", ["20110112", "20110212"]),
        ("a;b", ["20110112;6500000", "20110212;6500100"]),
        ("year", ["2023", "2024"]),
    ],
)
def test_numbers_that_are_no_times(header, cells):
    pattern = times(header, *cells)
    assert not any(pattern.provenance.dated)
    assert pattern.points[0].tolist() == [float(x) for x in cells[0].split(";")]


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("year;month;day", ["2023;1;1", "2023;2;29"], "line 3.*2023, 2, 29 is not a date"),
        ("time", ["2024-01-01 10:00", "2024-01-02 10:00 IST"], "line 3.*unknown time zone"),
        ("time", ["2024-01-01 10:00", "2024-01-02 25:00"], "line 3.*nor a date"),
        ("time", ["2024-01-01 10:00", "2024-01-02 10:61"], "line 3.*nor a date"),
        ("time", ["2024-01-01 10:00", "10:00"], "line 3.*nor a date"),
        ("time", ["2024-01-01", "3 Marbles 2024"], "line 3.*nor a date"),
        ("date", [*range(20240101, 20240109), 20240230], "line 10.*YYYYMMDD"),
        ("a;b;c;d", ["1;2;3;4", "2;3;4;5"], "one to three"),
    ],
)
def test_doubtful_times(header, cells, message):
    with pytest.raises(ValueError, match=message):
        times(header, *cells)


def test_a_year_of_two_digits_is_never_in_the_future():
    today = datetime.date.today()
    ahead = (today + datetime.timedelta(days=40)).replace(day=15)
    found = times("date", f"{today:%d/%m/%y}", f"{ahead:%d/%m/%y}").points[:, 0]
    assert found.tolist() == [day(today), day(ahead.replace(year=ahead.year - 100))]


@pytest.mark.parametrize(
    "last", ["2024-12-31", "31 Dec 2024", datetime.date(2024, 12, 31), "20241231", 20241231]
)
def test_a_window_includes_its_last_day(last):
    first = 20240101 if str(last) == "20241231" else "2024-01-01"
    pattern = times("time", "2024-01-01 00:00", "2024-12-31 23:59", window=(first, last))
    assert pattern.window == smpp.Box(19723, 20089)


def test_a_window_may_end_at_a_moment_and_its_error_gives_dates():
    with pytest.raises(
        ValueError, match="2024-12-31 12:00:00; the first is 2024-12-31 23:59:00, at line 3"
    ):
        times("time", "2024-01-01", "2024-12-31 23:59", window=("2024-01-01", "2024-12-31 12:00"))
    with pytest.raises(ValueError, match="end after it starts, got 2025-01-01 and 2024-01-01"):
        times("time", "2024-01-01", "2024-12-31", window=("2025-01-01", "2024-01-01"))
    with pytest.raises(ValueError, match="'x' holds plain numbers"):
        marks(1, 2, window=("2024-01-01", "2025-01-01"))
    pattern = times("time", 1706711400, 1706711500, window=(1704067200, 1735689600))
    assert pattern.window == smpp.Box(19723, 20089)


@pytest.mark.parametrize("cap", [10**5, 10**6, 10**7, 10**8, 10**9, 10**10])
def test_a_round_limit_is_no_code(cap, rng):
    losses = np.minimum(np.round(cap / 30 * (1 + rng.pareto(0.8, 400))), cap)
    assert (losses == cap).sum() > 10 and not marks(*losses).provenance.warnings


def test_a_code_that_may_be_a_limit_is_not_simply_dropped(rng):
    losses = np.minimum(np.round(3000 * (1 + rng.pareto(0.5, 400))), 99999)
    assert "If larger values were capped at it, keep it" in marks(*losses).provenance.warnings[0]


def test_a_decimal_mark_from_another_column_is_noted():
    text = "x;loss\n0,5;1.234\n1,5;2.345\n"
    pattern = smpp.read_pattern(io.StringIO(text), coords="x", mark="loss")
    assert pattern.marks.tolist() == [1234, 2345]
    assert "'1.234' is read with the decimal mark ','" in pattern.notes[0]
