"""The tails and the density of a standard stable law, from Zolotarev's integral (Nolan, 1997).

The tails are the integrals of exp(−g) and of 1 − exp(−g) over an interval of angles, where g is
monotone, and the density is a multiple of that of g·exp(−g). An angle is held as its distances `a`
and `b` from the two ends, and is reached through the logit s of its place, so that a peak 1e-300
from an end is resolved like any other.
"""

import math
from typing import TypeAlias

import numpy as np

from ..support.checks import Floats
from ..support.compiling import kernel

# α, β, the interval's length W, π − W, π − αW, and the part of log g that depends on x.
Shape: TypeAlias = tuple[float, float, float, float, float, float]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_END = 700.0


@kernel()
def _log_g(s: float, shape: Shape) -> tuple[float, float, float]:
    """log g, which rises with s, and the lengths of the interval below and above s."""
    alpha, beta, length, gap, turned_gap, constant = shape
    odds = math.exp(s)
    below, above = length * odds / (1 + odds), length / (1 + odds)
    a, b = (above, below) if alpha > 1 else (below, above)
    # Each sine takes the smaller of an angle and its supplement, both free of cancellation.
    cosine = math.sin(min(b, gap + a))
    if alpha == 1:
        tilt = (1 - beta) * math.pi / 2 + beta * a
        slope = tilt * math.cos(b) / cosine
        return (constant + slope) / beta + math.log(tilt / cosine / (math.pi / 2)), below, above
    sine = math.sin(min(alpha * a, turned_gap + alpha * b))
    supplement = gap + (1 - alpha) * a if alpha < 1 else turned_gap + (alpha - 1) * b
    last = math.sin(min(alpha * a + b, supplement))
    power = (constant + math.log(cosine / sine)) * alpha / (alpha - 1)
    return power + math.log(last / cosine), below, above


@kernel()
def _integrals(shape: Shape) -> tuple[float, float, float]:
    """∫exp(−g), ∫(1 − exp(−g)) and ∫g·exp(−g), each over π.

    The rule marches both ways from where g is 1 above its least value.
    """
    least = math.exp(min(_log_g(-_END, shape)[0], 7.0))
    if least > 750:
        return 0.0, shape[2] / math.pi, 0.0
    low, high = -_END, _END
    for _ in range(62):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if _log_g(middle, shape)[0] < math.log1p(least) else (low, middle)
        )
    decay = rise = peak = 0.0
    for direction in (-1.0, 1.0):
        s, step = low, 1.0
        here, below, above = _log_g(s, shape)
        while True:
            g, rest = math.exp(min(here, 7.0)), below if direction < 0 else above
            # What is left is at most `rest` times the integrand's distance from its end value.
            left = rest * (-math.expm1(-g) if direction < 0 else math.exp(-g))
            if left <= 1e-16 * min(decay, rise) or direction * s >= _END:
                decay += rest * math.exp(-g)
                rise -= rest * math.expm1(-g)
                peak += rest * g * math.exp(-g)
                break
            there, below, above = _log_g(s + direction * step, shape)
            while step > 1e-12 and (
                abs(there - here) > (1.5 if here > -6 else 6) or math.exp(there) - g > 6
            ):
                step /= 2
                there, below, above = _log_g(s + direction * step, shape)
            for k in range(len(_NODES)):
                log_g, a, b = _log_g(s + direction * step * (_NODES[k] + 1) / 2, shape)
                weight = _WEIGHTS[k] * step / 2 * a * (b / shape[2])
                g = math.exp(min(log_g, 7.0))
                part = weight * math.exp(-g)
                decay, rise, peak = decay + part, rise - weight * math.expm1(-g), peak + part * g
            s, here, step = s + direction * step, there, min(2 * step, 2.0)
    return decay / math.pi, rise / math.pi, peak / math.pi


@kernel()
def _right(x: float, alpha: float, beta: float) -> tuple[float, float, float]:
    """P(X ≤ x), P(X > x) and the density, for x ≥ 0 and α ≠ 1."""
    t = abs(1 / math.tan(math.pi * (1 - alpha) / 2))
    acute = math.atan2((1 + beta) * t, 1 - beta * t * t)
    obtuse = math.atan2((1 + beta) * t, beta * t * t - 1)
    if alpha < 1:
        length, turned_gap = acute / alpha, obtuse
        gap = math.atan2((1 - beta) * t, 1 + beta * t * t) / alpha
    else:
        length, turned_gap, gap = obtuse / alpha, acute, (math.pi * (alpha - 1) + acute) / alpha
    log_stretch = math.log(math.hypot(1, beta * t)) / alpha
    at_zero = math.exp(math.lgamma(1 + 1 / alpha) - log_stretch) * math.sin(min(gap, length))
    if x == 0 or length == 0:
        return gap / math.pi, length / math.pi, at_zero / math.pi
    shape = (alpha, beta, length, gap, turned_gap, math.log(x) - log_stretch)
    decay, rise, peak = _integrals(shape)
    density = alpha / abs(alpha - 1) * peak / x if x > 1e-280 else at_zero / math.pi
    lower, upper = (decay, rise) if alpha < 1 else (rise, decay)
    return gap / math.pi + lower, upper, density


@kernel()
def _at_one(x: float, beta: float) -> tuple[float, float, float]:
    """P(X ≤ x), P(X > x) and the density, for α = 1 and β ≥ 0."""
    nearly_cauchy = (1 + math.copysign(beta, x)) / (math.pi * (1 + x * x))
    if math.isinf(x) or beta == 0:
        return math.atan2(1, -x) / math.pi, math.atan2(1, x) / math.pi, nearly_cauchy
    lower, upper, peak = _integrals((1.0, beta, math.pi, 0.0, 0.0, -math.pi / 2 * x))
    # The peak's width is about β/(1 + |x|), and so is the relative error of the closed form.
    resolved = beta > 1e-8 * (1 + abs(x))
    return lower, upper, math.pi / (2 * beta) * peak if resolved else nearly_cauchy


@kernel()
def evaluate(x: Floats, alpha: float, beta: float) -> Floats:
    """P(X ≤ x), P(X > x) and the density, as three rows, for X ~ S_α(1, β, 0) with α < 2."""
    result = np.empty((3, len(x)))
    for i, value in enumerate(x):
        mirrored = beta < 0 if alpha == 1 else value < 0
        y, skew = (-value, -beta) if mirrored else (value, beta)
        if math.isnan(y):
            lower = upper = density = math.nan
        elif alpha == 1 or math.isinf(y):
            lower, upper, density = _at_one(y, skew)
        else:
            lower, upper, density = _right(y, alpha, skew)
        # The smaller tail is the accurate one.
        lower, upper = (lower, 1 - lower) if lower < upper else (1 - upper, upper)
        result[0, i], result[1, i] = (upper, lower) if mirrored else (lower, upper)
        result[2, i] = density
    return result
