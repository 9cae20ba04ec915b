"""Where a window's blocks may lie, and what they hold.

Coordinates here make the window's bounding box the unit cube. Each `in_…` function takes `points`
of shape (n, dim), `marks` of shape (n,) and the block ratio `c`, and places `count` blocks with
`uniforms`.
"""

import functools
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..geometry.windows import Ball, Window
from ..support import stopping
from ..support.checks import Floats
from ..support.uniforms import Uniforms, low_discrepancy
from .kernels import convex_blocks as convex
from .kernels import polygon_blocks as polygons
from .kernels import rectangles
from .kernels.fitting_copies import Outline

if TYPE_CHECKING:
    from ..geometry.polygons import Polygon

# A polygon's copies count as fitting when at least 1 in 256 shifts of its bounding box is
# admissible. Fewer would all show the same small part of the data.
_TRIALS, _FEWEST_FITS = 4096, 16
# With more rectangles at once, their tree outgrows the processor's cache and each costs more.
_BATCH = 2**14


class Placed(NamedTuple):
    """Blocks, in no set order."""

    shifts: Floats  # (count, dim), the lowest corners of their bounding boxes
    moments: Floats  # (count, 4), as in kernels/moments.py


def to_unit_cube(window: Window, points: Floats) -> Floats:
    """Points of the window, in the coordinates used here."""
    unit = np.empty_like(points)
    for axis, (low, high) in enumerate(zip(*window.bounds, strict=True)):
        unit[:, axis] = (points[:, axis] - low) / (high - low)
    return np.clip(unit, 0, 1, out=unit)


def in_box(points: Floats, marks: Floats, c: float, count: int, uniforms: Uniforms) -> Placed:
    """Blocks of a box, whose admissible shifts are the box (1 − c)·K."""
    dim = points.shape[1]
    shifts = (1 - c) * uniforms((count, dim))
    if dim <= 2:
        return _rectangles(points, marks, shifts, np.full(dim, c))
    shifts = _in_order(shifts, axis=1)
    return Placed(shifts, convex.blocks(points, marks, shifts, c, ball=False))


def in_ball(points: Floats, marks: Floats, c: float, count: int, uniforms: Uniforms) -> Placed:
    """Blocks of a ball, whose admissible shifts are the ball (1 − c)·K."""
    unit_ball = Ball(np.full(points.shape[1], 0.5), 0.5)
    shifts = _in_order((1 - c) * unit_ball.scatter(count, uniforms), axis=1)
    return Placed(shifts, convex.blocks(points, marks, shifts, c, ball=True))


def in_polygon(
    window: "Polygon", points: Floats, marks: Floats, c: float, count: int, uniforms: Uniforms
) -> Placed:
    """Blocks of a polygon whose copies fit; the admissible shifts are found by rejection."""
    outline, admissible, found = outline_of(window), [], 0
    while found < count:
        stopping.check()
        trials = (1 - c) * uniforms((_TRIALS, 2))
        admissible.append(trials[outline.fits(c, trials)])
        found += len(admissible[-1])
    shifts = _in_order(np.concatenate(admissible)[:count], axis=1)
    return Placed(shifts, polygons.blocks(points, marks, shifts, c, outline))


def in_squares(
    window: "Polygon", points: Floats, marks: Floats, c: float, count: int, uniforms: Uniforms
) -> Placed:
    """The window's parts in squares of area c²·λ(K), centred on uniform points of the window."""
    lower, upper = window.bounds
    sides = c * window.volume**0.5 / (upper - lower)
    centres = to_unit_cube(window, window.scatter(count, uniforms))
    return _rectangles(points, marks, centres - sides / 2, sides)


@functools.lru_cache(maxsize=256)
def copies_fit(window: "Polygon", c: float) -> bool:
    """Whether c·K has room to slide inside K."""
    trials = (1 - c) * low_discrepancy()((_TRIALS, 2))
    return bool(outline_of(window).fits(c, trials).sum() >= _FEWEST_FITS)


@functools.lru_cache(maxsize=8)
def outline_of(window: "Polygon") -> Outline:
    """The polygon, made ready for tests of points and of copies."""
    return Outline([to_unit_cube(window, ring) for ring in window.rings])


def _rectangles(points: Floats, marks: Floats, shifts: Floats, sides: Floats) -> Placed:
    moments, batch = np.empty((len(shifts), 4)), max(_BATCH, len(points) // 8)
    for start in range(0, len(shifts), batch):
        stopping.check()
        part = slice(start, start + batch)
        shifts[part] = _in_order(shifts[part], axis=0)
        moments[part] = rectangles.blocks(points, marks, shifts[part], sides)
    return Placed(shifts, moments)


def _in_order(shifts: Floats, axis: int) -> Floats:
    return shifts[np.argsort(shifts[:, axis])]
