import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import smpp
from smpp._reading.rows import totals


def kinds(frame):
    pattern = smpp.read_pattern(frame, coords=list(frame.columns[:-1]), mark="v")
    return [warning.kind for warning in pattern.provenance.warnings]


@pytest.mark.parametrize("copies", [2, 5])
def test_copies_are_warned_of_until_they_are_removed(copies, rng):
    frame = pd.DataFrame(dict(x=rng.random(300), y=rng.random(300), v=rng.pareto(2, 300).round(1)))
    joined = pd.concat([frame] * copies).sample(frac=1, random_state=rng)
    assert kinds(joined) == ["duplicate-rows"] and not kinds(joined.drop_duplicates())


def test_rows_that_repeat_by_nature_are_not(rng):
    years = rng.integers(2000, 2010, 2000)
    assert not kinds(pd.DataFrame(dict(year=years, v=rng.poisson(2, 2000))))
    # On a dry day, every station has zero.
    days = np.repeat(np.arange(100), 20)
    assert not kinds(pd.DataFrame(dict(x=days, v=(days % 4 == 0) * rng.random(2000))))
    assert not kinds(pd.DataFrame(dict(x=days, v=rng.random(2000))))


def test_a_place_named_like_a_sum_is_no_total():
    frame = pd.DataFrame(dict(area=["Aisne", "Somme", "Oise", "Nord", "Somme"], v=[3, 50, 7, 2, 9]))
    total = pd.DataFrame(dict(area=["Somme"], v=[71]))
    for source in (frame, pd.concat([frame, total], ignore_index=True)):
        assert smpp.read_pattern(source, coords="area", mark="v").marks.tolist() == [3, 50, 7, 2, 9]


def test_the_quick_look_for_labels_misses_none():
    for label in re.findall(r"\w{2,}", re.sub(r"\\b|sub\||sous|grand", "", totals.SUMMARY)):
        for cell in (label, label.upper()):
            assert totals.summary_tags(pa.array([cell])).all(), cell
