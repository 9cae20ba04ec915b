"""The limit law's public face, and the two theorems that give one."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._fields.field import StableField
from .._geometry.windows import Window, require_window
from .._stable.draws import skew_factor
from .._stable.law import StableLaw
from .._support import checks, display
from .._support.checks import Floats, Seed
from . import draws
from .clusters import FixedCluster, PoissonCluster


@dataclass(frozen=True, eq=False, repr=False)
class LimitLaw(display.Summarised):
    """The joint law of (S, U), the limits of the normalised sum and sum of squares.

    It describes the centred field X = Z − mean.
    """

    _theorem: int
    _beta: float
    _cluster: FixedCluster
    _mass: float  # Multiplies the exponent: λ(K), or 1/r.
    _growth: int  # The sums are normalised by a power of n^growth.

    @functools.cached_property
    def sum(self) -> StableLaw:
        """The α-stable law of S."""
        cluster, alpha = self._cluster, self._cluster.alpha
        exponent = self._mass * complex(cluster.exponent(1.0, 0.0))
        if cluster.sign is not None or alpha == 2:
            balance = cluster.sign or 0.0
        elif alpha == 1:
            balance = self._mass * cluster.mean / exponent.real
        else:
            balance = -exponent.imag / (skew_factor(alpha) * exponent.real)
        loc = -self._beta * exponent.imag if alpha == 1 else 0.0
        beta = self._beta * min(max(balance, -1), 1)
        return StableLaw(alpha, beta, exponent.real ** (1 / alpha), loc)

    @functools.cached_property
    def squares(self) -> StableLaw:
        """The positive α/2-stable law of U; at α = 2 a point mass, which has scale 0."""
        alpha = self._cluster.alpha
        exponent = self._mass * complex(self._cluster.exponent(0.0, 1.0)).real
        if alpha == 2:
            return StableLaw(1, 1, 0, exponent)
        return StableLaw(alpha / 2, 1, (exponent * math.cos(math.pi * alpha / 4)) ** (2 / alpha))

    def transform(self, theta: ArrayLike, gamma: ArrayLike) -> Any:
        """E exp(iθS − γU) for real θ and γ ≥ 0, which broadcast against each other.

        This is (10) or (20), with the skew term multiplied by tan(πα/2) when α ≠ 1 and left out
        when α = 1.
        """
        theta, gamma = checks.finite_array("theta", theta), checks.finite_array("gamma", gamma)
        if (gamma < 0).any():
            raise ValueError(f"gamma must be at least 0, got {gamma.min():g}")
        exponent = self._cluster.exponent(theta, gamma)
        return np.exp(-self._mass * (exponent.real + 1j * self._beta * exponent.imag))

    def sample(self, size: int, rng: Seed = None) -> tuple[Floats, Floats]:
        """The pair of arrays S, U of `size` joint draws; S/√U has the law in Corollary 1.

        The draws' transform is within 0.001 of `transform`. For Theorem 2 they rest on a
        fixed-seed pool of 65,536 clusters, whose error is part of that bound.
        """
        size = checks.count("size", size, low=0, high=checks.MAX_VALUES // 4)
        generator = checks.generator(rng)
        return draws.joint(
            self.sum, self.squares, self._beta, self._cluster.ratios, size, generator
        )

    def centring(self, n: ArrayLike) -> Any:
        """What to subtract from the normalised sum for it to converge: 0 unless α = 1 and β ≠ 0.

        In Theorem 1, `n` scales the window and this is (2/π)·β·λ(K)·∫ψ·log(n^d). In Theorem 2,
        `n` is the number of points and this is (2/π)·β·∫ψ·log(n).
        """
        sizes = checks.finite_array("n", n)
        if (sizes <= 0).any():
            raise ValueError(f"n must be positive, got {sizes.min():g}")
        slope = 2 / math.pi * self._beta * self._mass * self._cluster.mean * self._growth
        return (slope if self._cluster.alpha == 1 else 0.0) * np.log(sizes)

    def summary(self) -> display.Summary:
        rows = {"sum": repr(self.sum), "squares": repr(self.squares)}
        return f"Limit law of Theorem {self._theorem}", list(rows.items())


def continuous_limit(field: StableField, window: Window) -> LimitLaw:
    """Theorem 1: the limit of (n^(−d/α)·∫X, n^(−2d/α)·∫X²) over n·`window`.

    >>> import smpp
    >>> law = smpp.continuous_limit(smpp.StableField(1.5, 0.8), smpp.Box([0, 0], [1, 1]))
    >>> print(law.transform(0.1, 0.01).round(6))
    (0.537152-0.241849j)
    """
    checks.instance("field", field, StableField, "a StableField")
    require_window(window, field.psi.dim, "the field's filter")
    cluster = FixedCluster(field.alpha, *field.psi.levels(1.0))
    return LimitLaw(1, field.beta, cluster, window.volume, window.dim)


def marked_limit(field: StableField, intensity: float = 1.0) -> LimitLaw:
    """Theorem 2: the limit of (N^(−1/α)·ΣX, N^(−2/α)·ΣX²) over N Poisson points.

    >>> import smpp
    >>> law = smpp.marked_limit(smpp.StableField(1.5))
    >>> round(law.sum.scale, 3), round(law.squares.scale, 3)
    (6.407, 1.399)
    """
    checks.instance("field", field, StableField, "a StableField")
    intensity = checks.number("intensity", intensity, 0)
    values, weights = field.psi.levels(min(field.alpha, 1.0))
    cluster = PoissonCluster(field.alpha, values, intensity * weights)
    return LimitLaw(2, field.beta, cluster, 1 / intensity, 1)
