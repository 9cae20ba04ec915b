"""The size, mean and spread of every block of a pattern."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geometry.patterns import Pattern
from ..geometry.windows import Ball, Box, Window
from ..support import Floats, Message, Seed, checks, memory
from ..support.quadrature import Uniforms, low_discrepancy
from . import block_shapes
from .kernels import exact
from .kernels.moments import summarise

MAX_EXACT_BLOCKS = 2_000_000
MAX_BLOCKS = 10_000_000
DEFAULT_BLOCKS = 10_000


@dataclass(frozen=True, eq=False)
class Blocks:
    """One entry for each block, in the units of `Sample.marks`."""

    sizes: Floats  # N_B
    gaps: Floats  # μ̂_B − μ̂, and 0 for an empty block
    deviations: Floats  # σ̂_B
    shares: Floats  # of the admissible shifts
    exact: bool
    warnings: tuple[str, ...]

    def rate_roots(self, alpha: float) -> Floats:
        """Method 1's N_B^(1 − 1/α)·(μ̂_B − μ̂)."""
        return np.maximum(self.sizes, 1) ** (1 - 1 / alpha) * self.gaps

    def self_normalized_roots(self) -> Floats:
        """Method 2's √N_B·(μ̂_B − μ̂)/σ̂_B: ±∞ without spread, but 0 wherever the gap is 0."""
        roots = np.sqrt(self.sizes)
        roots *= self.gaps
        with np.errstate(divide="ignore", invalid="ignore"):
            roots /= self.deviations
        roots[self.gaps == 0] = 0
        return roots


class Sample:
    """A pattern made ready for any number of block ratios.

    `marks` is the pattern's marks divided by `unit`, a power of two, so that squares neither
    overflow nor underflow and no digit changes. `gaps` is `marks` less their mean.
    """

    def __init__(self, pattern: Pattern) -> None:
        self.pattern, self.size, self.dim = pattern, len(pattern), pattern.window.dim
        largest = max(pattern.marks.max(), -pattern.marks.min())
        self.unit = math.ldexp(1, math.frexp(largest)[1] - 1)
        self.marks = pattern.marks / self.unit
        rough = self.marks.mean()
        gaps = self.marks - rough
        # Marks far from 0 lose digits of their mean to rounding. A second pass finds those digits,
        # and `_residue` keeps the ones that `mean` has no room for.
        correction = gaps.mean() if abs(rough) > np.ptp(self.marks) else 0.0
        self.mean = float(rough + correction)
        self._residue = correction - (self.mean - rough)
        gaps -= correction
        self.gaps = gaps
        self.deviation = math.sqrt(np.einsum("i,i", gaps, gaps) / self.size)

    @functools.cached_property
    def points(self) -> Floats:
        """The points, with the window's bounding box as the unit cube."""
        return block_shapes.to_unit_cube(self.pattern.window, self.pattern.points)

    def blocks(self, c: float, n_blocks: int | None, rng: Seed) -> Blocks:
        """`n_blocks` random blocks; for None, all of them or else an even spread."""
        if n_blocks is not None:
            return self.placed(c, n_blocks, checks.generator(rng).random)
        return self._every_block(c) or self.placed(c, DEFAULT_BLOCKS, low_discrepancy())

    def placed(self, c: float, n: int, uniforms: Uniforms) -> Blocks:
        """`n` equally weighted blocks, placed by `uniforms`."""
        needed = n * (96 + 40 * self.dim) + self.size * (24 + 16 * self.dim)
        memory.require(f"placing {n:,} blocks on {self.size:,} points", needed, "lower n_blocks")
        window: Any = self.pattern.window
        points, marks = self.points, self.marks
        warnings: tuple[str, ...] = ()
        if is_box(window):
            _, moments = block_shapes.in_box(points, marks, c, n, uniforms)
        elif isinstance(window, Ball):
            _, moments = block_shapes.in_ball(points, marks, c, n, uniforms)
        elif block_shapes.copies_fit(window, c):
            _, moments = block_shapes.in_polygon(window, points, marks, c, n, uniforms)
        else:
            _, moments = block_shapes.in_squares(window, points, marks, c, n, uniforms)
            text = (
                f"No copy of the window scaled by {c:.3g} has room to slide inside it. The blocks "
                "are squares of the same area instead, clipped to the window."
            )
            warnings = (Message("clipped-blocks", text),)
        return self._statistics(moments, np.full(n, 1 / n), False, warnings)

    def _every_block(self, c: float) -> Blocks | None:
        """Every distinct block with its exact share, or None if they would be too many."""
        if not exact_is_affordable(self.pattern.window, self.size, c, slack=4):
            return None
        order = np.argsort(self.points[:, 0])
        y = self.points[order, 1] if self.dim == 2 else np.empty(0)
        plan = exact.schedule(self.points[order, 0], y, np.argsort(y), c)
        if max(plan.closed, plan.pushed) > MAX_EXACT_BLOCKS:
            return None
        moments, shares = exact.blocks(plan, self.marks[order])
        return self._statistics(moments, shares, True, ())

    def _statistics(
        self, moments: Floats, shares: Floats, is_exact: bool, warnings: tuple[str, ...]
    ) -> Blocks:
        result = np.empty((3, len(moments)))
        summarise(moments, self.mean, self._residue, 2 * math.ulp(self.mean), result)
        sizes, gaps, deviations = result
        return Blocks(sizes, gaps, deviations, shares, is_exact, warnings)


def is_box(window: Window) -> bool:
    """Whether the window fills its bounding box, as an interval or a rectangular polygon does."""
    if isinstance(window, Box | Ball):
        return isinstance(window, Box) or window.dim == 1
    lower, upper = window.bounds
    return bool(window.volume >= (1 - 1e-12) * np.prod(upper - lower))


def exact_is_affordable(window: Window, size: float, c: float, slack: float = 1) -> bool:
    """Whether `size` uniform points would give at most `slack` times the limit on exact blocks."""
    blocks = 2 * size if window.dim == 1 else 4 * size * size * c * (1 - c)
    limit = MAX_EXACT_BLOCKS * (slack if window.dim == 2 else 0.25)
    return window.dim <= 2 and is_box(window) and blocks <= limit


def block_ratio_argument(value: Any, name: str = "block_ratio") -> float:
    """A block ratio c, checked."""
    return checks.number(name, value, 1e-9, 1, "[)")


def n_blocks_argument(value: Any) -> int | None:
    """An `n_blocks` argument, checked."""
    return None if value is None else checks.count("n_blocks", value, high=MAX_BLOCKS)


def known_alpha_argument(value: Any) -> float:
    """Method 1's α, checked."""
    if value is None:
        raise ValueError("method 'known-alpha' (Method 1) needs alpha, a number in (1, 2]")
    alpha = checks.stability(value)
    if alpha <= 1:
        raise ValueError(
            f"alpha must be in (1, 2] for Method 1, got {value}: for alpha ≤ 1 there is no mean"
        )
    return alpha
