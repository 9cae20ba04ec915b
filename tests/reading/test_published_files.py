"""Small files with invented values, in the shapes that public files have."""

import numpy as np
import pandas as pd
import pytest
from reading.sample_files import INPUTS

import smpp

LOSS, GRADE, OTHER = 216.984285714, 2.901428571, 191.873571429
DATED, SITED = dict(coords="date", mark="loss"), dict(coords=["x", "y"], mark="grade")
TIMED, ALONG = dict(coords="time", mark="loss"), dict(coords="x", mark="loss")
MAPPED, YEAR = dict(coords="geometry", mark="loss"), dict(window=["2024-01-01", "2024-12-31"])
SITES, MOMENTS = [[1.7, 2.5], [99.6, 89.6]], [[19730.1], [20065.43125]]
DAYS, PLACES = [[19730], [20065]], [[-98.966, 34.05], [-97.008, 35.792]]
LATER, CAPPED = 117.46428571428571, 44_369_843 / 300
PAID, SIZED = dict(coords="date", mark="paid"), dict(coords=["lon", "lat"], mark="size")
CLOCKED = dict(coords=["date", "time"], mark="loss")
EIGHT_MONTHS = dict(window=["2021-01-01", "2021-08-31"], outside="drop")
NO_ZERO = dict(missing="drop", missing_codes={"lon": [0]})

# The file, its options, its rows, their mean, and the corners of their bounding box.
READ = [
    ("hash_header.txt", SITED, 14, GRADE, SITES),
    ("r_row_names.txt", SITED, 14, GRADE, SITES),
    ("gslib.dat", dict(coords=["East", "North"], mark="Gold, g/t"), 14, GRADE, SITES),
    ("aligned_blank.txt", dict(SITED, missing="drop"), 12, 2.868333333, None),
    ("code_999_drop.csv", dict(SITED, missing="drop", missing_codes=[-999]), 12, 2.868333333, None),
    ("catalogue_with_footer.txt", dict(coords=["LON", "LAT"], mark="MAG"), 14, GRADE, PLACES),
    ("commented_row.csv", DATED, 14, LOSS, DAYS),
    ("subtotals.csv", DATED, 14, LOSS, DAYS),
    ("comment_with_comma.csv", DATED, 14, LOSS, DAYS),
    ("title_names_columns.csv", DATED, 14, LOSS, DAYS),
    *((f"losses.{end}", DATED, 14, LOSS, None) for end in ("csv.gz", "parquet", "ods", "xls")),
    ("total_loss_last.csv", DATED, 14, 887.768571429, DAYS),
    ("kmb_suffix.csv", dict(coords="date", mark="damage"), 14, 86100571.42857143, DAYS),
    ("date_and_time.csv", dict(coords=["date", "time"], mark="loss"), 14, LOSS, MOMENTS),
    ("epoch_ms.csv", TIMED | YEAR, 14, LOSS, MOMENTS),
    ("window_last_day.csv", DATED | YEAR, 14, LOSS, None),
    ("second_sixty.csv", TIMED, 14, LOSS, None),
    ("gmt_offset.csv", TIMED, 14, OTHER, [[19723 + 1 / 6], [19744.625]]),
    (
        "year_month_day.csv",
        DATED | dict(coords=["year", "month", "day"]),
        14,
        LOSS,
        [[11330], [16412]],
    ),
    (
        "two_digit_years.csv",
        DATED | dict(coords="BEGIN_DATE_TIME"),
        14,
        LOSS,
        [[-2914.9], [2167.43125]],
    ),
    (
        "eight_digit_easting.csv",
        dict(coords=["Easting", "Northing"], mark="grade"),
        14,
        GRADE,
        [[20110112, 6500000], [20110712, 6500600]],
    ),
    ("points.geojson", MAPPED, 14, LOSS, PLACES),
    ("points.shp", MAPPED, 14, LOSS, PLACES),
    ("header_line_break.csv", ALONG, 14, OTHER, None),
    ("capped_at_limit.csv", PAID, 300, CAPPED, None),
    ("year_first_two_digits.csv", DATED | dict(dayfirst=False), 14, LATER, [[18640], [18965]]),
    ("blank_clock.csv", CLOCKED, 14, LATER, None),
    ("repeated_names.csv", dict(coords="year", mark="area#2"), 14, 2 * LATER, None),
    ("one_year_only.csv", PAID | dict(coords=None), 14, LATER, [[1], [14]]),
    ("blank_means_nil.csv", PAID | dict(missing="zero"), 14, 78.30357142857143, None),
    ("window_as_filter.csv", DATED | EIGHT_MONTHS, 10, 142.5, None),
    ("zero_place_zero_mark.csv", SIZED | NO_ZERO, 13, 115.3076923076923, None),
    ("hole_names.csv", dict(coords=["hole", "from"], mark="grade"), 56, LATER, [[0, 0], [18, 4]]),
    ("denied_claims.csv", PAID | dict(where={"status": ["Paid", "Settled"]}), 9, 1543.25 / 9, None),
]
REFUSED = [
    ("mixed_currency.csv", DATED, r"'loss' mixes currencies.*\$.*line 2.*¥.*line 3"),
    ("euro_thousands.tsv", dict(coords="Datum", mark="Schaden"), "line 3.*Schaden.*decimal="),
    ("below_detection.csv", SITED, "line 4.*<0.01.*detection limit"),
    ("stray_quotes.csv", ALONG, "line 4.*quote"),
    ("formulas.xlsx", ALONG, "formula with no stored value"),
    ("year_first_two_digits.csv", DATED, "line 2.*year first"),
    ("stamp_and_clock.csv", CLOCKED, "already has times of day, so leave 'time' out"),
    ("stamp_and_clock_word.csv", CLOCKED, "line 10.*'unsure'"),
    ("degrees_minutes.csv", SIZED, "line 2.*decimal degrees"),
    ("unit_suffix.csv", dict(coords="date", mark="depth"), "line 2.*leave the unit out"),
    ("repeated_names.csv", dict(coords="year", mark="area"), "'area#1' or 'area#2'"),
    ("one_year_only.csv", PAID | dict(coords="year"), "2019 for all.*coords=None"),
]
TOLD = [
    ("duration_cells.xlsx", dict(coords="date", mark="downtime"), "notes", "which are in days"),
    ("epoch_zero_date.csv", DATED, "warnings", "1969-12-31 in 2 rows (lines 4, 9)"),
    ("joined_copies.csv", dict(coords=["x", "y"], mark="size"), "warnings", "checked, 26 repeat"),
    ("code_1e31.csv", SITED, "warnings", "'grade' holds 1e+31"),
    ("code_9999.csv", SITED, "warnings", "missing_codes={'grade': [9999]}"),
    ("zero_zero.csv", dict(coords=["lon", "lat"], mark="loss"), "warnings", "(0, 0)"),
    (
        "impossible_latitude.csv",
        dict(coords=["longitude", "latitude"], mark="acres"),
        "warnings",
        "3512), is at line 7",
    ),
    (
        "slat_slon.csv",
        dict(coords=["slon", "slat"], mark="loss"),
        "notes",
        "longitude and latitude",
    ),
]


@pytest.fixture
def folder(root):
    return root / "tests" / "data" / "inputs"


@pytest.mark.parametrize(("name", "options", "rows", "mean", "box"), READ, ids=[x[0] for x in READ])
def test_it_is_read(folder, name, options, rows, mean, box):
    pattern = smpp.read_pattern(folder / name, **options)
    assert (len(pattern), pattern.marks.mean()) == (rows, pytest.approx(mean, 1e-9))
    if box:
        np.testing.assert_allclose([pattern.points.min(0), pattern.points.max(0)], box, 1e-12)
    assert len(pattern.provenance.warnings) == (options.get("missing") == "drop")


@pytest.mark.parametrize(("name", "options", "message"), REFUSED, ids=[x[0] for x in REFUSED])
def test_it_is_refused(folder, name, options, message):
    with pytest.raises(ValueError, match=message):
        smpp.read_pattern(folder / name, **options)


@pytest.mark.parametrize(("name", "options", "kind", "words"), TOLD, ids=[x[0] for x in TOLD])
def test_the_user_is_told(folder, name, options, kind, words):
    about = smpp.read_pattern(folder / name, **options).provenance
    assert words in " ".join(getattr(about, kind))


def test_values_that_were_capped_are_not_told_that_their_mean_may_not_exist():
    path = INPUTS / "capped_mean_exists.csv"
    result = smpp.mean_interval(smpp.read_pattern(path, **PAID))
    assert result.estimate == pytest.approx(pd.read_csv(path).paid.mean())
    assert "may not exist" not in " ".join(result.warnings)
