import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import smpp

LINE = smpp.Box(0, 1)


def numbers(result):
    return np.array([result.estimate, *result.confidence_interval])


def pair(seed):
    rng = np.random.default_rng(seed)
    return [smpp.Pattern(rng.random(n), rng.pareto(1.7, n), LINE) for n in (150, 40)]


def limits(first, second):
    """The lower and upper margins for independent groups, and for ones that are opposed."""
    one, other = (smpp.mean_interval(x) for x in (first, second))
    a, b = (np.abs(np.subtract(x.confidence_interval, x.estimate)) for x in (one, other))
    return np.hypot(a, b[::-1]), a + b[::-1]


def margins(result):
    return np.abs(np.subtract(result.confidence_interval, result.estimate))


@given(st.integers(0, 999))
def test_the_margins_lie_between_quadrature_and_their_sum_and_swap_with_the_groups(seed):
    first, second = pair(seed)
    result, (least, most) = smpp.difference_interval(first, second), limits(first, second)
    assert result.estimate == pytest.approx(first.marks.mean() - second.marks.mean())
    assert (least * (1 - 1e-9) <= margins(result)).all()
    assert (margins(result) <= most * (1 + 1e-9)).all()
    assert np.allclose(
        numbers(smpp.difference_interval(second, first)), -numbers(result)[[0, 2, 1]]
    )


def test_mirrored_marks_add_the_margins_and_equal_ones_do_not_cancel(rng):
    times, marks = rng.random(300), rng.normal(size=300)
    first, mirror = smpp.Pattern(times, marks), smpp.Pattern(times, -marks)
    assert np.allclose(
        margins(smpp.difference_interval(first, mirror)), limits(first, mirror)[1], 0.02
    )
    assert np.allclose(margins(smpp.difference_interval(first, first)), limits(first, first)[0])


def test_it_covers_under_opposite_shocks_where_quadrature_does_not(rng):
    hits, level = [], 0.8  # A lower level separates the two with few replicates.
    for _ in range(400):
        shocks, groups = rng.normal(size=200), []
        for sign, n in ((1, 900), (-1, 600)):
            times = rng.random(n)
            marks = sign * shocks[(200 * times).astype(int)] + 0.2 * rng.normal(size=n)
            groups.append(smpp.Pattern(times, marks, LINE))
        result = smpp.difference_interval(*groups, confidence_level=level)
        plain = math.hypot(margins(result.first).mean(), margins(result.second).mean())
        hits.append(abs(result.estimate) < np.array([margins(result).mean(), plain]))
    ours, quadrature = np.mean(hits, axis=0)
    assert ours > level - 2 * math.sqrt(level * (1 - level) / len(hits)) > quadrature


def test_one_sided_bounds_are_the_ends_of_the_interval_with_twice_the_miss():
    both = smpp.difference_interval(*pair(1), confidence_level=0.9).confidence_interval
    greater, less = (
        smpp.difference_interval(*pair(1), alternative=x).confidence_interval
        for x in ("greater", "less")
    )
    assert np.allclose([*greater, *less], [both.low, np.inf, -np.inf, both.high])


def test_each_group_has_its_own_exposure_and_weights(rng):
    first, second = pair(2)
    rates = [
        smpp.Pattern(x.points, x.marks, exposure=scale * rng.uniform(1, 2, len(x)))
        for x, scale in ((first, 1), (second, 30))
    ]
    one, other = (x.marks.sum() / x.exposure.sum() for x in rates)
    assert smpp.difference_interval(*rates).estimate == pytest.approx(one - other)
    over = smpp.difference_interval(first, second, over="window")
    assert over.first == smpp.mean_interval(first, over="window")
    with pytest.raises(ValueError, match="only one of the patterns has an exposure"):
        smpp.difference_interval(rates[0], second)


def test_axes_are_matched_by_name(rng):
    frame = pd.DataFrame(rng.random((300, 2)), columns=["x", "y"])
    frame = frame.assign(up=np.sin(20 * frame.x), down=-np.sin(20 * frame.x))
    first = smpp.read_pattern(frame, coords=["x", "y"], mark="up")
    second = smpp.read_pattern(frame, coords=["y", "x"], mark="down")
    result = smpp.difference_interval(first, second)
    assert (margins(result) > 1.3 * limits(first, second)[0]).all()  # √2, were they the same.
    other = smpp.difference_interval(first, pair(0)[0])
    assert "taken to be independent" in other.notes[0]


def test_the_result_reads_like_a_means_and_names_the_group_at_fault():
    first, small = pair(3)[0], smpp.Pattern(range(6), [3, 1, 4, 1, 5, 9])
    result = smpp.difference_interval(first, small)
    assert isinstance(result, smpp.IntervalResult) and "Difference" in result._repr_html_()
    assert any(x.startswith("Second group: Too few points") for x in result.warnings)
    assert [x.get_text() for x in result.plot().get_yticklabels()][-1] == "difference"
    with pytest.raises(ValueError, match="in the second pattern, too few points"):
        smpp.difference_interval(first, smpp.Pattern([1, 2], [1, 2]))
    with pytest.raises(TypeError, match="first must be a Pattern"):
        smpp.difference_interval([1, 2, 3], first)
