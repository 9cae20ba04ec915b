"""Where a window's blocks may lie, and what they hold.

Coordinates here make the window's bounding box the unit cube. Each `in_…` function takes `points`
of shape (n, dim), `marks` of shape (n,) and the block ratio `c`, and places `count` blocks with
`uniforms`.
"""

import functools
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ..geometry.windows import Ball, Window
from ..support import Floats, stopping
from ..support.quadrature import Uniforms, low_discrepancy
from .kernels import convex_blocks, polygon_blocks
from .kernels.inside_polygon import Outline

if TYPE_CHECKING:
    from ..geometry.polygons import Polygon

# A polygon's copies count as fitting when at least 1 in 256 shifts of its bounding box is
# admissible. Fewer would all show the same small part of the data.
_TRIALS, _FEWEST_FITS = 4096, 16
# The lowest corners of the blocks' bounding boxes, (count, dim), and their moments, (count, 4).
Placed: TypeAlias = tuple[Floats, Floats]


def to_unit_cube(window: Window, points: Floats) -> Floats:
    """Points of the window, in the coordinates used here."""
    unit = np.empty_like(points)
    for axis, (low, high) in enumerate(zip(*window.bounds, strict=True)):
        unit[:, axis] = (points[:, axis] - low) / (high - low)
    return np.clip(unit, 0, 1, out=unit)


def in_box(points: Floats, marks: Floats, c: float, count: int, uniforms: Uniforms) -> Placed:
    """Blocks of a box, whose admissible shifts are the box (1 − c)·K."""
    return _convex(points, marks, (1 - c) * uniforms((count, points.shape[1])), c, ball=False)


def in_ball(points: Floats, marks: Floats, c: float, count: int, uniforms: Uniforms) -> Placed:
    """Blocks of a ball, whose admissible shifts are the ball (1 − c)·K."""
    unit_ball = Ball(np.full(points.shape[1], 0.5), 0.5)
    return _convex(points, marks, (1 - c) * unit_ball.scatter(count, uniforms), c, ball=True)


def in_polygon(
    window: "Polygon", points: Floats, marks: Floats, c: float, count: int, uniforms: Uniforms
) -> Placed:
    """Blocks of a polygon whose copies fit; the admissible shifts are found by rejection."""
    outline = outline_of(window)
    admissible, found = [], 0
    while found < count:
        stopping.check()
        trials = (1 - c) * uniforms((_TRIALS, 2))
        admissible.append(trials[outline.fits(c, trials)])
        found += len(admissible[-1])
    shifts = _in_order(np.concatenate(admissible)[:count])
    return shifts, polygon_blocks.blocks(points, marks, shifts, c, outline.raster)


def in_squares(
    window: "Polygon", points: Floats, marks: Floats, c: float, count: int, uniforms: Uniforms
) -> Placed:
    """The window's parts in squares of area c²·λ(K), centred on uniform points of the window."""
    lower, upper = window.bounds
    longest = max(upper - lower)
    # With both axes in units of the longer one, the squares are squares again.
    aspect, side = (upper - lower) / longest, c * window.volume**0.5 / longest
    centres = aspect * to_unit_cube(window, window.scatter(count, uniforms))
    shifts, moments = _convex(aspect * points, marks, centres - side / 2, side, ball=False)
    return shifts / aspect, moments


@functools.lru_cache(maxsize=256)
def copies_fit(window: "Polygon", c: float) -> bool:
    """Whether c·K has room to slide inside K."""
    trials = (1 - c) * low_discrepancy()((_TRIALS, 2))
    return bool(outline_of(window).fits(c, trials).sum() >= _FEWEST_FITS)


@functools.lru_cache(maxsize=8)
def outline_of(window: "Polygon") -> Outline:
    """The polygon, made ready for tests of points and of copies."""
    return Outline([to_unit_cube(window, ring) for ring in window.rings])


def _convex(points: Floats, marks: Floats, shifts: Floats, side: float, ball: bool) -> Placed:
    """Cubes or balls, in batches: more at once would outgrow the processor's cache."""
    moments, batch = np.empty((len(shifts), 4)), max(2**16, len(points))
    for start in range(0, len(shifts), batch):
        part = slice(start, start + batch)
        shifts[part] = _in_order(shifts[part])
        moments[part] = convex_blocks.blocks(points, marks, shifts[part], side, ball)
    return shifts, moments


def _in_order(shifts: Floats) -> Floats:
    """The grid index takes shifts in order of their second axis, if they have one."""
    return shifts if shifts.shape[1] == 1 else shifts.take(np.argsort(shifts[:, 1]), axis=0)
