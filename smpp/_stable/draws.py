"""Stable variables from pairs of uniforms (Chambers, Mallows and Stuck, 1976)."""

import math

import numpy as np

from .._support.checks import Floats


def from_uniforms(alpha: float, beta: float, scale: float, u: Floats, v: Floats) -> Floats:
    """S_α(scale, β, 0) variables, one for each pair of `u` and `v` in the open interval (0, 1)."""
    angle = (u - 0.5) * math.pi
    exponential = -np.log(v)
    # Sines and cosines come from tangents, which NumPy vectorises in double precision.
    tangent = np.tan(angle)
    secant = np.sqrt(1 + tangent * tangent)
    if alpha == 1:
        tilt = math.pi / 2 + beta * angle
        logarithm = np.log(math.pi / 2 * exponential / (secant * tilt * scale))
        return scale * 2 / math.pi * (tilt * tangent - beta * logarithm)
    skew = beta * skew_factor(alpha)
    half = np.tan((alpha * angle + math.atan(skew)) / 2)
    norm = 1 / (1 + half * half)
    sine = 2 * half * norm
    # cos(angle − turned) / cos(angle), where `turned` is twice the argument of `half`.
    ratio = np.maximum((1 - half * half) * norm + tangent * sine, 1e-300)
    power = np.exp((1 / alpha - 1) * np.log(ratio / exponential))
    return scale * (1 + skew * skew) ** (0.5 / alpha) * sine * secant * power


def open_uniforms(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """Uniforms that are never 0 or 1."""
    return (rng.integers(2**52, size=shape) + 0.5) * 2.0**-52


def tail_constant(alpha: float) -> float:
    """C_α, with which P(|X| > x) ~ C_α·(scale / x)^α for a stable X and α < 2."""
    return 2 / math.pi * math.gamma(alpha) * math.sin(math.pi * alpha / 2)


def skew_factor(alpha: float) -> float:
    """tan(πα/2) for α ≠ 1, without the loss of digits near α = 1 or the residue at α = 2."""
    return 0.0 if alpha == 2 else 1 / math.tan(math.pi * (1 - alpha) / 2)
