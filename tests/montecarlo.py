"""Monte Carlo tolerances for the tests, from SciPy and not from the code under test."""

from scipy import stats


def sampling_distance(size):
    """The Kolmogorov distance that `size` draws exceed as seldom as a normal exceeds ±4."""
    return stats.kstwobign.isf(2 * stats.norm.sf(4)) / size**0.5


def sup_distance(draws, law):
    return stats.ks_1samp(draws, law.cdf, method="asymp").statistic
