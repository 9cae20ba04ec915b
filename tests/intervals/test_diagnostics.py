import numpy as np
import pytest
from scipy import stats

import smpp
from smpp._intervals.tails import upper_tail_index


def warned(rng, marks, phrase, points=None):
    """The share of 40 samples with a warning that holds `phrase`."""
    found = 0
    for _ in range(40):
        places = points() if points else rng.random((1000, 2))
        result = smpp.mean_interval(smpp.Pattern(places, marks(places)))
        found += any(phrase in text for text in result.warnings)
    return found / 40


@pytest.mark.parametrize("law", [stats.norm(), stats.uniform(), stats.expon(), stats.poisson(3)])
def test_well_behaved_data_gets_no_warning(law, rng):
    assert warned(rng, lambda x: law.rvs(len(x), rng), "") <= 0.1


def test_a_regular_series_gets_no_warning(rng):
    assert warned(rng, lambda x: rng.normal(size=365), "", lambda: np.arange(365)) <= 0.1


def test_each_trouble_gets_its_warning(rng):
    def normal(x):
        return rng.normal(size=len(x))

    assert warned(rng, lambda x: rng.pareto(0.7, len(x)), "mean may not exist") >= 0.9
    assert warned(rng, lambda x: -rng.pareto(1.45, len(x)), "lower tail is one-sided") >= 0.25
    assert warned(rng, lambda x: normal(x) + 2 * x[:, 0], "reaches across the window") >= 0.9
    assert warned(rng, normal, "homogeneous Poisson", lambda: rng.normal(size=(500, 2))) == 1
    assert warned(rng, normal, "Too few points", lambda: rng.random(12)) == 1


def test_poisson_points_in_an_odd_window_are_not_called_uneven(rng):
    window = smpp.Polygon([(0, 0), (40, 0), (5, 5), (0, 40)])
    pattern = smpp.StableField(2).sample(window, intensity=5, rng=rng)
    assert not any("Poisson" in text for text in smpp.mean_interval(pattern).warnings)


@pytest.mark.parametrize("index", [0.8, 1.5, 4])
def test_the_range_of_the_tail_index_covers_nine_times_in_ten(index, rng):
    found = [upper_tail_index(np.sort(rng.pareto(index, 2000)), 0.1, 1) for _ in range(400)]
    assert abs(np.mean([x.low < index < x.high for x in found]) - 0.9) < 4 * 0.3 / 20


def test_the_tail_index_is_near_scipys_maximum_likelihood(rng):
    ordered = np.sort(rng.pareto(1.5, 20_000))
    shape = stats.genpareto.fit(ordered[-2000:] - ordered[-2001], floc=0)[0]
    # The two estimators differ by far less than their standard error, 0.037.
    assert 1 / upper_tail_index(ordered, 0.1, 1).estimate == pytest.approx(shape, abs=0.01)
