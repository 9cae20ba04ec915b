import json
import math

import numpy as np
import pandas as pd
import pytest
import twins
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import smpp
from smpp._intervals.cell_tree import Cells
from smpp._intervals.methods import METHODS
from smpp._intervals.sample_statistics import SampleStatistics
from smpp.compendium import cube, t_interval

SQUARE = cube(10, 2)


def ends(pattern, **options):
    return np.array(smpp.mean_interval(pattern, **options).confidence_interval)


@pytest.fixture
def pattern(rng):
    return smpp.StableField(1.5, 0.5, mean=3).sample(SQUARE, rng=rng)


def test_methods_1_and_2_are_the_papers_displays(rng):
    small = smpp.Pattern(rng.uniform(0, 10, 25), rng.standard_t(2, 25), cube(10, 1))
    mean = small.marks.mean()
    factors = {"known-alpha": 25 ** (1 / 1.5 - 1), "self-normalized": small.marks.std() / 5}
    for (method, factor), alpha in zip(factors.items(), (1.5, None), strict=True):
        roots = twins.every_block(small, 0.4, alpha)
        low, lower, upper, high = (
            mean - factor * twins.quantile(*roots, q) for q in (0.95, 0.9, 0.1, 0.05)
        )
        options = dict(method=method, alpha=alpha, block_ratio=0.4, confidence_level=0.9)
        assert ends(small, **options) == pytest.approx([low, high])
        assert ends(small, **options, alternative="greater") == pytest.approx([lower, np.inf])
        assert ends(small, **options, alternative="less") == pytest.approx([-np.inf, upper])


def test_tiles_on_a_grid_are_students_t_on_the_quadrants(rng):
    grid = np.stack(np.meshgrid(range(8), range(8), indexing="ij"), axis=-1).reshape(-1, 2)
    marks = rng.standard_t(2, 64)
    quadrants = marks.reshape(2, 4, 2, 4).mean(axis=(1, 3)).ravel()
    expected = stats.ttest_1samp(quadrants, 0).confidence_interval()
    assert ends(smpp.Pattern(grid, marks), method="tiles") == pytest.approx(np.array(expected))


def test_the_kernel_variance_matches_its_matrix_form(rng):
    points, gaps = np.arange(32.0)[:, None], stats.zscore(rng.normal(size=32))
    cells = Cells(points)  # Each point has a cell of its own.
    variance, freedom = cells.smoothed(cells.totals(gaps), 6)
    rate = optimize.brentq(lambda x: twins.conley(points, gaps, x)[1] - freedom, 1e-3, 1)
    assert variance == pytest.approx(twins.conley(points, gaps, rate)[0])


def test_ranks_match_scipys(rng):
    marks = rng.integers(40, size=255).astype(float)
    expected = stats.zscore(stats.rankdata(marks)) / math.sqrt(255)
    assert SampleStatistics(smpp.Pattern(range(255), marks)).ranks == pytest.approx(expected)


@pytest.mark.parametrize("levels", [3, 100, 10**9])
def test_many_marks_share_ranks_that_keep_their_order_and_ties(levels, rng):
    marks = rng.integers(levels, size=5000).astype(float)
    ranks = SampleStatistics(smpp.Pattern(range(5000), marks)).ranks
    order = np.argsort(marks)
    steps, tied = np.diff(ranks[order]), np.diff(marks[order]) == 0
    assert (steps >= 0).all() and not steps[tied].any()
    # One of 254 levels holds 1/254 of the marks, and uniform ranks have the deviation 1/√12.
    exact = stats.zscore(stats.rankdata(marks))
    assert np.abs(ranks * math.sqrt(5000) - exact).max() < 2 * math.sqrt(12) / 254


def test_the_named_methods_give_the_released_numbers(root):
    for case in json.loads((root / "tests" / "data" / "named_methods.json").read_text()):
        table = pd.DataFrame(case["columns"])
        pattern = smpp.read_pattern(table, coords=list(table)[:-1], mark="z")
        for method, expected in case["results"].items():
            result = smpp.mean_interval(pattern, method=method, alpha=1.5)
            found = [*result.confidence_interval, result.effective_size, result.tail_index.low]
            assert found == pytest.approx(expected, rel=1e-9), (list(table), method)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_bandwidth_leaves_the_degrees_of_freedom_asked_for(dim, rng):
    divided = Cells(rng.random((500, dim)))
    totals = divided.totals(stats.zscore(rng.normal(size=500)))
    assert divided.smoothed(totals, 8)[1] == pytest.approx(8, rel=0.05)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=10)
@given(
    st.integers(0, 10**6), st.sampled_from([1, 2, 3]), st.sampled_from([-1e120, -1, 3e-150, 7.3])
)
def test_intervals_are_equivariant(method, seed, dim, scale):
    rng, window = np.random.default_rng(seed), cube(80 ** (1 / dim), dim)
    data = smpp.StableField(1.4, 0.7, psi=smpp.GaussianFilter(dim)).sample(window, rng=rng)
    order, options = (
        rng.permutation(len(data)),
        dict(method=method, alpha=1.4, confidence_level=0.91234),
    )
    moved = smpp.Box(3 * window.lower + 1000, 3 * window.upper + 1000)
    # Where no mark is negative, neither is an end; these ends stay far from 0.
    changed = smpp.Pattern(3 * data.points[order] + 1000, scale * (data.marks[order] + 1e4), moved)
    assert np.sort(ends(changed, **options) / scale) - 1e4 == pytest.approx(
        ends(data, **options), abs=1e-6
    )


def test_auto_is_nested_and_its_one_sided_ends_match(pattern):
    levels = [ends(pattern, confidence_level=level) for level in (0.1, 0.5, 0.9, 0.99, 0.9999)]
    assert (np.diff(levels, axis=0) * [-1, 1] > 0).all()
    assert ends(pattern, alternative="less")[1] == pytest.approx(levels[2][1])
    assert ends(pattern, alternative="greater")[0] == pytest.approx(levels[2][0])


@pytest.mark.parametrize(
    ("marks", "window", "least", "most"),
    [
        (smpp.StableField(1.2), SQUARE, 0.925, 0.985),
        (smpp.StableField(1.9), smpp.Box([0, 0], [5, 20]), 0.925, 0.985),
        (smpp.StableField(1.3, -1), cube(1000**0.5, 2), 0.92, 1),
        (stats.pareto(1.5), SQUARE, 0.92, 0.99),
    ],
)
def test_auto_covers_where_the_t_interval_does_not(marks, window, least, most, rng):
    hits = []
    for _ in range(600):
        if isinstance(marks, smpp.StableField):
            pattern, mean = marks.sample(window, rng=rng), marks.mean
        else:
            n, mean = rng.poisson(window.volume), marks.mean()
            pattern = smpp.Pattern(window.scatter(n, rng.random), marks.rvs(n, rng), window)
        hits.append([a <= mean <= b for a, b in (ends(pattern), t_interval(pattern.marks))])
    auto, ordinary = np.mean(hits, axis=0)
    error = 3 * math.sqrt(0.05 * 0.95 / 600)
    assert ordinary < least - error < auto < most + error


@pytest.mark.parametrize("alpha", [1.3, 2])
def test_the_rate_estimate_finds_alpha(alpha, rng):
    law = smpp.StableLaw(alpha)
    samples = (smpp.Pattern(rng.random(20_000), law.sample(20_000, rng)) for _ in range(15))
    found = [smpp.mean_interval(x, method="estimated-alpha").alpha for x in samples]
    assert abs(np.median(found) - alpha) < 0.35 / 2  # Nearer to the truth than to the midpoint.


def test_an_infinite_end_is_explained_and_a_chosen_ratio_avoids_it(pattern):
    result = smpp.mean_interval(pattern, method="self-normalized", block_ratio=0.1)
    assert result.confidence_interval == (-np.inf, np.inf)
    assert "no spread" in result.warnings[0]
    assert np.isfinite(ends(pattern, method="self-normalized")).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("times", "marks"),
    [
        ([0, 1, 2, 3], [1, 2, 4, 8]),
        ([0, 0, 1, 1], [1, 2, 4, 8]),
        (range(100), [0] * 99 + [1]),
        (range(128), [0, 1] * 64),
        ([*range(50), 1e12], range(51)),
        (range(50), [1e300, -1e300, *range(48)]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_degenerate_samples_give_ordered_ends(method, times, marks):
    result = smpp.mean_interval(smpp.Pattern(times, marks), method=method, alpha=1.5)
    low, high = result.confidence_interval
    assert low < high or any(
        "no width" in text or "infinite end" in text for text in result.warnings
    )
    assert "nan" not in repr(result)


def test_the_result_says_what_was_assumed_or_ignored(pattern):
    result = smpp.mean_interval(smpp.Pattern(pattern.points, pattern.marks), block_ratio=0.2)
    assert "bounding box" in repr(result) and "does not use block_ratio" in result._repr_html_()
    with pytest.raises(AttributeError):
        result.estimate = 0
