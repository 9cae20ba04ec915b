import datetime

import numpy as np
import pandas as pd
import pytest

import smpp
from smpp._core.geometry.patterns import require_sample, subset

TEXTS, DAYS = ["1970-01-02 00:00", "1970-01-03 12:00", "1971-01-01 00:00"], [1, 2.5, 365]
INDEX = pd.DatetimeIndex(TEXTS)
ZONED = INDEX.tz_localize("UTC").tz_convert("Asia/Tokyo")
TIMES = {
    "datetime64": np.array(TEXTS, "datetime64[m]"),
    "index": INDEX,
    "zoned index": ZONED,
    "zoned series": pd.Series(ZONED),
    "zoned list": list(ZONED.to_pydatetime()),
    "periods": INDEX.to_period("h"),
    "one column": INDEX.to_numpy()[:, None],
    "mixed list": [datetime.date(1970, 1, 2), INDEX[1], np.datetime64("1971")],
}


@pytest.mark.parametrize("name", TIMES)
def test_datetimes_become_days(name):
    pattern = smpp.Pattern(TIMES[name], [1, 2, 3])
    assert pattern.points[:, 0].tolist() == DAYS and pattern.provenance.dated == (True,)
    assert "1970-01-02 to 1971-01-01" in repr(pattern)


def test_a_date_may_stand_beside_numbers():
    frame = pd.DataFrame({"x": [0, 3, 7], "when": ZONED})
    for points in (frame, frame.to_numpy(), list(zip(frame.x, INDEX, strict=True))):
        pattern = smpp.Pattern(points, [1, 2, 3])
        assert pattern.points.T.tolist() == [[0, 3, 7], DAYS]
        assert pattern.provenance.dated == (False, True)
        assert pattern.provenance.weights == (1, 7 / 364)


def test_errors_print_dates_as_dates():
    with pytest.raises(ValueError, match="1970-01-01 to 1970-01-03; the first is 1970-01-03 12:00"):
        smpp.Pattern(INDEX, [1, 2, 3], smpp.Box(0, 2))
    for times in (INDEX.insert(1, pd.NaT), [INDEX[0], pd.NaT, None, INDEX[1]]):
        with pytest.raises(ValueError, match=r"points must be finite.*index 1"):
            smpp.Pattern(times, [1, 2, 3, 4])


@pytest.mark.parametrize(
    ("exposure", "message"),
    [
        ([1, -2, 1], "negative.*-2, at index 1"),
        ([1, 1, 0], "zero.*the mark 7, at index 2"),
        ([0, 0, 0], "zero at every point"),
        ([1, 1], "exposure must have shape"),
        ([1, np.nan, 1], "exposure must be finite"),
    ],
)
def test_an_impossible_exposure_is_refused(exposure, message):
    with pytest.raises(ValueError, match=message):
        smpp.Pattern(DAYS, [0, 5, 7], exposure=exposure)


def test_a_subset_keeps_window_exposure_and_provenance():
    whole = smpp.Pattern(DAYS, [0, 5, 7], exposure=[0, 2, 3])
    part = subset(whole, np.array([True, False, True]))
    assert (part.marks.tolist(), part.exposure.tolist()) == ([0, 7], [0, 3])
    assert part.window == whole.window and part.provenance.window_guessed
    assert not (whole.exposure.flags.writeable or part.exposure.flags.writeable)
    plain = smpp.Pattern(DAYS, [0, 5, 7], smpp.Box(0, 400))
    assert subset(plain, plain.marks > 0).exposure is None and not plain.provenance.window_guessed


def test_with_an_exposure_it_is_the_rates_that_must_vary():
    require_sample(smpp.Pattern(DAYS, [1, 1, 1], exposure=[1, 2, 3]), 3)
    with pytest.raises(ValueError, match="constant"):
        require_sample(smpp.Pattern(DAYS, [0, 4, 6], exposure=[0, 2, 3]), 3)
