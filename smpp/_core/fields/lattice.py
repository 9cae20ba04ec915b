"""The faithful simulator: stable masses on a randomly shifted lattice, convolved with ψ.

A cell's mass is a function of its place and of a random *key* that stands for the realisation.
So any patch of the lattice can be made alone, overlapping patches agree, and only the cells near
points are ever made.
"""

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from ..stable.draws import from_uniforms
from ..support import Floats, Integers, Mask, checks, quadrature, stopping
from . import lattice_kernels as kernels
from .filters import BaseFilter, GaussianFilter
from .lattice_kernels import Cubes, Patches

MAX_REACH_CELLS = 2**23
_TILE_CELLS, _CACHED_CELLS = 2**18, 2**16
_BATCH_CELLS = 2**15  # More would outgrow the processor's cache, and fewer keep threads waiting.


def cube_width(alpha: float, psi: BaseFilter) -> int:
    """The side, in cells, of the cube that the filter reaches from one point."""
    half = psi.reach(min(alpha, 1.0)) / psi.step
    checks.within_memory(
        f"the lattice within the filter's reach (alpha={alpha:g}, dim={psi.dim})",
        math.exp(min(psi.dim * math.log(2 * half), 700)),
        "use a larger alpha, fewer dimensions or a filter of shorter reach",
        MAX_REACH_CELLS,
    )
    return 2 * math.ceil(half)


def simulate(
    alpha: float, beta: float, psi: BaseFilter, points: Floats, counts: Integers, rng: Generator
) -> Floats:
    """Independent realisations, each at the next `counts[i]` of the points."""
    dim, step, width = psi.dim, psi.step, cube_width(alpha, psi)
    # Each realisation has one row of random words: its key, and then its lattice's shift.
    words = rng.integers(2**64, size=(len(counts), dim + 1), dtype=np.uint64)
    if len(points) == 0:
        return np.empty(0)
    extent = max(points.max(), -points.min())
    if extent > 2**46 * step:
        raise ValueError(
            f"points reach {extent:.3g}, too far from 0 for a lattice of step {step:g}; move "
            "them nearer to the origin"
        )
    # A point lies a fraction of a step beyond a cell, and its cube begins half a width before that.
    realisations = np.repeat(np.arange(len(counts)), counts)
    fractions = points / step + np.repeat(words[:, 1:] / 2.0**64, counts, axis=0)
    corners = np.floor(fractions).astype(np.int64)
    fractions -= corners
    corners -= width // 2 - 1

    order, begins_tile = _sort_by_tile(corners, realisations, width)
    corners, fractions = corners.take(order, axis=0), fractions.take(order, axis=0)
    starts, lows, shapes = _find_patches(corners, begins_tile, width)
    keys = words[realisations[order[starts[:-1]]], 0]
    offsets = np.concatenate([[0], np.cumsum(shapes.prod(axis=1))])
    patch_of = np.repeat(np.arange(len(lows)), np.diff(starts))

    # The masses are made, used and dropped in batches of patches.
    breaks = np.flatnonzero(np.diff(offsets[:-1] // _BATCH_CELLS, prepend=-1, append=-1))
    convolve = _convolution(psi, width)
    values = np.empty(len(points))
    for first, last in itertools.pairwise(breaks):
        stopping.check()
        batch, served = slice(first, last), slice(starts[first], starts[last])
        patches = Patches(offsets[first : last + 1] - offsets[first], lows[batch], shapes[batch])
        u, v = kernels.cell_uniforms(keys[batch], patches)
        masses = from_uniforms(alpha, beta, step ** (dim / alpha), u, v)
        cubes = Cubes(width, patch_of[served] - first, corners[served])
        values[order[served]] = convolve(masses, patches, cubes, fractions[served])
    return values


def _sort_by_tile(corners: Integers, realisations: Integers, width: int) -> tuple[Integers, Mask]:
    """The order that sorts the points by tile, and in that order, which are their tile's first."""
    dim = corners.shape[1]
    # A smaller tile stays in the processor's cache, but a wide filter would make it mostly border.
    cells = _CACHED_CELLS if (8 * width) ** dim <= _CACHED_CELLS else _TILE_CELLS
    labels = kernels.tile_labels(corners, realisations, max(round(cells ** (1 / dim)), width))
    # Tiles are few, so a radix sort on the top 16 bits leaves the full sort almost nothing to do.
    order = np.argsort((labels >> np.uint64(48)).astype(np.uint16), kind="stable")
    order = order[np.argsort(labels[order], kind="stable")]
    return order, np.append(True, np.diff(labels[order]) != 0)


def _find_patches(corners: Integers, begins: Mask, width: int) -> tuple[Integers, ...]:
    """Where each patch's points start, and then their end; its lowest cell; and its shape.

    A tile gets one patch, unless its points are so sparse that a patch for each has fewer cells.
    """
    starts = np.flatnonzero(np.append(begins, True))
    lows, sizes = np.minimum.reduceat(corners, starts[:-1]), np.diff(starts)
    shapes = np.maximum.reduceat(corners, starts[:-1]) - lows + width
    sparse = (shapes / width).prod(axis=1) > sizes
    if sparse.any():
        return _find_patches(corners, begins | np.repeat(sparse, sizes), width)
    return starts, lows, shapes


def _convolution(psi: BaseFilter, width: int) -> Callable[[Floats, Patches, Cubes, Floats], Floats]:
    """The function that sums ψ·mass over each point's cube, for a batch of patches."""
    if isinstance(psi, GaussianFilter):
        return functools.partial(kernels.gaussian_sums, 0.5 * (psi.step / psi.scale) ** 2)

    # From each cell of a cube to the lattice node just below the cube's point.
    steps = np.arange(width // 2 - 1, -width // 2 - 1, -1, dtype=float)
    to_node = psi.step * quadrature.grid([steps] * psi.dim)
    at_once = max(_BATCH_CELLS // len(to_node), 1)

    def convolve(masses: Floats, patches: Patches, cubes: Cubes, fractions: Floats) -> Floats:
        sums = np.empty(len(fractions))
        for start in range(0, len(sums), at_once):
            stopping.check()
            part = slice(start, start + at_once)
            weights = psi.at_sums(psi.step * fractions[part], to_node)
            some = Cubes(width, cubes.patch_of[part], cubes.corners[part])
            sums[part] = kernels.weighted_sums(masses, patches, some, weights)
        return sums

    return convolve
