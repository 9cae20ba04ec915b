import math

import numpy as np
import pytest
from montecarlo import sampling_distance, sup_distance
from scipy import stats

import smpp

DRAWS = 4000
NEIGHBOURS = np.array([[0, 0], [0.7, 0.2], [0.3, 1.1]])
WAVE = smpp.Filter(lambda x: (x[:, 0] + 0.3) * np.exp(-(x**2).sum(axis=1)), 2, 3.5)


def law_of_combination(alpha, beta, weights):
    """Σ wᵢ·X(tᵢ) = ∫f dM, by Samorodnitsky and Taqqu's Property 3.2.2 on a fine grid."""
    axis = np.arange(-9, 9, 0.05)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    f = sum(
        w * np.exp(-((grid + t) ** 2).sum(1) / 2) for w, t in zip(weights, NEIGHBOURS, strict=True)
    )
    f = f[f != 0]
    power = abs(f) ** alpha * 0.05**2
    loc = -2 / math.pi * beta * (f * np.log(abs(f))).sum() * 0.05**2 if alpha == 1 else 0
    skew = np.clip(beta * (power @ np.sign(f)) / power.sum(), -1, 1)
    return smpp.StableLaw(alpha, skew, power.sum() ** (1 / alpha), loc)


@pytest.mark.parametrize("alpha", [0.7, 1, 1.5, 2])
@pytest.mark.parametrize("beta", [0, 1])
def test_lattice_laws_at_the_centre_and_a_corner(alpha, beta, rng):
    field = smpp.StableField(alpha, beta)
    points = np.concatenate([NEIGHBOURS, NEIGHBOURS + np.array([2.5, 10]), [[5, 20]]])
    values = field.at(points, size=DRAWS, rng=rng)
    for weights in ([1, 0, 0], [1, 1, 1], [1, -1, 0], [2, -1, -0.5]):
        law = law_of_combination(alpha, beta, weights)
        for place in (values[:, :3], values[:, 3:6]):
            assert sup_distance(place @ weights, law) < sampling_distance(DRAWS)
    assert sup_distance(values[:, 6], field.marginal) < sampling_distance(DRAWS)
    # The check has power: independent values fail it.
    shuffled = values[:, 0] - rng.permutation(values[:, 1])
    assert sup_distance(shuffled, law_of_combination(alpha, beta, [1, -1, 0])) > sampling_distance(
        DRAWS
    )


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_filters_have_their_closed_form_scales_and_the_lattice_follows(dim, rng):
    alpha, ball = 1.4, math.pi ** (dim / 2) / math.gamma(dim / 2 + 1)
    norms = {
        smpp.GaussianFilter(dim, 2): (8 * math.pi / alpha) ** (dim / 2),
        smpp.ExponentialFilter(dim, 0.5): ball * math.factorial(dim) * (0.5 / alpha) ** dim,
        smpp.BallFilter(dim, 3): ball * 3**dim,
    }
    for psi, norm in norms.items():
        field = smpp.StableField(alpha, 0.5, mean=7, psi=psi)
        assert field.marginal.scale == pytest.approx(norm ** (1 / alpha), rel=1e-9)
        values = field.at([1e4] * dim, size=1500, rng=rng)[:, 0]
        assert sup_distance(values, field.marginal) < sampling_distance(1500)


@pytest.mark.parametrize("alpha", [1, 1.6])
def test_a_sign_changing_filter_lessens_the_skew(alpha, rng):
    field = smpp.StableField(alpha, 1, psi=WAVE)
    assert 0.2 < field.marginal.beta < 0.9
    values = field.at([0, 0], size=DRAWS, rng=rng)[:, 0]
    assert sup_distance(values, field.marginal) < sampling_distance(DRAWS)


def test_the_series_is_faithful_at_its_centre_alone(rng):
    field = smpp.StableField(1.1)
    values = field.at([[0, 0], [2.5, 10], [5, 20]], size=DRAWS, simulator="series", rng=rng)
    assert sup_distance(values[:, 1], field.marginal) < sampling_distance(DRAWS)
    assert sup_distance(values[:, 0], field.marginal) > sampling_distance(DRAWS)


def test_the_series_kernel_matches_the_plain_sum():
    plain = smpp.Filter(lambda x: np.exp(-(x**2).sum(axis=1) / 2), 2, 12)
    fields = smpp.StableField(1.5), smpp.StableField(1.5, psi=plain)
    fast, slow = (f.at(NEIGHBOURS, size=5, simulator="series", rng=1) for f in fields)
    assert fast == pytest.approx(slow, rel=1e-7)


def test_a_seed_fixes_the_field_however_it_is_tiled(rng):
    field, points = smpp.StableField(1.3, 0.5), rng.uniform(0, 600, (40_000, 2))
    dense = field.at(points, rng=5)
    sparse = field.at(np.concatenate([[[1e6, -1e6]], points[:5]]), rng=5)
    assert sparse[1:] == pytest.approx(dense[:5], rel=1e-12)
    assert not np.allclose(field.at(points[:5], rng=6), dense[:5])


def test_point_counts_are_poisson(rng):
    field, window = smpp.StableField(1.5), smpp.Ball([0, 0], 2)
    counts = [len(field.sample(window, intensity=0.3, rng=rng)) for _ in range(1000)]
    gaps = stats.ecdf(counts).cdf.evaluate(range(15)) - stats.poisson.cdf(range(15), 1.2 * math.pi)
    assert abs(gaps).max() < sampling_distance(1000)


@pytest.mark.parametrize(
    "window",
    [
        smpp.Box([0, 0], [3, 2]),
        smpp.Ball([1, 1], 1.5),
        smpp.Polygon([(0, 0), (3, 0), (1, 1), (0, 3)]),
    ],
)
def test_integrals_are_monte_carlo_averages_of_the_same_field(window, rng):
    field = smpp.StableField(1.7, mean=1)
    values = field.at(window.scatter(100_000, rng.random), rng=3)
    for integral, sampled in zip(field.integrals(window, rng=3), (values, values**2), strict=True):
        assert abs(integral / window.volume - sampled.mean()) < 4 * stats.sem(sampled)


@pytest.mark.parametrize(
    "psi", [smpp.GaussianFilter(), smpp.ExponentialFilter(), smpp.BallFilter(), WAVE]
)
def test_codifference_matches_its_definition_on_a_grid(psi):
    axis, lag = np.arange(-11, 11, 0.02) + 0.007, np.array([0.8, 0.5])
    grid = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    one, other = psi(grid), psi(grid + lag)
    expected = (2 * abs(one) ** 1.3 - abs(other - one) ** 1.3).sum() * 0.02**2
    assert smpp.StableField(1.3, psi=psi).codifference(lag) == pytest.approx([expected], rel=3e-3)


def test_sums_are_those_of_a_sampled_pattern(rng):
    field, window = smpp.StableField(1.5, mean=2), smpp.Ball([0, 0], 3)
    marks = field.sample(window, intensity=2, rng=7).marks
    expected = len(marks), marks.sum(), marks @ marks
    assert field.sums(window, intensity=2, rng=7) == pytest.approx(expected)
    n, total, squares = field.sums(window, intensity=0.02, size=200, rng=rng)
    assert {0, 1} <= set(n) and not total[n == 0].any() and not squares[n == 0].any()
    assert total[n == 1] ** 2 == pytest.approx(squares[n == 1])
    assert field.sums(window, intensity=1e-9, rng=rng) == (0, 0, 0)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_exponential_filters_kernel_gives_its_values(dim, rng):
    psi, (first, second) = smpp.ExponentialFilter(dim, 0.7), rng.normal(0, 5, (2, 20, dim))
    expected = np.exp(-np.linalg.norm(first[:, None] + second, axis=2) / 0.7)
    assert psi.at_sums(first, second) == pytest.approx(expected, rel=1e-13, abs=0)
