"""Sources of points in the unit cube: random, or deterministic and evenly spread."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .checks import Floats

# Called with (rows, columns), like `Generator.random`; each call continues the sequence.
Uniforms: TypeAlias = Callable[[tuple[int, int]], Floats]


def low_discrepancy() -> Uniforms:
    """The Kronecker sequence whose steps are powers of the generalised golden ratio."""
    drawn = 0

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
