"""The paper's simulator (§5.1): a LePage series cut after 100 terms.

It departs from the printed step 4 in the weight Γᵢ^(−1/α). The cut series is not stationary:
it loses scale away from its centre. It is here to reproduce the paper's tables.
"""

import math

import numpy as np

from ..stable.draws import tail_constant
from ..support import stopping
from ..support.checks import Floats, Integers
from . import series_kernels as kernels
from .filters import BaseFilter, GaussianFilter

TERMS = 100


def require_symmetric(alpha: float, beta: float) -> None:
    """Refuse the fields that the recipe does not cover."""
    if beta != 0 or alpha == 2:
        raise ValueError(
            f"simulator='series' needs beta = 0 and alpha < 2, got alpha={alpha:g} and "
            f"beta={beta:g}; use simulator='lattice'"
        )


def simulate(
    alpha: float,
    psi: BaseFilter,
    points: Floats,
    counts: Integers,
    rng: np.random.Generator,
    terms: int = TERMS,
) -> Floats:
    """Independent realisations centred on 0, each at the next `counts[i]` of the points."""
    shape = (len(counts), terms)
    signs = 2.0 * rng.integers(2, size=shape) - 1
    arrivals = np.cumsum(rng.standard_exponential(shape), axis=1)
    places = np.tan(math.pi * (rng.random((psi.dim, *shape)) - 0.5))
    inverse_density = np.prod(math.pi * (1 + places**2), axis=0)
    weights = signs * (tail_constant(alpha) * inverse_density / arrivals) ** (1 / alpha)
    places = np.moveaxis(places, 0, -1)
    if isinstance(psi, GaussianFilter):
        return kernels.gaussian_sums(points, counts, places, weights, 0.5 / psi.scale**2)
    sums = np.empty(len(points))
    for realisation, end in enumerate(np.cumsum(counts)):
        for start in range(end - counts[realisation], end, 1024):
            stopping.check()
            part = slice(start, min(start + 1024, end))
            sums[part] = psi.at_sums(points[part], places[realisation]) @ weights[realisation]
    return sums
