"""Stable variables from pairs of uniforms (Chambers, Mallows and Stuck, 1976)."""

import math

import numpy as np

from .._support.checks import Floats
from .._support.compiling import kernel


def from_uniforms(alpha: float, beta: float, scale: float, u: Floats, v: Floats) -> Floats:
    """S_α(scale, β, 0) variables, one for each pair of `u` and `v` in the open interval (0, 1)."""
    if alpha == 1:
        angle = (u - 0.5) * math.pi
        tangent, tilt = np.tan(angle), math.pi / 2 + beta * angle
        secant = np.sqrt(1 + tangent * tangent)
        logarithm = np.log(math.pi / 2 * -np.log(v) / (secant * tilt * scale))
        return scale * 2 / math.pi * (tilt * tangent - beta * logarithm)
    # NumPy vectorises tangents, logarithms and exponentials, and numba does not. The arithmetic
    # between them is compiled, because threads queue for the GIL after every call.
    skew, work = beta * skew_factor(alpha), np.empty((3, np.size(u)))
    _angles(np.ravel(u), float(alpha), math.atan(skew), work)
    np.tan(work[:2], out=work[:2])
    np.log(np.ravel(v), out=work[2])
    _factors(scale * (1 + skew * skew) ** (0.5 / alpha), work)
    power = np.log(work[1], out=work[1])
    power *= 1 / alpha - 1
    return np.multiply(work[0], np.exp(power, out=power), out=work[0]).reshape(np.shape(u))


@kernel(allocates=False)
def _angles(u: Floats, alpha: float, turn: float, work: Floats) -> None:
    """Put a uniform angle in the first row of `work`, and half the turned angle in the second."""
    for i in range(len(u)):
        angle = (u[i] - 0.5) * math.pi
        work[0, i], work[1, i] = angle, (alpha * angle + turn) / 2


@kernel(allocates=False)
def _factors(scale: float, work: Floats) -> None:
    """From the angles' tangents and log v, to a variable's factor and the base of its power."""
    for i in range(work.shape[1]):
        tangent, half, exponential = work[0, i], work[1, i], -work[2, i]
        norm = 1 / (1 + half * half)
        sine = 2 * half * norm
        ratio = (1 - half * half) * norm + tangent * sine  # cos(angle − turned) / cos(angle)
        work[0, i] = scale * sine * math.sqrt(1 + tangent * tangent)
        work[1, i] = (ratio if ratio > 1e-300 else 1e-300) / exponential


def open_uniforms(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """Uniforms that are never 0 or 1."""
    return (rng.integers(2**52, size=shape) + 0.5) * 2.0**-52


def tail_constant(alpha: float) -> float:
    """C_α, with which P(|X| > x) ~ C_α·(scale / x)^α for a stable X and α < 2."""
    return 2 / math.pi * math.gamma(alpha) * math.sin(math.pi * alpha / 2)


def skew_factor(alpha: float) -> float:
    """tan(πα/2) for α ≠ 1, without the loss of digits near α = 1 or the residue at α = 2."""
    return 0.0 if alpha == 2 else 1 / math.tan(math.pi * (1 - alpha) / 2)
