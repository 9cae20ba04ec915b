"""A simulation against a limit law: the distance between them, what is allowed, and pictures."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from scipy import special

from .._core import Box, Floats, Window
from .._core.fields.field import StableField
from .._core.fields.filters import GaussianFilter
from .._core.geometry.polygons import Polygon
from .._core.limits.clusters import normal_exponent
from .._core.limits.law import LimitLaw
from .._core.stable.law import StableLaw, skew_factor
from .._core.support.quadrature import grid

# Standard errors allowed. A correct formula fails one check in 16,000.
Z = 4.0
_LEVELS = np.linspace(0.02, 0.98, 33)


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
    """The relative error, to first order, of a limit's exponent for the sum and plain squares.

    The filter is Gaussian. The edge cuts lumps, and the many small lumps add to U a spread, of
    relative variance 2∫ρ²/volume, that the limit lacks. With skew the bound grows without limit
    as α nears 1; `window_bias`, for the centred squares, does not.
    """
    alpha, scale = field.alpha, field.psi.scale  # type: ignore[attr-defined]
    # The skew term of the exponent is tan(πα/2) times the real one; at α = 1, a logarithm times it.
    skew = field.beta * (2 if alpha == 1 else skew_factor(alpha))
    edge = _edge_error(replace(field, beta=0), window, math.inf) * math.hypot(1, skew)
    return float(edge + (2 * math.pi * scale**2) ** (window.dim / 2) / window.volume)


class Bias(NamedTuple):
    """A relative error in a limit's exponent, and the gaps that it leaves in the two laws."""

    exponent: float
    S: float
    U: float


def window_bias(
    field: StableField, window: Window, intensity: float = math.inf, extra: float = 0.0
) -> Bias:
    """How far the sum and the *centred* squares may be from their limit, for any filter.

    An infinite `intensity` is a field seen everywhere, and `extra` is any further relative error.
    """
    alpha, (values, weights) = field.alpha, field.psi.levels(1.0)
    lump_volume = (weights @ np.abs(values)) ** 2 / (weights @ values**2)
    grain = float(lump_volume + 1 / intensity) / window.volume
    skew = 0 if alpha == 1 else field.beta * skew_factor(alpha)
    lattice = (1e-5 if isinstance(field.psi, GaussianFilter) else 1e-3) * math.hypot(1, skew)
    error = _edge_error(field, window, intensity) + grain + lattice + extra
    if not error + grain <= 0.5:
        return Bias(math.inf, math.inf, math.inf)
    cosine = math.cos(math.pi * alpha / 4)
    squares = math.inf if alpha == 2 else (error + grain / cosine) / (math.pi * alpha / 2 * cosine)
    return Bias(error + grain, (error + grain) / (math.pi * alpha), squares)


def _edge_error(field: StableField, window: Window, intensity: float) -> float:
    """The exponent's relative error from lumps that a straight edge cuts in two, at worst."""
    psi, reach = field.psi, field.psi.reach(min(field.alpha, 1))
    cells = min(round(2 ** (17 / psi.dim)), 256)
    step = 2 * reach / cells
    masses = psi.at(grid([step * (np.arange(cells) + 0.5) - reach] * psi.dim)) * step**psi.dim
    squares = masses**2 / step**psi.dim
    angles = np.linspace(0, math.pi / 2, 7)[:, None]  # From θ alone to γ alone.
    theta, root = np.cos(angles) / abs(masses).sum(), np.sin(angles) / squares.sum() ** 0.5

    def exponent(total: Floats, energy: Floats) -> np.ndarray:
        deviation = np.sqrt((theta**2 / intensity + root**2) * energy.clip(0))
        value = normal_exponent(field.alpha, theta * total, deviation)
        return np.asarray(value.real + 1j * field.beta * value.imag)

    depths = []  # Across each axis: the depth of window whose exponent equals the error.
    for slab in np.indices([cells] * psi.dim).reshape(psi.dim, -1):
        total, energy = (np.bincount(slab, x).cumsum() for x in (masses, squares))
        whole = exponent(total[-1:], energy[-1:])
        cut = exponent(total, energy) + exponent(total[-1] - total, energy[-1] - energy)
        depths.append(abs((cut - whole).sum(axis=1)) * step / 2 / whole.real[:, 0].clip(1e-300))
    return float(np.max(depths)) * _surface_to_volume(window)


def _surface_to_volume(window: Window) -> float:
    if isinstance(window, Polygon):
        return float(window.geometry.length / window.volume)
    sides = window.bounds[1] - window.bounds[0]
    return float((2 / sides).sum() if isinstance(window, Box) else 2 * window.dim / sides[0])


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


def quantile_plot(
    samples: dict[str, Floats], law: StableLaw, name: str, ax: Axes, rivals: dict[str, StableLaw]
) -> None:
    """Draw the quantiles of labelled samples and rivals against those of the law `name`."""
    expected = law.ppf(_LEVELS)
    for label, draws in samples.items():
        ax.plot(expected, np.quantile(draws, _LEVELS), "o", markersize=3, label=label)
    ax.plot(expected, expected, "k-", linewidth=0.8, label="the limit")
    for (label, rival), style in zip(rivals.items(), cycle(["k:", "k--"])):
        ax.plot(expected, rival.ppf(_LEVELS), style, label=label)
    if expected[0] > 0:
        ax.set(xscale="log", yscale="log")
    ax.set(xlabel=f"quantile of the limit {name}", ylabel="quantile")


def distance_plot(table: pd.DataFrame, by: str, noise: float, ax: Axes) -> None:
    """Draw the distances in the columns S and U against the column n, in a colour for each `by`.

    A grey band reaches up to `noise`, the distance that chance allows.
    """
    for number, (label, rows) in enumerate(table.groupby(by, sort=False)):
        ax.plot(rows.n, rows.S, "o-", color=f"C{number}", label=f"{by}: {label}")
        ax.plot(rows.n, rows.U, "s--", color=f"C{number}", markerfacecolor="white")
    ax.axhspan(0, noise, color="0.9", label="sampling noise")
    ax.set(xscale="log", xlabel="n", ylabel="largest gap (S solid, U dashed)", ylim=(0, None))
    ax.set_xticks(table.n.unique(), table.n.unique())
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    ax.legend()


def transform_plot(table: pd.DataFrame, rival: str, axes: Sequence[Axes]) -> None:
    """Draw the real and imaginary parts of a `transform_table` on two axes.

    The table needs an added column "rival", whose label in the legend is `rival`.
    """
    for ax, part, name in zip(axes, (np.real, np.imag), ("real", "imaginary"), strict=True):
        for number, (gamma, rows) in enumerate(table.groupby("gamma")):
            limit, colour = part(rows.limit), f"C{number}"
            label = f"γ = {gamma:.2g}" if ax is axes[0] else ""
            ax.plot(rows.theta, limit, color=colour, label=label)
            band = limit - rows.allowed, limit + rows.allowed
            ax.fill_between(rows.theta, *band, color=colour, alpha=0.15, linewidth=0)
            ax.plot(rows.theta, part(rows.simulated), "o", color=colour)
            ax.plot(rows.theta, part(rows.rival), ":", color=colour)
        ax.set(xlabel="θ", ylabel=f"{name} part")
    axes[0].plot([], "ko", label="simulated")
    axes[0].plot([], "k:", label=rival)
    axes[0].get_figure().legend(loc="outside lower center", ncols=5)  # type: ignore[union-attr]
