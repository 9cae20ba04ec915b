"""Moments of blocks that are copies of a polygon, through a grid index.

Every copy has the same shape, so its stretches are worked out once, for *bands* of the polygon at
a few heights to each row of the grid. A row then takes the stretches of the band that holds it.
"""

import numpy as np

from ...support.checks import Floats, Integers
from ...support.compiling import kernel
from .fitting_copies import Outline
from .grid_index import SLACK, Grid, bins_of, with_bins
from .moments import load, store, with_mark_if
from .point_in_polygon import code_at, inside, span

_BANDS_PER_ROW = 4


def blocks(points: Floats, marks: Floats, shifts: Floats, c: float, outline: Outline) -> Floats:
    """The moments, shape (blocks, 4), of c·K + shift, for `shifts`, (blocks, 2), in order of y."""
    across = max(int(len(points) ** 0.5), 1)
    grid, moments = Grid(points, marks, across), np.zeros((len(shifts), 4))
    records, table, level_starts = grid.records, grid.table, grid.level_starts
    codes, run_starts, sides = outline.raster
    band_starts, stretches = _bands(outline.edges, codes, run_starts, sides, 1 / (across * c))
    waiting = np.empty(len(points) + 1, np.uint64)
    for corner, bin_starts, met in grid.rows(shifts, c):
        _add_row(
            corner[1], across, bin_starts, records, table, level_starts,
            codes, run_starts, sides, band_starts, stretches,
            waiting, c, shifts[met], moments[met],
        )  # fmt: skip
    return moments


@kernel()
def _bands(
    edges: Floats, codes: Integers, run_starts: Integers, sides: Floats, height: float
) -> tuple[Integers, Floats]:
    """Cut each band, from y = k·rise − height to (k + 1)·rise, into stretches of x.

    `height` is that of a row of the grid, in the polygon's units. Returns where each band's
    stretches start, and the stretches as rows of (start, end, sure). Those outside are left out.
    """
    rise = height / _BANDS_PER_ROW
    band_starts = np.zeros(int((1 + height) / rise) + 3, np.int64)
    stretches = [(0.0, 0.0, 0.0) for _ in range(0)]
    lefts, rights = np.empty(len(edges)), np.empty(len(edges))
    for band in range(len(band_starts) - 1):
        bottom, top, met = band * rise - height - SLACK, (band + 1) * rise + SLACK, 0
        for k in range(len(edges)):
            x0, y0, x1, y1 = edges[k, 0], edges[k, 1], edges[k, 2], edges[k, 3]
            if max(y0, y1) >= bottom and min(y0, y1) <= top:
                lefts[met], rights[met] = span(x0, y0, x1, y1, bottom, top)
                met += 1
        # Sides that lie close together share one doubtful stretch.
        start = end = -1.0
        for k in np.argsort(lefts[:met]):
            if start == -1.0:
                start = lefts[k]
            elif lefts[k] > end + 2 * height:
                stretches.append((start, end, 0.0))
                start = lefts[k]
                if inside(codes, run_starts, sides, (end + start) / 2, (bottom + top) / 2):
                    stretches.append((end, start, 1.0))
            end = max(end, rights[k])
        if met:
            stretches.append((start, end, 0.0))
        band_starts[band + 1] = len(stretches)
    return band_starts, np.array(stretches)


@kernel(allocates=False)
def _add_row(
    bottom: float,
    across: int,
    bin_starts: Integers,
    records: Floats,
    table: Floats,
    level_starts: Integers,
    codes: Integers,
    run_starts: Integers,
    sides: Floats,
    band_starts: Integers,
    stretches: Floats,
    waiting: np.ndarray,
    c: float,
    shifts: Floats,
    moments: Floats,
) -> None:
    """Add the marks of the row at y = `bottom` to the `moments` of the blocks at `shifts`.

    `Grid`, `raster` and `_bands` give the shapes. Points on a run of the raster are queued in
    `waiting` and tested last, so that the loop over the others has no branch to mispredict.
    """
    bins, zoom = len(bin_starts) - 1, 1 / c
    for block in range(len(shifts)):
        x, y = shifts[block, 0], shifts[block, 1]
        band = int(((bottom - y) * across + 1) * _BANDS_PER_ROW)
        band = min(max(band, 0), len(band_starts) - 2)
        total, done, queued = load(moments, block), np.int64(0), np.uint64(0)
        for k in range(band_starts[band], band_starts[band + 1]):
            start, end, sure = x + c * stretches[k, 0], x + c * stretches[k, 1], stretches[k, 2] > 0
            low, high = bins_of(start, end, sure, done, bins)
            if low >= high:
                continue
            done = high
            if sure:
                total = with_bins(total, table, level_starts, low, high)
                continue
            for i in range(np.uint64(bin_starts[low]), np.uint64(bin_starts[high])):
                code = code_at(codes, (records[i, 0] - x) * zoom, (records[i, 1] - y) * zoom)
                total = with_mark_if(code == 1, total, records[i, 2])
                waiting[queued] = i
                queued += np.uint64(code > 1)
        for place in range(queued):
            i = waiting[place]
            u, v = (records[i, 0] - x) * zoom, (records[i, 1] - y) * zoom
            total = with_mark_if(inside(codes, run_starts, sides, u, v), total, records[i, 2])
        store(moments, block, total)
