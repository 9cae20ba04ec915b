"""The codifference of Remark 3, by quadrature."""

import math

import numpy as np
from scipy import special

from ..support import quadrature
from ..support.checks import Floats
from .filters import BallFilter, BaseFilter, Filter


def at_lag(psi: BaseFilter, alpha: float, lag: Floats) -> float:
    """2‖ψ‖ᵅ − ‖ψ(· + lag) − ψ‖ᵅ, as the integral of a term that is 0 unless both ψs are not."""
    distance = math.hypot(*lag)
    if isinstance(psi, BallFilter):
        # Twice the volume of the lens in which the two balls overlap.
        height = max(1 - (distance / (2 * psi.radius)) ** 2, 0)
        volume = quadrature.ball_volume(psi.dim, psi.radius)
        return float(2 * volume * special.betainc((psi.dim + 1) / 2, 0.5, height))
    if isinstance(psi, Filter):
        nodes, weights = psi.rule
        one, other = psi.at(nodes), psi.at(nodes + lag)
    else:
        nodes, weights = _half_space(psi.dim, distance, 4 * psi.reach(alpha))
        one = psi.at(nodes)
        nodes[:, 0] -= distance
        other = psi.at(nodes)
    return float(weights @ (abs(one) ** alpha + abs(other) ** alpha - abs(one - other) ** alpha))


def _half_space(dim: int, distance: float, reach: float) -> quadrature.Rule:
    """A rule for a function with two mirrored peaks, at 0 and at `distance` on the first axis.

    It covers the side of the mirror that holds 0, in cylindrical coordinates, with panels that
    shrink towards the peak and the mirror, where the integrand has kinks.
    """
    graded = np.linspace(0, 1, 25) ** 3
    inner = distance / 4 * graded
    edges = np.unique(np.concatenate([-reach * graded, inner, distance / 2 - inner]))
    along, weights = quadrature.on_panels(edges)
    if dim == 1:
        return along[:, None], 2 * weights
    radii, widths = quadrature.on_panels(reach * graded)
    rings = (dim - 1) * quadrature.ball_volume(dim - 1) * radii ** (dim - 2) * widths
    nodes = np.pad(quadrature.grid([along, radii]), ((0, 0), (0, dim - 2)))
    return nodes, 2 * np.outer(weights, rings).ravel()
