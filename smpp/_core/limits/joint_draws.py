"""Joint draws of (S, U): the largest jumps one by one, and all the rest as a normal pair.

References
----------
Asmussen, S. and Rosiński, J. (2001). Approximations of small jumps of Lévy processes with a view
towards simulation. Journal of Applied Probability 38, 482–493.
"""

import math

import numpy as np
from numpy.random import Generator

from ..stable.draws import tail_constant
from ..stable.law import StableLaw, centre, stable_integral
from ..support.checks import Floats

JUMPS = 128
_BATCH = 512


def joint_draws(
    total: StableLaw, squares: StableLaw, beta: float, ratios: Floats, size: int, rng: Generator
) -> tuple[Floats, Floats]:
    """Draws with the marginals `total` and `squares`; a jump y adds y² to U and ±ratio·y to S.

    The sign is + with probability (1 + β)/2. The jumps that a plain series would drop carry most
    of the variance as α nears 2; here they keep their exact means and covariances.
    """
    alpha = total.alpha
    if alpha == 2:
        return total.sample(size, rng), squares.sample(size, rng)
    # On average, rate·y^−α jumps exceed y.
    rate = tail_constant(alpha / 2) * squares.scale ** (alpha / 2)
    weights = np.full(len(ratios), rate / tail_constant(alpha) / len(ratios))
    if total.scale > 0:
        # Matching S's scale and centre removes most of the sampling error in `ratios`.
        ratios = ratios * total.scale / stable_integral(alpha, beta, ratios, weights).scale
    sums = np.full(size, centre(total) - centre(stable_integral(alpha, beta, ratios, weights)))
    sums_of_squares, last = np.empty(size), np.empty(size)
    for start in range(0, size, _BATCH):
        part, shape = slice(start, start + _BATCH), (JUMPS, min(_BATCH, size - start))
        jumps = (rate / np.cumsum(rng.standard_exponential(shape), axis=0)) ** (1 / alpha)
        signed = np.copysign(jumps, (1 + beta) / 2 - rng.random(shape))
        sums[part] += (signed * rng.choice(ratios, shape)).sum(axis=0)
        sums_of_squares[part], last[part] = (jumps**2).sum(axis=0), jumps[-1]

    def small_jumps(power: int) -> Floats:
        """E Σ y^power over the jumps below the last; for power < α, minus that of those above."""
        return rate * alpha * last ** (power - alpha) / (power - alpha)

    drift = rate * (np.log(last) - 1 + np.euler_gamma) if alpha == 1 else small_jumps(1)
    lean, spread = beta * ratios.mean(), math.sqrt(np.mean(ratios**2))
    correlation = lean / (spread or 1) * math.sqrt((2 - alpha) * (4 - alpha)) / (3 - alpha)
    first, second = rng.standard_normal((2, size))
    second = correlation * first + math.sqrt(1 - correlation**2) * second
    sums += lean * drift + spread * np.sqrt(small_jumps(2)) * first
    sums_of_squares += small_jumps(2) + np.sqrt(small_jumps(4)) * second
    return sums, sums_of_squares
