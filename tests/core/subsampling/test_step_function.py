import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from smpp._core.subsampling.intervals import StepFunction


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.floats(1e-6, 1 - 1e-6), st.sampled_from([1, 50, 20_000]))
def test_a_quantile_is_numpys_weighted_quantile(seed, q, size):
    rng = np.random.default_rng(seed)
    roots = rng.standard_cauchy(size).round(rng.integers(4))
    roots[rng.random(size) < rng.choice([0, 0.03])] = rng.choice([-np.inf, np.inf])
    shares = rng.lognormal(0, rng.choice([0.1, 5]), size)
    for level in (q, 0.025, 0.975):
        expected = np.quantile(roots, level, weights=shares, method="inverted_cdf")
        assert StepFunction(roots, shares).ppf(level) == expected


def test_equal_shares_reach_a_round_level_exactly(rng):
    steps = StepFunction(rng.permutation(10_000) + 1.0, np.full(10_000, 1e-4))
    assert steps.ppf(np.array([0.025, 0.975, 0, 1])).tolist() == [250, 9750, 1, 10_000]
