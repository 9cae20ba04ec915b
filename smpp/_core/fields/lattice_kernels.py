"""Loops of the lattice simulator.

Each point sees a cube of `width` cells a side, whose lowest cell is its row of `corners`. A
*patch* is a box of cells that holds the cubes of some points: it begins at the cell
`lows[patch]` and is stored in C order from `offsets[patch]`.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..support.checks import Floats, Integers
from ..support.compiling import REORDER, kernel
from ..support.elementary import exp2

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_STRIP = 256  # So many points' exponentials are found in one vectorised loop.


@kernel(inline="always")
def _mix(z: np.uint64) -> np.uint64:
    """The SplitMix64 finaliser (Steele, Lea and Flood, 2014)."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel(inline="always")
def _unit(z: np.uint64) -> float:
    return (np.int64(z >> np.uint64(12)) + 0.5) * 2.0**-52


@kernel()
def tile_labels(corners: Integers, owners: Integers, side: int) -> NDArray[np.uint64]:
    """A label shared by the points of one realisation in one tile of `side` cells a side."""
    labels = np.empty(len(corners), np.uint64)
    first = 0
    for i in range(len(corners)):
        if owners[i] != owners[first]:
            first = i
        label = _mix(np.uint64(owners[i]) + _GOLDEN)
        for axis in range(corners.shape[1]):
            # Centring on the first point keeps a small pattern in one tile wherever it lies.
            tile = math.floor((corners[i, axis] - corners[first, axis]) * (1 / side) + 0.5)
            label = _mix(label + np.uint64(tile) * _GOLDEN + _GOLDEN)
        labels[i] = label
    return labels


@kernel()
def patches(
    corners: Integers, labels: NDArray[np.uint64], order: Integers, width: int
) -> tuple[Integers, Integers, Integers]:
    """Starts, lowest cells and shapes: one patch a tile, or one a point where that is smaller."""
    n, dim = corners.shape
    starts, lows, shapes = np.empty(n + 1, np.int64), np.empty_like(corners), np.empty_like(corners)
    made = begin = 0
    while begin < n:
        end = begin + 1
        while end < n and labels[order[end]] == labels[order[begin]]:
            end += 1
        cells = 1.0
        for axis in range(dim):
            low = high = corners[order[begin], axis]
            for k in range(begin + 1, end):
                low, high = min(low, corners[order[k], axis]), max(high, corners[order[k], axis])
            lows[made, axis], shapes[made, axis] = low, high - low + width
            cells *= high - low + width
        if cells <= (end - begin) * float(width) ** dim:
            starts[made] = begin
            made += 1
        else:
            for k in range(begin, end):
                starts[made] = k
                for axis in range(dim):
                    lows[made, axis], shapes[made, axis] = corners[order[k], axis], width
                made += 1
        begin = end
    starts[made] = n
    return starts[: made + 1], lows[:made], shapes[:made]


@kernel()
def cell_uniforms(
    keys: NDArray[np.uint64], offsets: Integers, lows: Integers, shapes: Integers
) -> Floats:
    """Two uniforms for each cell of each patch, fixed by the patch's key and the cell's place."""
    uniforms = np.empty((2, offsets[-1]))
    dim = lows.shape[1]
    for patch in range(len(keys)):
        length = shapes[patch, -1]
        for row in range((offsets[patch + 1] - offsets[patch]) // length):
            state, rest = keys[patch], row
            for axis in range(dim - 2, -1, -1):
                index = lows[patch, axis] + rest % shapes[patch, axis]
                state = _mix(state + np.uint64(index) * _GOLDEN)
                rest //= shapes[patch, axis]
            state += np.uint64(2 * lows[patch, -1]) * _GOLDEN
            at = offsets[patch] + row * length
            first, second = uniforms[0, at : at + length], uniforms[1, at : at + length]
            for k in range(length):
                counter = state + np.uint64(2 * k) * _GOLDEN
                first[k], second[k] = _unit(_mix(counter)), _unit(_mix(counter + _GOLDEN))
    return uniforms


@kernel()
def _row_offsets(shape: Integers, width: int, rows: Integers) -> None:
    """Where each row of a point's cube starts in a patch of this shape, from its lowest cell."""
    rows[0], filled, stride = 0, 1, 1
    for axis in range(len(shape) - 2, -1, -1):
        stride *= shape[axis + 1]
        for k in range(1, width):
            for j in range(filled):
                rows[k * filled + j] = rows[j] + k * stride
        filled *= width


@kernel(inline="always")
def _place(corners: Integers, point: int, lows: Integers, shapes: Integers, patch: int) -> int:
    place = 0
    for axis in range(corners.shape[1]):
        place = place * shapes[patch, axis] + corners[point, axis] - lows[patch, axis]
    return place


@kernel(fastmath=REORDER)
def weighted_sums(
    masses: Floats,
    offsets: Integers,
    lows: Integers,
    shapes: Integers,
    width: int,
    patch_of: Integers,
    corners: Integers,
    weights: Floats,
) -> Floats:
    """Σ weight·mass over each point's cube; `weights` has a row for each point."""
    sums = np.empty(len(corners))
    rows = np.empty(width ** (corners.shape[1] - 1), np.int64)
    for point, patch in enumerate(patch_of):
        if point == 0 or patch != patch_of[point - 1]:
            _row_offsets(shapes[patch], width, rows)
        place, total = offsets[patch] + _place(corners, point, lows, shapes, patch), 0.0
        for row in range(len(rows)):
            at, to = np.uint64(place + rows[row]), np.uint64(row * width)
            for k in range(np.uint64(width)):
                total += masses[at + k] * weights[point, to + k]
        sums[point] = total
    return sums


@kernel(fastmath=REORDER)
def gaussian_sums(
    masses: Floats,
    offsets: Integers,
    lows: Integers,
    shapes: Integers,
    width: int,
    patch_of: Integers,
    corners: Integers,
    fractions: Floats,
    rate: float,
) -> Floats:
    """Σ exp(−rate·distance²)·mass over each point's cube, as a product of one factor an axis."""
    dim, middle = corners.shape[1], width // 2 - 1
    sums = np.empty(len(corners))
    rows = np.empty(width ** (dim - 1), np.int64)
    row_weights, factors = np.empty(len(rows)), np.empty((dim, width))
    # exp(−rate·(k − f)²) is bell[k] times a geometric sequence in k.
    bell = np.exp(-rate * (np.arange(width) - middle) ** 2.0)
    flat, binary = fractions.ravel(), rate / math.log(2)
    firsts, ratios = np.empty(_STRIP * dim), np.empty(_STRIP * dim)
    for point, patch in enumerate(patch_of):
        if point % _STRIP == 0:
            ahead = flat[point * dim : (point + _STRIP) * dim]
            for i in range(len(ahead)):
                firsts[i] = exp2(-binary * ahead[i] * (ahead[i] + 2 * middle))
                ratios[i] = exp2(2 * binary * ahead[i])
        if point == 0 or patch != patch_of[point - 1]:
            _row_offsets(shapes[patch], width, rows)
        for axis in range(dim):
            at = point % _STRIP * dim + axis
            factor, ratio = firsts[at], ratios[at]
            for k in range(np.uint64(width)):
                factors[axis, k] = factor * bell[k]
                factor *= ratio
        row_weights[0], filled = 1.0, 1
        for axis in range(dim - 2, -1, -1):
            for j in range(np.uint64(filled)):
                weight = row_weights[j]
                for k in range(np.uint64(width)):
                    row_weights[k * np.uint64(filled) + j] = weight * factors[axis, k]
            filled *= width
        place, total = offsets[patch] + _place(corners, point, lows, shapes, patch), 0.0
        # A row is so short that starting its loop costs as much as running it: take four at once.
        grouped = len(rows) - len(rows) % 4
        for row in range(0, grouped, 4):
            a, b = np.uint64(place + rows[row]), np.uint64(place + rows[row + 1])
            c, d = np.uint64(place + rows[row + 2]), np.uint64(place + rows[row + 3])
            for k in range(np.uint64(width)):
                column = row_weights[row] * masses[a + k] + row_weights[row + 1] * masses[b + k]
                column += (
                    row_weights[row + 2] * masses[c + k] + row_weights[row + 3] * masses[d + k]
                )
                total += column * factors[dim - 1, k]
        for row in range(grouped, len(rows)):
            a = np.uint64(place + rows[row])
            for k in range(np.uint64(width)):
                total += row_weights[row] * masses[a + k] * factors[dim - 1, k]
        sums[point] = total
    return sums
