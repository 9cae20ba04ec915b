import math

import numpy as np
import pytest
from scipy import integrate, stats

import smpp
from smpp.compendium import cube

WAVE = smpp.Filter(lambda x: (x[:, 0] + 0.3) * np.exp(-(x[:, 0] ** 2)), 1, 4)


def worst_gap(total, squares, law, bias=0.0):
    """The draws' largest distance from the transform, over four standard errors and the bias."""
    gaps = []
    for theta in np.linspace(0.2, 1.6, 8) / law.sum.scale:
        for gamma in np.array([0, 0.1, 0.5]) / law.squares.ppf(0.5):
            terms, limit = np.exp(1j * theta * total - gamma * squares), law.transform(theta, gamma)
            allowed = 4 * terms.std() / len(terms) ** 0.5 - bias * abs(limit) * np.log(abs(limit))
            gaps.append(abs(terms.mean() - limit) / allowed)
    return max(gaps)


@pytest.mark.parametrize(
    ("alpha", "beta", "area", "theta", "gamma", "value"),
    [
        (1.5, 0.8, 1, 0.1, 0.01, 0.53715167 - 0.24184929j),
        (1.2, -0.5, 2, 0.05, 0.02, 0.32710601 + 0.38761296j),
    ],
)
def test_theorem_1_reference_values(alpha, beta, area, theta, gamma, value):
    law = smpp.continuous_limit(smpp.StableField(alpha, beta), smpp.Box([0, 0], [area, 1]))
    assert abs(law.transform(theta, gamma) - value) < 1e-7


@pytest.mark.parametrize(
    ("alpha", "r", "scales"), [(1.5, 1, (6.407, 1.399)), (1.2, 0.25, (5.145, 3.994))]
)
def test_theorem_2_reference_values(alpha, r, scales):
    law = smpp.marked_limit(smpp.StableField(alpha), r)
    assert (law.sum.scale, law.squares.scale) == pytest.approx(scales, rel=1e-3)


@pytest.mark.parametrize("alpha", [0.6, 1, 1.5, 2])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_ball_filter_gives_a_poisson_mixture_of_normal_integrals(alpha, dim):
    r, theta, gamma, beta = 0.4, 0.3, 0.2, 0.7
    mean = r * smpp.Ball([0] * dim, 1).volume

    def exponent(z, k):
        g = theta * k + math.sqrt(2 * gamma * k) * z
        turn = (
            2 / math.pi * g * math.log(abs(g))
            if alpha == 1
            else -math.tan(math.pi * alpha / 2) * math.copysign(abs(g) ** alpha, g)
        )
        return (abs(g) ** alpha + 1j * beta * turn) * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)

    total = 0
    for k in range(1, 18):
        kink = -theta * math.sqrt(k / (2 * gamma))
        part = integrate.quad(exponent, -10, 10, (k,), points=[kink], complex_func=True)[0]
        total += stats.poisson.pmf(k, mean) * part
    law = smpp.marked_limit(smpp.StableField(alpha, beta, psi=smpp.BallFilter(dim)), r)
    assert abs(law.transform([theta], [gamma])[0] - np.exp(-total / r)) < 1e-6


@pytest.mark.parametrize("alpha", [0.7, 1, 1.5, 2])
def test_the_transform_has_the_marginals_on_its_axes(alpha):
    field, theta = smpp.StableField(alpha, 0.6, psi=WAVE), np.array([-0.4, 0, 0.1, 0.9])
    for law in (smpp.continuous_limit(field, cube(3, 1)), smpp.marked_limit(field, 2)):
        assert law.transform(theta, 0) == pytest.approx(law.sum.cf(theta), abs=1e-5)
        squares = law.squares
        power = (0.3 * squares.scale) ** (alpha / 2) / math.cos(math.pi * alpha / 4)
        assert law.transform(0, 0.3) == pytest.approx(math.exp(-power - 0.3 * squares.loc))


@pytest.mark.parametrize("alpha", [0.7, 1, 1.5, 1.9, 2])
@pytest.mark.parametrize("theorem", [1, 2])
def test_joint_draws_have_the_transform(alpha, theorem, rng):
    field = smpp.StableField(alpha, 0.8)
    law = smpp.marked_limit(field) if theorem == 2 else smpp.continuous_limit(field, cube(1.5, 2))
    total, squares = law.sample(200_000, rng)
    assert worst_gap(total, squares, law) < 1
    if alpha < 2:  # The same marginals, made independent, fail.
        assert worst_gap(total, rng.permutation(squares), law) > 1


@pytest.mark.parametrize("alpha", [1, 1.5])
def test_a_sign_changing_filter_converges_to_its_limits(alpha, rng):
    field = smpp.StableField(alpha, 0.8, psi=WAVE)
    continuous, marked = smpp.continuous_limit(field, cube(2, 1)), smpp.marked_limit(field, 2)
    draws = {
        continuous: (50, *field.integrals(cube(100, 1), size=3000, rng=rng)),
        marked: field.sums(cube(100, 1), intensity=2, size=3000, rng=rng),
    }
    for law, (n, total, squares) in draws.items():
        total, squares = total / n ** (1 / alpha) - law.centring(n), squares / n ** (2 / alpha)
        # At most the filter's width, about 4 of the window's 100, is cut by an edge.
        assert worst_gap(total, squares, law, 0.04) < 1 < worst_gap(-total, squares, law, 0.04)
        assert worst_gap(*law.sample(50_000, rng), law) < 1
