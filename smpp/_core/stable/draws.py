"""Stable variables from pairs of uniforms.

References
----------
Chambers, J. M., Mallows, C. L. and Stuck, B. W. (1976). A method for simulating stable random
variables. Journal of the American Statistical Association 71, 340–344.
"""

import math

import numpy as np

from ..support import Floats
from ..support.compiling import kernel
from ..support.elementary import exp2, log2, sine

_STRIP = 512  # So many draws stay in the processor's first cache.
_BATCH = 2**15  # Bounds NumPy's temporaries.


def from_uniforms(alpha: float, beta: float, scale: float, u: Floats, v: Floats) -> Floats:
    """S_α(scale, β, 0) variables, one for each pair of `u` and `v` in the open interval (0, 1)."""
    draws = np.empty(np.shape(u))
    u, v, flat = np.ravel(u), np.ravel(v), draws.reshape(-1)
    if alpha == 1:
        for start in range(0, len(flat), _BATCH):
            part = slice(start, start + _BATCH)
            flat[part] = _at_index_one(beta, scale, u[part], v[part])
    else:
        skew = beta * skew_factor(alpha)
        scale *= (1 + skew * skew) ** (0.5 / alpha)
        _draw(float(alpha), math.atan(skew), scale, u, v, flat)
    return draws[()]


def _at_index_one(beta: float, scale: float, u: Floats, v: Floats) -> Floats:
    angle = (u - 0.5) * math.pi
    tangent, tilt = np.tan(angle), math.pi / 2 + beta * angle
    secant = np.sqrt(1 + tangent * tangent)
    logarithm = np.log(math.pi / 2 * -np.log(v) / (secant * tilt * scale))
    return scale * 2 / math.pi * (tilt * tangent - beta * logarithm)


@kernel(fastmath={"contract"})
def _draw(alpha: float, turn: float, scale: float, u: Floats, v: Floats, draws: Floats) -> None:
    """Fill `draws` with scale·sin(t)/cos(a)·(cos(a − t)/cos(a)/W)^(1/α − 1).

    Here a = π(u − ½) is a uniform angle, t = αa + turn, and W = −log v is exponential. Each sine
    and cosine is written as the sine of an angle within ±π/2. Several short loops are faster than
    one, whose steps would wait for each other.
    """
    quarter = math.pi / 2
    base, exponential = np.empty(_STRIP), np.empty(_STRIP)
    for start in range(0, len(draws), _STRIP):
        part = slice(start, start + _STRIP)
        first, second, out = u[part], v[part], draws[part]
        for i in range(len(out)):
            angle = (first[i] - 0.5) * math.pi
            turned = alpha * angle + turn
            secant = 1 / sine(math.pi * min(first[i], 1 - first[i]))
            out[i] = scale * secant * sine(max(min(turned, math.pi - turned), -math.pi - turned))
            base[i] = max(secant * sine(quarter - abs(angle - turned)), 1e-300)
        for i in range(len(out)):
            exponential[i] = log2(second[i]) * -math.log(2)
        for i in range(len(out)):
            base[i] = log2(base[i] / exponential[i])
        for i in range(len(out)):
            out[i] *= exp2((1 / alpha - 1) * base[i])


def open_uniforms(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """Uniforms that are never 0 or 1."""
    return (rng.integers(2**52, size=shape) + 0.5) * 2.0**-52


def tail_constant(alpha: float) -> float:
    """C_α, with which P(|X| > x) ~ C_α·(scale / x)^α for a stable X and α < 2."""
    return 2 / math.pi * math.gamma(alpha) * math.sin(math.pi * alpha / 2)


def skew_factor(alpha: float) -> float:
    """tan(πα/2) for α ≠ 1, without the loss of digits near α = 1 or the residue at α = 2."""
    return 0.0 if alpha == 2 else 1 / math.tan(math.pi * (1 - alpha) / 2)
