"""The faithful simulator: stable masses on a randomly shifted lattice, convolved with ψ.

A cell's mass is a function of the realisation's key and the cell's place. So any patch of the
lattice can be made alone, overlapping patches agree, and only cells near points are ever made.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from ..stable.draws import from_uniforms
from ..support import checks, quadrature, stopping
from ..support.checks import Floats, Integers
from . import lattice_kernels as kernels
from .filters import BaseFilter, GaussianFilter

MAX_REACH_CELLS = 2**23
_TILE_CELLS, _CACHED_CELLS = 2**18, 2**16
_BATCH_CELLS = 2**15  # More would outgrow the processor's cache; fewer, and threads queue more.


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
    alpha: float,
    beta: float,
    psi: BaseFilter,
    points: Floats,
    counts: Integers,
    rng: np.random.Generator,
) -> Floats:
    """Independent realisations, each at the next `counts[i]` of the points."""
    dim, step, width = psi.dim, psi.step, cube_width(alpha, psi)
    # One row a realisation, so that the result does not depend on how realisations are batched.
    words = rng.integers(2**64, size=(len(counts), dim + 1), dtype=np.uint64)
    if len(points) == 0:
        return np.empty(0)
    if (extent := max(points.max(), -points.min())) > 2**46 * step:
        raise ValueError(
            f"points reach {extent:.3g}, too far from 0 for a lattice of step {step:g}; move "
            "them nearer to the origin"
        )
    owners = np.repeat(np.arange(len(counts)), counts)
    fractions = points / step + np.repeat(words[:, 1:] / 2.0**64, counts, axis=0)
    corners = np.floor(fractions).astype(np.int64)
    fractions -= corners
    corners -= width // 2 - 1

    # A smaller tile stays in the processor's cache, but a wide filter would make it mostly border.
    cells = _CACHED_CELLS if (8 * width) ** dim <= _CACHED_CELLS else _TILE_CELLS
    side = max(round(cells ** (1 / dim)), width)
    labels = kernels.tile_labels(corners, owners, side)
    # Tiles are few, so a radix sort on the top 16 bits leaves the full sort almost nothing to do.
    order = np.argsort((labels >> np.uint64(48)).astype(np.uint16), kind="stable")
    order = order[np.argsort(labels[order], kind="stable")]
    starts, lows, shapes = kernels.patches(corners, labels, order, width)
    corners, fractions = corners.take(order, axis=0), fractions.take(order, axis=0)
    keys = words[owners[order[starts[:-1]]], 0]
    offsets = np.concatenate([[0], np.cumsum(shapes.prod(axis=1))])
    breaks = np.flatnonzero(np.diff(offsets[:-1] // _BATCH_CELLS, prepend=-1, append=-1))
    patch_of = np.repeat(np.arange(len(lows)), np.diff(starts))

    convolve, scale = _convolution(psi, width), step ** (dim / alpha)
    values = np.empty(len(points))
    for first, last in itertools.pairwise(breaks):
        stopping.check()
        batch, served = slice(first, last), slice(starts[first], starts[last])
        layout = (offsets[first : last + 1] - offsets[first], lows[batch], shapes[batch])
        masses = from_uniforms(alpha, beta, scale, *kernels.cell_uniforms(keys[batch], *layout))
        values[order[served]] = convolve(
            (masses, *layout, width), patch_of[served] - first, corners[served], fractions[served]
        )
    return values


def _convolution(psi: BaseFilter, width: int) -> Callable[..., Floats]:
    """The function that sums ψ·mass over the cubes of the points in a batch of patches."""
    if isinstance(psi, GaussianFilter):
        rate = 0.5 * (psi.step / psi.scale) ** 2
        return lambda patches, *points: kernels.gaussian_sums(*patches, *points, rate)

    # From each cell of a cube to the lattice node just below the cube's point.
    cube = psi.step * quadrature.grid(
        [np.arange(width // 2 - 1, -width // 2 - 1, -1, dtype=float)] * psi.dim
    )
    rows = max(_BATCH_CELLS // len(cube), 1)

    def convolve(patches: tuple, patch_of: Integers, corners: Integers, rest: Floats) -> Floats:
        sums = np.empty(len(corners))
        for start in range(0, len(sums), rows):
            stopping.check()
            part = slice(start, start + rows)
            weights = psi.at_sums(psi.step * rest[part], cube)
            sums[part] = kernels.weighted_sums(*patches, patch_of[part], corners[part], weights)
        return sums

    return convolve
