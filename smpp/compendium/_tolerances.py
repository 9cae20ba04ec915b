"""How far a simulation is from a limit law, and how far chance and a finite window can put it."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import integrate, special

from .._core.fields.field import StableField
from .._core.geometry.windows import Box, Window
from .._core.limits.law import LimitLaw
from .._core.stable.draws import skew_factor
from .._core.stable.law import StableLaw
from .._core.support.checks import Floats

# Standard errors allowed. A correct formula fails one check in 16,000.
Z = 4.0


def sampling_distance(size: float) -> float:
    """The `sup_distance` that `size` draws exceed by chance as seldom as `Z` allows.

    It comes from the Dvoretzky–Kiefer–Wolfowitz inequality, P(gap > d) ≤ 2·exp(−2·size·d²).
    """
    return math.sqrt(-math.log(special.ndtr(-Z)) / (2 * size))


def sup_distance(draws: Floats, law: StableLaw) -> float:
    """The largest gap between the draws' distribution function and a continuous law's."""
    levels, steps = law.cdf(np.sort(draws)), np.arange(len(draws) + 1) / len(draws)
    return float(max((steps[1:] - levels).max(), (levels - steps[:-1]).max()))


def edge_bias(field: StableField, window: Window) -> float:
    """The relative error, to first order, of a limit's exponent in a finite box or ball.

    The filter is Gaussian. A lump of noise at depth x inside a straight edge puts the share Φ(x) of
    the filter in the window, and Φ(√2·x) of its square, where the limit counts all or nothing. And
    the many small lumps add to U a spread, of relative variance 2∫ρ²/volume, that the limit lacks.
    """
    alpha, scale = field.alpha, field.psi.scale  # type: ignore[attr-defined]

    def layer(power: float, stretch: float) -> float:
        def excess(x: float) -> float:
            return special.ndtr(x) ** power + special.ndtr(-x) ** power - 1

        return abs(integrate.quad(excess, 0, np.inf)[0]) / stretch

    sides = np.subtract(*window.bounds[::-1]) / scale
    surface = (2 / sides).sum() if isinstance(window, Box) else 2 * window.dim / sides[0]
    # The skew term of the exponent is tan(πα/2) times the real one; at α = 1, a logarithm times it.
    skew = field.beta * (2 if alpha == 1 else skew_factor(alpha))
    edge = surface * max(layer(alpha, 1), layer(alpha / 2, 2**0.5)) * math.hypot(1, skew)
    return float(edge + (2 * math.pi * scale**2) ** (window.dim / 2) / window.volume)


def transform_table(draws: Sequence[Floats], law: LimitLaw, bias: float = 0.0) -> pd.DataFrame:
    """Compare draws of (S, U) with a law, by E exp(iθS − γU) on a grid where that falls from 1.

    The columns are theta, gamma, simulated, limit and allowed. What is allowed is `Z` standard
    errors, plus the effect of the relative error `bias` in the law's exponent.
    """
    size = (-math.log(law.transform(0, 1e-3).real)) ** (2 / law.sum.alpha) / 1e-3
    grid = np.meshgrid(np.linspace(0, 1.6, 9)[1:] / law.sum.scale, np.array([0, 0.1, 0.5]) / size)
    theta, gamma = (x.ravel() for x in grid)
    limit = law.transform(theta, gamma)
    simulated = [
        np.exp(1j * t * draws[0] - g * draws[1]).mean() for t, g in zip(theta, gamma, strict=True)
    ]
    variance = law.transform(0 * theta, 2 * gamma).real - abs(limit) ** 2
    allowed = Z * np.sqrt(variance / len(draws[0])) + bias * special.entr(abs(limit))
    columns = {"theta": theta, "gamma": gamma, "simulated": simulated, "limit": limit}
    return pd.DataFrame({**columns, "allowed": allowed})


def transform_gap(table: pd.DataFrame, column: str = "limit") -> float:
    """The largest gap from a `transform_table`'s simulation, as a multiple of that allowed."""
    return float(((table[column] - table.simulated).abs() / table.allowed).max(skipna=False))
