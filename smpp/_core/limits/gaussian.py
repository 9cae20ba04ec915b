"""The stable exponent of a normal variable, in closed form.

The *exponent* of a random g is κ = E|g|^α − i·tan(πα/2)·E g^⟨α⟩, or E|g| + i·(2/π)·E g·log|g|
at α = 1, where g^⟨α⟩ = sign(g)|g|^α. For skewness β, its imaginary part is multiplied by β.
"""

import math
from typing import Any

import numpy as np
from scipy import special

from ..stable.draws import skew_factor
from ..support.checks import Floats


def exponent(alpha: float, mean: Floats, deviation: Floats) -> Any:
    """κ for g = mean + deviation·G, with G standard normal."""
    if alpha == 1:
        # E g·log|g| is the derivative of E g^⟨α⟩ in α. Taken at unit size, it needs no small step.
        size = np.maximum(np.hypot(mean, deviation), 1e-300)
        # A five-point difference: each step in α, and its weight.
        steps = {-2e-3: 1, -1e-3: -8, 1e-3: 8, 2e-3: -1}
        slope = sum(w * _moment(1 + h, mean / size, deviation / size, 1) for h, w in steps.items())
        turn = 2 / math.pi * (size * slope / 12e-3 + mean * np.log(size))
    else:
        turn = -skew_factor(alpha) * _moment(alpha, mean, deviation, 1)
    return _moment(alpha, mean, deviation, 0) + 1j * turn


def _moment(power: float, mean: Floats, deviation: Floats, odd: int) -> Floats:
    """E|g|^power, or E g^⟨power⟩ if `odd` is 1, by Kummer's function."""
    sharp = deviation <= 1e-6 * np.abs(mean)
    ratio = np.where(sharp, 0, mean) / np.where(sharp, 1, deviation)
    constant = 2 ** ((power + odd) / 2) * math.gamma((power + odd + 1) / 2) / math.sqrt(math.pi)
    kummer = special.hyp1f1((odd - power) / 2, 0.5 + odd, -(ratio**2) / 2)
    smooth = constant * deviation**power * ratio**odd * kummer
    return np.where(sharp, np.sign(mean) ** odd * np.abs(mean) ** power, smooth)
