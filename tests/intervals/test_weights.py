import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import smpp
from smpp._intervals.questions import weighted_means

SQUARE = smpp.Box([0, 0], [1, 1])
BLOCKS = ["known-alpha", "self-normalized", "estimated-alpha", "symmetric"]


def numbers(result):
    return np.array([result.estimate, *result.confidence_interval])


def policies(rng, n=400, frequency=0.02):
    years = rng.uniform(0.1, 1, n)
    return rng.random(n), rng.gamma(rng.poisson(frequency * years), 50), years


def clustered(rng, spread, dense):
    return np.vstack([rng.random((spread, 2)), 0.1 * rng.random((dense, 2))])


def says(texts, words):
    return any(words in text for text in texts)


@pytest.mark.parametrize("frequency", [0.02, 5])
@pytest.mark.parametrize("method", ["auto", "tiles"])
def test_a_constant_exposure_scales_the_plain_interval(frequency, method, rng):
    times, losses, _ = policies(rng, frequency=frequency)
    plain = smpp.mean_interval(smpp.Pattern(times, losses), method=method)
    rate = smpp.mean_interval(smpp.Pattern(times, losses, exposure=[0.3] * 400), method=method)
    assert np.allclose(0.3 * numbers(rate), numbers(plain), rtol=1e-9)
    assert rate.warnings == plain.warnings


def test_zeros_and_the_floor_count_when_the_exposure_varies(rng):
    times, losses, years = policies(rng)
    plain = smpp.mean_interval(smpp.Pattern(times, losses))
    rate = smpp.mean_interval(smpp.Pattern(times, losses, exposure=years))
    assert rate.estimate == pytest.approx(losses.sum() / years.sum(), rel=1e-12)
    assert years.mean() * numbers(rate)[2] == pytest.approx(numbers(plain)[2], rel=0.05)
    single = smpp.Pattern(times, losses == losses.max(), exposure=years)
    assert smpp.mean_interval(single, confidence_level=0.999).confidence_interval.low == 0
    assert says(rate.warnings, f"Only {np.count_nonzero(losses)} of the 400")


def test_an_exposure_that_explains_the_marks_narrows_the_interval(rng):
    times, size = rng.random(500), rng.lognormal(0, 1, 500)
    marks = size * rng.normal(3, 0.01, 500)
    low, high = smpp.mean_interval(smpp.Pattern(times, marks, exposure=size)).confidence_interval
    assert 2.99 < low < high < 3.01


def test_points_without_exposure_change_nothing(rng):
    times, losses, years = policies(rng, frequency=1)
    padded = [
        np.r_[x, filler]
        for x, filler in zip((times, losses, years), np.zeros((3, 50)), strict=True)
    ]
    results = [
        smpp.mean_interval(smpp.Pattern(t, z, smpp.Box(0, 1), exposure=e))
        for t, z, e in [(times, losses, years), padded]
    ]
    assert results[0] == results[1]


def test_the_linearised_values_are_the_jackknifes(rng):
    marks, exposure = rng.exponential(size=(2, 12))
    without = (marks.sum() - marks) / (exposure.sum() - exposure)
    values = weighted_means.examined(smpp.Pattern(range(12), marks, exposure=exposure)).marks
    assert np.allclose(values - values.mean(), -11 * (without - without.mean()))


@given(st.integers(0, 99), st.sampled_from([1e-120, 0.3, 1e120]), st.sampled_from([1e-9, 7.0]))
def test_units_of_marks_and_exposure_carry_through(seed, money, time):
    times, losses, years = policies(np.random.default_rng(seed), 60, 1)
    one = smpp.mean_interval(smpp.Pattern(times, losses, exposure=years))
    other = smpp.mean_interval(smpp.Pattern(times, money * losses, exposure=time * years))
    assert np.allclose(numbers(other) * time / money, numbers(one), rtol=1e-7)


def test_on_a_grid_the_windows_mean_is_the_plain_one(rng):
    grid = (np.indices((20, 20)).reshape(2, -1).T + 0.5) / 20
    pattern = smpp.Pattern(grid, rng.pareto(1.5, 400), SQUARE)
    plain, window = (smpp.mean_interval(pattern, over=x) for x in ("points", "window"))
    assert window.estimate == pytest.approx(plain.estimate, rel=1e-7)
    assert np.allclose(numbers(window), numbers(plain), rtol=0.1)


def test_area_weights_undo_dense_sampling_where_marks_are_high(rng):
    points = clustered(rng, 300, 300)
    pattern = smpp.Pattern(points, 5 * (points.max(axis=1) < 0.1) + rng.normal(size=600), SQUARE)
    plain, window = (smpp.mean_interval(pattern, over=x) for x in ("points", "window"))
    assert abs(window.estimate - 0.05) < 0.3 < 2 < plain.estimate  # The error is about 0.07.
    assert says(plain.warnings + plain.notes, "density varies")
    assert not says(window.warnings + window.notes, "density varies")
    assert says(window.notes, "mean of the field") and "over the window" in repr(window)


@pytest.mark.parametrize(("spread", "few"), [(6, True), (300, False)])
@pytest.mark.parametrize("window", [SQUARE, None])
def test_warnings_of_few_cells_and_a_guessed_window(spread, few, window, rng):
    pattern = smpp.Pattern(clustered(rng, spread, 300), rng.normal(size=spread + 300), window)
    warnings = smpp.mean_interval(pattern, over="window").warnings
    assert says(warnings, "A few cells") == few
    assert says(warnings, "only guessed") == (window is None)


@pytest.mark.parametrize("chased", [True, False])
def test_a_warning_of_infill_around_values_that_stand_alone(chased, rng):
    times, marks = rng.random(1000), rng.normal(size=3000)
    seeds = np.argsort(marks[:1000])[-200:] if chased else np.arange(200)
    added = np.repeat(times[seeds], 10) + rng.uniform(-3e-4, 3e-4, 2000)
    result = smpp.mean_interval(smpp.Pattern(np.r_[times, added], marks), over="window")
    assert says(result.warnings, "crowd around high marks") == chased


def test_a_growing_exposure_is_no_trend(rng):
    times = np.sort(rng.random(2000))
    size = np.exp(4 * times)
    result = smpp.mean_interval(smpp.Pattern(times, size * rng.lognormal(size=2000), exposure=size))
    assert not says(result.warnings, "trend") and result.effective_size > 500


def test_area_weights_cover_where_the_count_of_points_would_mislead(rng):
    """Forty points carry the mean. An error from all 400 would cover about 0.4."""
    hits = []
    for _ in range(200):
        pattern = smpp.Pattern(
            np.r_[rng.random(40), rng.random(360) / 50], rng.normal(size=400), smpp.Box(0, 1)
        )
        low, high = smpp.mean_interval(pattern, over="window").confidence_interval
        hits.append(low < 0 < high)
    assert np.mean(hits) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / len(hits))


@pytest.mark.parametrize("method", [*BLOCKS, "tiles"])
def test_a_method_that_cannot_serve_refuses_by_name(method, rng):
    times, losses, years = policies(rng, frequency=1)
    with pytest.raises(ValueError, match=f"'{method}' cannot serve over='window'"):
        smpp.mean_interval(smpp.Pattern(times, losses), method=method, alpha=1.5, over="window")
    if method in BLOCKS:
        with pytest.raises(ValueError, match=f"'{method}' cannot serve an exposure"):
            smpp.mean_interval(
                smpp.Pattern(times, losses, exposure=years), method=method, alpha=1.5
            )


@pytest.mark.parametrize(
    ("marks", "exposure", "over", "message"),
    [
        ([1, 2, 3, 5, 8], [1, 1, 2, 2, 3], "window", "cannot be combined with an exposure"),
        ([1, 2, 3, 5, 8], None, "area", "over must be one of"),
        ([1, 2, 0, 0, 8], [1, 1, 0, 0, 3], "points", "too few points"),
        ([2, 2, 4, 4, 6], [1, 1, 2, 2, 3], "points", "constant"),
        ([0, 0, 0, 0, 0], [1, 1, 2, 2, 3], "points", "zero"),
    ],
)
def test_questions_without_an_answer(marks, exposure, over, message):
    with pytest.raises(ValueError, match=message):
        smpp.mean_interval(smpp.Pattern(range(5), marks, exposure=exposure), over=over)
