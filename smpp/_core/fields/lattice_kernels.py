"""Loops of the lattice simulator.

The filter reaches a *cube* of cells around each point. Space is cut into large *tiles*, and the
points of one tile share a *patch*, which is the smallest box of cells that holds their cubes. A
*row* is a line of cells along the last axis.

References
----------
Steele, G. L., Lea, D. and Flood, C. H. (2014). Fast splittable pseudorandom number generators.
ACM SIGPLAN Notices 49(10), 453–472. Its SplitMix64 turns a cell's place into random bits.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..support import Floats, Integers
from ..support.compiling import REORDER, inlined, kernel
from ..support.elementary import exp2

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_STRIP = 256  # So many points' exponentials are found in one vectorised loop.


class Patches(NamedTuple):
    """Boxes of cells, whose masses lie end to end in one array, each box in C order."""

    offsets: Integers  # (patches + 1,), where each starts in that array.
    lows: Integers  # (patches, dim), its lowest cell.
    shapes: Integers  # (patches, dim)


class Cubes(NamedTuple):
    """The cubes of n points."""

    width: int  # In cells.
    patch_of: Integers  # (n,), the patch that holds each.
    corners: Integers  # (n, dim), its lowest cell.


@kernel(inline="always")
def _mix(z: np.uint64) -> np.uint64:
    """SplitMix64's scrambling of 64 bits."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel(inline="always")
def _uniform(z: np.uint64) -> float:
    return (np.int64(z >> np.uint64(12)) + 0.5) * 2.0**-52


@kernel()
def tile_labels(corners: Integers, realisations: Integers, side: int) -> NDArray[np.uint64]:
    """A label shared by the points of one realisation in one tile of `side` cells a side."""
    labels = np.empty(len(corners), np.uint64)
    first = 0
    for i in range(len(corners)):
        if realisations[i] != realisations[first]:
            first = i
        label = _mix(np.uint64(realisations[i]) + _GOLDEN)
        for axis in range(corners.shape[1]):
            # Centring on the first point keeps a small pattern in one tile wherever it lies.
            tile = math.floor((corners[i, axis] - corners[first, axis]) * (1 / side) + 0.5)
            label = _mix(label + np.uint64(tile) * _GOLDEN + _GOLDEN)
        labels[i] = label
    return labels


@kernel()
def cell_uniforms(keys: NDArray[np.uint64], patches: Patches) -> Floats:
    """Two uniforms for each cell, shape (2, cells), fixed by its place and its patch's key."""
    offsets, lows, shapes = patches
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
                first[k], second[k] = _uniform(_mix(counter)), _uniform(_mix(counter + _GOLDEN))
    return uniforms


@kernel()
def _row_offsets(shape: Integers, width: int, rows: Integers) -> None:
    """Fill in how far each row of a cube starts from its lowest cell, in a patch of this shape."""
    rows[0] = 0
    filled = stride = 1
    for axis in range(len(shape) - 2, -1, -1):
        stride *= shape[axis + 1]
        for k in range(1, width):
            for j in range(filled):
                rows[k * filled + j] = rows[j] + k * stride
        filled *= width


@inlined
def _cube_start(patches: Patches, cubes: Cubes, point: int) -> int:
    """Where the lowest cell of a point's cube lies among the masses."""
    patch, place = cubes.patch_of[point], 0
    for axis in range(cubes.corners.shape[1]):
        place *= patches.shapes[patch, axis]
        place += cubes.corners[point, axis] - patches.lows[patch, axis]
    return patches.offsets[patch] + place


@kernel(fastmath=REORDER)
def weighted_sums(masses: Floats, patches: Patches, cubes: Cubes, weights: Floats) -> Floats:
    """Σ weight·mass over each point's cube. `weights` has shape (n, width^dim)."""
    width, patch_of, corners = cubes
    sums = np.empty(len(corners))
    rows = np.empty(width ** (corners.shape[1] - 1), np.int64)
    for point, patch in enumerate(patch_of):
        if point == 0 or patch != patch_of[point - 1]:
            _row_offsets(patches.shapes[patch], width, rows)
        place = _cube_start(patches, cubes, point)
        total = 0.0
        for row in range(len(rows)):
            at, to = np.uint64(place + rows[row]), np.uint64(row * width)
            for k in range(np.uint64(width)):
                total += masses[at + k] * weights[point, to + k]
        sums[point] = total
    return sums


@kernel(fastmath=REORDER)
def gaussian_sums(
    rate: float, masses: Floats, patches: Patches, cubes: Cubes, fractions: Floats
) -> Floats:
    """Σ exp(−rate·distance²)·mass over each point's cube, with the distance in cells.

    `fractions`, (n, dim), say how far each point lies beyond its cube's middle cell. The weight
    is a product of one factor for each axis. For the cell k steps from the middle, the factor
    exp(−rate·(k − f)²) is exp(−rate·k²) times a geometric sequence in k. So a point needs only two
    exponentials for each axis: the sequence's first term and its ratio.
    """
    width, patch_of, corners = cubes
    dim, middle = corners.shape[1], width // 2 - 1
    sums = np.empty(len(corners))
    rows = np.empty(width ** (dim - 1), np.int64)
    row_weights, factors = np.empty(len(rows)), np.empty((dim, width))
    bell = np.exp(-rate * (np.arange(width) - middle) ** 2.0)
    flat = fractions.ravel()
    binary = rate / math.log(2)
    firsts, ratios = np.empty(_STRIP * dim), np.empty(_STRIP * dim)
    for point, patch in enumerate(patch_of):
        if point % _STRIP == 0:
            ahead = flat[point * dim : (point + _STRIP) * dim]
            for i in range(len(ahead)):
                firsts[i] = exp2(-binary * ahead[i] * (ahead[i] + 2 * middle))
                ratios[i] = exp2(2 * binary * ahead[i])
        if point == 0 or patch != patch_of[point - 1]:
            _row_offsets(patches.shapes[patch], width, rows)
        for axis in range(dim):
            at = point % _STRIP * dim + axis
            factor, ratio = firsts[at], ratios[at]
            for k in range(np.uint64(width)):
                factors[axis, k] = factor * bell[k]
                factor *= ratio
        # A row's weight is the product of its factors on all the axes but the last.
        row_weights[0], filled = 1.0, 1
        for axis in range(dim - 2, -1, -1):
            for j in range(np.uint64(filled)):
                weight = row_weights[j]
                for k in range(np.uint64(width)):
                    row_weights[k * np.uint64(filled) + j] = weight * factors[axis, k]
            filled *= width
        place = _cube_start(patches, cubes, point)
        total = 0.0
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
