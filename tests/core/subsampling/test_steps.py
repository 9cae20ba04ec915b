import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smpp._core.subsampling.step_function import StepFunction


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.floats(1e-6, 1 - 1e-6), st.sampled_from([1, 50, 20_000]))
def test_an_end_is_numpys_weighted_quantile(seed, q, size):
    rng = np.random.default_rng(seed)
    roots = rng.standard_cauchy(size).round(rng.integers(4))
    roots[rng.random(size) < rng.choice([0, 0.03])] = rng.choice([-np.inf, np.inf])
    shares = rng.lognormal(0, rng.choice([0.1, 5]), size)
    for level in (q, 0.025, 0.975):
        expected = np.quantile(roots, level, weights=shares, method="inverted_cdf")
        assert StepFunction(roots, shares).end(level) == expected


@pytest.mark.parametrize("sign", [1, -1])
def test_an_end_of_sorted_roots_leaves_them_as_they_were(sign):
    roots = sign * np.arange(16_384.0)
    steps = StepFunction(roots.copy(), np.ones(len(roots)))
    for q in (0.0251, 0.9749):
        assert steps.end(q) == np.quantile(roots, q, method="inverted_cdf")
    assert np.array_equal(steps.roots, roots)


def test_equal_shares_reach_a_round_level_exactly(rng):
    steps = StepFunction(rng.permutation(10_000) + 1.0, np.full(10_000, 1e-4))
    assert [steps.end(0.025), steps.end(0.975), steps.end(0), steps.end(1)] == [
        250,
        9750,
        1,
        10_000,
    ]
