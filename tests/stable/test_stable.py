import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from montecarlo import sampling_distance, sup_distance
from scipy import stats

from smpp import StableLaw
from smpp._stable.law import centre


def inverted(alpha, beta, x):
    """The distribution function by Gil-Pelaez's formula, in 30 digits."""
    with mpmath.workdps(30):
        a = mpmath.mpf(alpha)

        def integrand(t):
            turn = (
                -2 / mpmath.pi * t * mpmath.log(t)
                if alpha == 1
                else t**a * mpmath.tan(mpmath.pi * a / 2)
            )
            return mpmath.exp(-(t**a)) * mpmath.sin(beta * turn - t * x) / t

        return float(0.5 - mpmath.quad(integrand, [0, 0.01, 0.1, *range(1, 41)]) / mpmath.pi)


@pytest.mark.parametrize(("alpha", "beta"), [(0.6, 0.5), (1.3, -1), (1.5, 0), (1.9, 0.8)])
def test_cdf_is_scipys_where_that_is_sound(alpha, beta):
    x = np.array([-8, -2, -0.7, 0.9, 3, 12])
    expected = stats.levy_stable.cdf(x, alpha, beta, loc=0.3, scale=1.7)
    assert StableLaw(alpha, beta, 1.7, 0.3).cdf(x) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("alpha", [0.998, 0.99999, 1, 1.0001, 1.004])
@pytest.mark.parametrize("beta", [0, 0.7])
def test_cdf_near_alpha_one_inverts_the_characteristic_function(alpha, beta):
    law = StableLaw(alpha, beta)
    for x in centre(law) + np.array([-1.5, 0.002, 2]):
        assert law.cdf(x) == pytest.approx(inverted(alpha, beta, x), abs=1e-7)


@pytest.mark.parametrize("alpha", [0.5, 0.9, 0.999, 1, 1.001, 1.5, 1.99])
def test_far_tails_follow_the_power_law(alpha):
    law, x = StableLaw(alpha, 0.4), 1e20
    weight = math.gamma(alpha) * math.sin(math.pi * alpha / 2) / math.pi * x**-alpha
    assert law.sf(x) == pytest.approx(1.4 * weight, rel=1e-6, abs=0)
    assert law.cdf(-x) == pytest.approx(0.6 * weight, rel=1e-6, abs=0)
    assert law.ppf(0.6 * weight) == pytest.approx(-x, rel=1e-5)


def test_closed_forms():
    x = np.geomspace(0.01, 1e8, 12)
    assert StableLaw(0.5, 1).cdf(x) == pytest.approx(stats.levy.cdf(x), rel=1e-7, abs=0)
    assert StableLaw(1).sf(x) == pytest.approx(stats.cauchy.sf(x), rel=1e-7, abs=0)
    assert StableLaw(2, 1, 3).ppf(0.01) == pytest.approx(stats.norm.ppf(0.01, scale=3 * 2**0.5))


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
