import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from montecarlo import sampling_distance, sup_distance
from scipy import integrate, stats

from smpp import StableLaw
from smpp._core.stable.law import centre, from_uniforms


def inverted(alpha, beta, x, density=False):
    """The distribution function by Gil-Pelaez's formula, or the density, in 30 digits."""
    with mpmath.workdps(30):
        a = mpmath.mpf(alpha)

        def integrand(t):
            turn = (
                -2 / mpmath.pi * t * mpmath.log(t)
                if alpha == 1
                else t**a * mpmath.tan(mpmath.pi * a / 2)
            )
            phase = beta * turn - t * x
            return mpmath.exp(-(t**a)) * (mpmath.cos(phase) if density else mpmath.sin(phase) / t)

        total = float(mpmath.quad(integrand, [0, 0.01, 0.1, 1, *range(2, 28, 2)]) / mpmath.pi)
        return total if density else 0.5 - total


@pytest.mark.parametrize(("alpha", "beta"), [(0.6, 0.5), (1.3, -1), (1.5, 0), (1.9, 0.8)])
def test_cdf_and_pdf_are_scipys_where_that_is_sound(alpha, beta):
    x = np.array([-8, -2, -0.7, 0.9, 3, 12])
    expected = stats.levy_stable.cdf(x, alpha, beta, loc=0.3, scale=1.7)
    assert StableLaw(alpha, beta, 1.7, 0.3).cdf(x) == pytest.approx(expected, abs=1e-6)
    expected = stats.levy_stable.pdf(x, alpha, beta, loc=0.3, scale=1.7)
    assert StableLaw(alpha, beta, 1.7, 0.3).pdf(x) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("alpha", [0.998, 0.99999, 1, 1.0001, 1.004])
@pytest.mark.parametrize("beta", [0, 0.7])
def test_cdf_and_pdf_near_alpha_one_invert_the_characteristic_function(alpha, beta):
    law = StableLaw(alpha, beta)
    for x in centre(law) + np.array([-1.5, 0.002, 2]):
        assert law.cdf(x) == pytest.approx(inverted(alpha, beta, x), abs=1e-7)
        assert law.pdf(x) == pytest.approx(inverted(alpha, beta, x, density=True), rel=1e-6)


@pytest.mark.parametrize("alpha", [0.5, 0.9, 0.999, 1, 1.001, 1.5, 1.99])
def test_far_tails_follow_the_power_law(alpha):
    law, x = StableLaw(alpha, 0.4), 1e20
    weight = math.gamma(alpha) * math.sin(math.pi * alpha / 2) / math.pi * x**-alpha
    assert law.sf(x) == pytest.approx(1.4 * weight, rel=1e-6, abs=0)
    assert law.cdf(-x) == pytest.approx(0.6 * weight, rel=1e-6, abs=0)
    slopes = alpha * weight / x * np.array([0.6, 1.4])
    assert law.pdf([-x, x]) == pytest.approx(slopes, rel=1e-6, abs=0)
    assert law.ppf(0.6 * weight) == pytest.approx(-x, rel=1e-5)


def test_closed_forms():
    x = np.geomspace(0.01, 1e8, 12)
    assert StableLaw(0.5, 1).cdf(x) == pytest.approx(stats.levy.cdf(x), rel=1e-7, abs=0)
    assert StableLaw(1).sf(x) == pytest.approx(stats.cauchy.sf(x), rel=1e-7, abs=0)
    assert StableLaw(0.5, 1).pdf(x) == pytest.approx(stats.levy.pdf(x), rel=1e-7, abs=0)
    assert StableLaw(1).pdf(x) == pytest.approx(stats.cauchy.pdf(x), rel=1e-7, abs=0)
    assert StableLaw(2, 1, 3).pdf(5) == pytest.approx(stats.norm.pdf(5, scale=3 * 2**0.5))
    assert StableLaw(2, 1, 3).ppf(0.01) == pytest.approx(stats.norm.ppf(0.01, scale=3 * 2**0.5))


@pytest.mark.parametrize("alpha", [0.3, 0.9, 1, 1 + 2e-8, 1.5, 2])
@pytest.mark.parametrize("beta", [-1, 1e-12, 1e-7, 0.5])
def test_pdf_is_continuous_at_zero_and_vanishes_at_infinity(alpha, beta):
    law = StableLaw(alpha, beta)
    near = law.pdf([-1e-14, -1e-200, -1e-310, 1e-310, 1e-200, 1e-14])
    assert near == pytest.approx(law.pdf(0), rel=1e-6, abs=1e-300)
    ends = law.pdf([-math.inf, -1e308, 1e308, math.inf, math.nan])
    assert np.array_equal(ends, [0, 0, 0, 0, math.nan], equal_nan=True)


def test_a_point_mass_has_no_density():
    with pytest.raises(ValueError, match="scale 0"):
        StableLaw(1.5, scale=0).pdf(0)


@given(st.floats(0.5, 2) | st.just(1), st.floats(-1, 1), st.floats(-12, -0.5))
def test_pdf_integrates_to_cdf(alpha, beta, exponent):
    law = StableLaw(round(alpha, 3), beta, 2, 0)
    low, high = law.ppf(10**exponent * np.array([1, 1.2]))
    area = integrate.fixed_quad(law.pdf, low, high, n=12)[0]
    assert area == pytest.approx(0.2 * 10**exponent, rel=1e-5, abs=0)


@given(st.floats(0.3, 2), st.floats(-1, 1), st.floats(-12, -0.31))
def test_ppf_inverts_cdf(alpha, beta, exponent):
    law = StableLaw(round(alpha, 3), beta, 2)
    assert law.cdf(law.ppf(10**exponent)) == pytest.approx(10**exponent, rel=1e-5, abs=0)


@pytest.mark.parametrize("alpha", [0.7, 1, 1.5, 2])
def test_draws_follow_the_cdf_and_the_cf(alpha, rng):
    law = StableLaw(alpha, 0.8, 3, -1)
    draws = law.sample(5000, rng)
    assert sup_distance(draws, law) < sampling_distance(5000)
    assert sup_distance(draws, StableLaw(alpha, 0.8, 4.5, -1)) > sampling_distance(5000)
    assert abs(np.exp(0.2j * draws).mean() - law.cf(0.2)) < 4 / math.sqrt(5000)


@pytest.mark.parametrize(("alpha", "beta"), [(0.1, 0.3), (0.6, 1), (1.01, -1), (1.5, 0), (2, 0)])
def test_a_draw_is_the_formula_of_chambers_mallows_and_stuck(alpha, beta, rng):
    u, v = rng.random((2, 600))
    u[:2], v[2:4] = (1e-4, 1 - 1e-4), (2.0**-53, 1 - 2.0**-53)
    with mpmath.workdps(30):
        a = mpmath.mpf(alpha)
        skew = beta * mpmath.tan(mpmath.pi * a / 2)

        def formula(first, second):
            angle = mpmath.pi * (mpmath.mpf(first) - 0.5)
            turned = a * angle + mpmath.atan(skew)
            size = mpmath.sin(turned) * (mpmath.hypot(1, skew) / mpmath.cos(angle)) ** (1 / a)
            return float(size * (mpmath.cos(angle - turned) / -mpmath.log(second)) ** (1 / a - 1))

        expected = list(map(formula, u, v))
    assert from_uniforms(alpha, beta, 1.0, u, v) == pytest.approx(expected, rel=1e-9, abs=0)
