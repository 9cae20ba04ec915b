"""Points for integrals: Gauss–Legendre rules, as (nodes, weights), and an even sequence."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from .checks import Floats

Rule: TypeAlias = tuple[Floats, Floats]
# A source of points in the unit cube, called with (rows, columns) like `Generator.random`.
Uniforms: TypeAlias = Callable[[tuple[int, int]], Floats]
ORDER = 8
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(ORDER)


def on_panels(edges: Floats) -> Rule:
    """A rule with ORDER nodes between each pair of neighbouring `edges`."""
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (_NODES + 1)).ravel(), (half * _WEIGHTS).ravel()


def on_interval(low: float, high: float, spacing: float) -> Rule:
    """A rule whose nodes lie at most `spacing` apart on average."""
    return on_panels(np.linspace(low, high, math.ceil((high - low) / spacing / ORDER) + 1))


def grid(axes: Sequence[Floats]) -> Floats:
    """Every combination of one value from each axis, one in a row; the last axis runs fastest."""
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def on_ball(dim: int, radius: float, spacing: float) -> Rule:
    """A rule on the ball about 0. Slicing at radius·sin(angle) keeps the integrand smooth."""
    if dim == 1:
        nodes, weights = on_interval(-radius, radius, spacing)
        return nodes[:, None], weights
    section, section_weights = on_ball(dim - 1, radius, spacing)
    angles, weights = on_interval(-math.pi / 2, math.pi / 2, min(spacing / radius, 0.2))
    shrink = np.cos(angles)
    first = np.repeat(radius * np.sin(angles), len(section))
    rest = (shrink[:, None, None] * section).reshape(-1, dim - 1)
    slices = radius * weights * shrink**dim
    return np.column_stack([first, rest]), np.outer(slices, section_weights).ravel()


def ball_volume(dim: int, radius: float = 1.0) -> float:
    """The volume of a ball in `dim` dimensions; infinity if it is too large for a float."""
    of_unit_ball = dim / 2 * math.log(math.pi) - math.lgamma(dim / 2 + 1)
    try:
        return math.exp(of_unit_ball) * radius**dim
    except OverflowError:
        logarithm = of_unit_ball + dim * math.log(radius)
        return math.exp(logarithm) if logarithm < 709 else math.inf


def low_discrepancy() -> Uniforms:
    """The Kronecker sequence whose steps are powers of the generalised golden ratio."""
    drawn = 0  # Each call continues the sequence.

    def draw(shape: tuple[int, int]) -> Floats:
        nonlocal drawn
        rows, columns = shape
        ratio = 2.0  # It converges to the root of x^(columns + 1) = 1 + x.
        for _ in range(60):
            ratio = (1 + ratio) ** (1 / (columns + 1))
        index = np.arange(drawn + 1, drawn + rows + 1)
        drawn += rows
        points = 0.5 + np.outer(index, ratio ** -np.arange(1.0, columns + 1))
        return points - np.floor(points)

    return draw
