"""The allowances for a finite window cover its true error, and do not dwarf it."""

import math

import numpy as np
import pytest
from scipy import integrate, special

import smpp
from smpp.compendium import cube, edge_bias, window_bias

LINE = smpp.GaussianFilter(dim=1)


@pytest.mark.parametrize("alpha", [0.7, 1.3, 2])
def test_the_edge_of_a_gaussian_filter_is_its_closed_form(alpha):
    def layer(power):
        def excess(x):
            return special.ndtr(x) ** power + special.ndtr(-x) ** power - 1

        return abs(integrate.quad(excess, 0, np.inf)[0])

    edge = 4 / 32 * max(layer(alpha), layer(alpha / 2) / math.sqrt(2))
    found = edge_bias(smpp.StableField(alpha), cube(32, 2))
    assert found == pytest.approx(edge + 2 * math.pi / 32**2, rel=0.01)


@pytest.mark.parametrize("alpha", [0.7, 0.99, 1.01, 1.5, 2])
def test_the_allowance_covers_the_exact_law_of_the_integral(alpha):
    """By equation (6), the integral over [0, n] is stable with the scale of F = ψ * window."""
    field, n, x = smpp.StableField(alpha, 1, psi=LINE), 40, np.linspace(-10, 20, 3001)
    half = np.trapezoid((math.sqrt(2 * math.pi) * special.ndtr(x)) ** alpha, x)
    exact = smpp.StableLaw(alpha, 1, (2 * half / n) ** (1 / alpha))
    levels = np.linspace(0.02, 0.98, 25)
    gap = abs(exact.cdf(smpp.continuous_limit(field, cube(1, 1)).sum.ppf(levels)) - levels).max()
    assert gap < window_bias(field, cube(n, 1)).S < 20 * gap


def test_the_allowance_is_continuous_through_alpha_1():
    below, at, above = (
        window_bias(smpp.StableField(alpha, 1), cube(32, 2)) for alpha in (0.99, 1, 1.01)
    )
    assert below == pytest.approx(at, rel=0.03) and above == pytest.approx(at, rel=0.03)


def test_the_same_model_in_another_form_has_the_same_allowance():
    field = smpp.StableField(1.5, 0.5)
    expected = window_bias(field, cube(30, 2), 1)
    square = smpp.Polygon([(0, 0), (30, 0), (30, 30), (0, 30)])
    assert window_bias(field, square, 1) == pytest.approx(expected)
    in_other_units = smpp.StableField(1.5, 0.5, psi=smpp.GaussianFilter(scale=10))
    assert window_bias(in_other_units, cube(300, 2), 0.01) == pytest.approx(expected)
    by_hand = smpp.Filter(lambda x: np.exp(-(x**2).sum(axis=1) / 2), dim=2, radius=5)
    found = window_bias(smpp.StableField(1.5, 0.5, psi=by_hand), cube(30, 2), 1)
    assert found == pytest.approx(expected, rel=0.03)


def test_nothing_is_promised_where_a_first_order_bound_means_nothing():
    odd = smpp.Filter(lambda x: x[:, 0], dim=1, radius=1)
    assert math.isinf(window_bias(smpp.StableField(1.5), cube(4, 2)).S)
    assert math.isinf(window_bias(smpp.StableField(1.5, psi=odd), cube(1000, 1)).S)
    assert window_bias(smpp.StableField(1.5, psi=odd), cube(1000, 1), 1).S < 0.01
    assert math.isinf(window_bias(smpp.StableField(2), cube(100, 2)).U)
