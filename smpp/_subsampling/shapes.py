"""Where a window's blocks may lie, and their moments, in coordinates that make its bounding box
the unit cube. Each function returns the blocks' lowest corners, then their moments."""

import functools
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._geometry.windows import Ball, Window
from .._support.checks import Floats
from .._support.uniforms import Uniforms, low_discrepancy
from .kernels import grid, outlines, rectangles

if TYPE_CHECKING:
    from .._geometry.polygons import Polygon

# A polygon's copies count as fitting when at least 1 in 256 shifts of its bounding box is
# admissible. Fewer would all show the same small part of the data.
_TRIALS, _FEWEST_FITS = 4096, 16


def to_unit_cube(window: Window, points: Floats) -> Floats:
    """Points of the window, in the coordinates used here."""
    unit = np.empty_like(points)
    for axis, (low, high) in enumerate(zip(*window.bounds, strict=True)):
        unit[:, axis] = (points[:, axis] - low) / (high - low)
    return np.clip(unit, 0, 1, out=unit)


def in_box(
    points: Floats, marks: Floats, c: float, n: int, uniforms: Uniforms
) -> tuple[Floats, Floats]:
    """Blocks of a box, whose admissible shifts are the box (1 − c)·K."""
    dim = points.shape[1]
    shifts = (1 - c) * uniforms((n, dim))
    if dim <= 2:
        return _rectangles(points, marks, shifts, np.full(dim, c))
    return _on_grid(points, marks, shifts, c, grid.BOX)


def in_ball(
    points: Floats, marks: Floats, c: float, n: int, uniforms: Uniforms
) -> tuple[Floats, Floats]:
    """Blocks of a ball, whose admissible shifts are the ball (1 − c)·K."""
    shifts = (1 - c) * Ball(np.full(points.shape[1], 0.5), 0.5).scatter(n, uniforms)
    return _on_grid(points, marks, shifts, c, grid.BALL)


def in_polygon(
    window: "Polygon", points: Floats, marks: Floats, c: float, n: int, uniforms: Uniforms
) -> tuple[Floats, Floats]:
    """Blocks of a polygon whose copies fit; the admissible shifts are found by rejection."""
    outline, found, total = _outline(window), [], 0
    while total < n:
        trials = (1 - c) * uniforms((_TRIALS, 2))
        found.append(trials[outlines.fits(*outline, c, trials)])
        total += len(found[-1])
    return _on_grid(points, marks, np.concatenate(found)[:n], c, grid.POLYGON, outline)


def in_squares(
    window: "Polygon", points: Floats, marks: Floats, c: float, n: int, uniforms: Uniforms
) -> tuple[Floats, Floats]:
    """The window's parts in squares of area c²·λ(K), centred on uniform points of the window."""
    lower, upper = window.bounds
    sides = c * window.volume**0.5 / (upper - lower)
    centres = to_unit_cube(window, window.scatter(n, uniforms))
    return _rectangles(points, marks, centres - sides / 2, sides)


@functools.lru_cache(maxsize=256)
def copies_fit(window: "Polygon", c: float) -> bool:
    """Whether c·K has room to slide inside K."""
    trials = (1 - c) * low_discrepancy()((_TRIALS, 2))
    return bool(outlines.fits(*_outline(window), c, trials).sum() >= _FEWEST_FITS)


class _Outline(NamedTuple):
    edges: Floats
    corners: Floats
    raster: outlines.Raster
    table: NDArray[np.int32]


@functools.lru_cache(maxsize=8)
def _outline(window: "Polygon") -> _Outline:
    rings = [to_unit_cube(window, ring) for ring in window.rings]
    edges = np.concatenate([np.hstack([ring[:-1], ring[1:]]) for ring in rings])
    corners = np.array([ring[0] for ring in rings])
    return _Outline(edges, corners, outlines.rasterised(edges), outlines.boundary_table(edges))


def _rectangles(
    points: Floats, marks: Floats, shifts: Floats, sides: Floats
) -> tuple[Floats, Floats]:
    shifts = shifts[np.argsort(shifts[:, 0])]
    cells, runs = [], []
    for column, lows, side in zip(points.T, shifts.T, sides, strict=True):
        ends = np.column_stack([lows, np.nextafter(lows + side, np.inf)])
        edges = np.sort(ends, axis=None)
        cells.append(rectangles.locate(edges, np.ascontiguousarray(column)))
        runs.append(np.searchsorted(edges, ends, side="right"))
    if len(cells) == 1:
        cells.append(np.zeros_like(cells[0]))
        runs.append(np.tile([0, 1], (len(shifts), 1)))
    return shifts, rectangles.blocks(*cells, marks, *runs)


def _on_grid(
    points: Floats,
    marks: Floats,
    shifts: Floats,
    c: float,
    kind: int,
    outline: _Outline | None = None,
) -> tuple[Floats, Floats]:
    n, dim = points.shape
    # Finer rows leave fewer points to test one by one, but each costs a lookup for every block.
    rows = max(int(n ** (1 / dim) / (1 if outline else 2)), 1)
    shifts = shifts[np.argsort(shifts[:, 1])]
    if outline:
        height = 1 / (rows * c)
        raster = outline.raster
        bands = outlines.bands(outline.edges, raster, height, height / grid.BANDS_PER_ROW)
    else:
        raster = np.empty((0, 0), np.int32), np.zeros(2, np.int64), np.empty((0, 5))
        bands = raster[1], np.array([[0.0, 0, 0], [0, 0, 1], [0, 0, 0]])
    return shifts, grid.blocks(points, marks, shifts, c, rows, kind, raster, bands)
