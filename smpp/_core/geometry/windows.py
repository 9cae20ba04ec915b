"""Observation windows: the region K in which points were looked for."""

import abc
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..support import Floats, Mask, Rule, Uniforms, checks, quadrature


class Window(abc.ABC):
    """A closed, bounded region of positive volume.

    `dim`, `volume`, `contains` and `scaled` are public. The rest is for the library's own use, and
    checks no argument.
    """

    @property
    def dim(self) -> int:
        """The number of coordinates."""
        return len(self.bounds[0])

    @property
    @abc.abstractmethod
    def volume(self) -> float:
        """The length, area or volume λ(K)."""

    def contains(self, points: ArrayLike) -> Mask:
        """Whether each of the points, of shape (n, dim), lies in the window or on its boundary."""
        return self.holds(checks.point_array("points", points, self.dim))

    def scaled(self, factor: float) -> "Window":
        """The window factor·K for a positive factor, about the origin like the paper's Kₙ = nK."""
        return self.magnified(checks.number("factor", factor, 0))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Window) and self.identity() == other.identity()

    def __hash__(self) -> int:
        return hash(self.identity())

    def identity(self) -> str:
        """Text that differs between any two different windows."""
        return repr(self)

    @property
    @abc.abstractmethod
    def bounds(self) -> tuple[Floats, Floats]:
        """The lower and upper corners of the bounding box."""

    @abc.abstractmethod
    def holds(self, points: Floats) -> Mask:
        """`contains`, for points that were checked."""

    @abc.abstractmethod
    def magnified(self, factor: float) -> "Window":
        """`scaled`, for a factor that was checked."""

    @abc.abstractmethod
    def scatter(self, n: int, uniforms: Uniforms) -> Floats:
        """`n` points, uniform on the window."""

    @abc.abstractmethod
    def rule(self, spacing: float) -> Rule:
        """A quadrature rule with nodes about `spacing` apart."""


def require_window(window: object, dim: int | None = None, of: str = "") -> None:
    """Refuse anything but a window, or one that lacks the dimension `dim` of what `of` names."""
    checks.instance("window", window, Window, "a Box, a Ball or a Polygon")
    assert isinstance(window, Window)
    if dim not in (None, window.dim):
        raise ValueError(f"window has dimension {window.dim}, but {of} has dimension {dim}")


def _vector(name: str, values: ArrayLike) -> Floats:
    vector = np.atleast_1d(checks.finite_array(name, values))
    if vector.ndim != 1 or vector.size == 0:
        raise ValueError(f"{name} must hold one number for each axis, got shape {vector.shape}")
    return vector


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Box(Window):
    """The box between two corners, in any dimension. Two numbers give an interval.

    Parameters
    ----------
    lower, upper : array_like, shape (dim,)
        The corners. `lower` is below `upper` on every axis.

    Attributes
    ----------
    dim : int
    volume : float
        The length, area or volume λ(K).

    Examples
    --------
    >>> import smpp
    >>> smpp.Box([0, 0], [5, 20]).volume
    100.0
    """

    lower: Floats
    upper: Floats

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        low, high = _vector("lower", lower), _vector("upper", upper)
        if low.shape != high.shape:
            raise ValueError(
                f"lower and upper must have the same length, got {low.size} and {high.size}"
            )
        if not (low < high).all():
            raise ValueError(
                f"lower must be below upper on every axis, got {low.tolist()} and {high.tolist()}"
            )
        with np.errstate(over="ignore"):
            if not np.isfinite(high - low).all():
                raise ValueError(
                    f"lower and upper are too far apart for a float, got {low.tolist()} and "
                    f"{high.tolist()}; use a larger unit"
                )
        object.__setattr__(self, "lower", low)
        object.__setattr__(self, "upper", high)

    def __repr__(self) -> str:
        return f"Box({self.lower.tolist()}, {self.upper.tolist()})"

    @property
    def volume(self) -> float:
        return math.prod((self.upper - self.lower).tolist())

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        return self.lower, self.upper

    def holds(self, points: Floats) -> Mask:
        inside = np.ones(len(points), dtype=bool)
        for column, low, high in zip(points.T, self.lower, self.upper, strict=True):
            inside &= (column >= low) & (column <= high)
        return inside

    def magnified(self, factor: float) -> "Box":
        return Box(factor * self.lower, factor * self.upper)

    def scatter(self, n: int, uniforms: Uniforms) -> Floats:
        points = uniforms((n, self.dim))
        # Broadcasting along so short an axis would be several times slower.
        for column, low, high in zip(points.T, self.lower, self.upper, strict=True):
            np.minimum(low + column * (high - low), high, out=column)
        return points

    def rule(self, spacing: float) -> Rule:
        rules = [quadrature.on_interval(a, b, spacing) for a, b in zip(*self.bounds, strict=True)]
        nodes, weights = zip(*rules, strict=True)
        return quadrature.grid(nodes), quadrature.grid(weights).prod(axis=1)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Ball(Window):
    """The ball of the given radius about `center`, in any dimension.

    Parameters
    ----------
    center : array_like, shape (dim,)
    radius : float
        Positive.

    Attributes
    ----------
    dim : int
    volume : float
        The length, area or volume λ(K).

    Examples
    --------
    >>> import smpp
    >>> smpp.Ball([0, 0], 5).contains([[3, 4], [4, 4]]).tolist()
    [True, False]
    """

    center: Floats
    radius: float

    def __init__(self, center: ArrayLike, radius: float) -> None:
        object.__setattr__(self, "center", _vector("center", center))
        object.__setattr__(self, "radius", checks.number("radius", radius, 0))
        extent = float(np.abs(self.center).max()) + 2 * self.radius
        if math.isinf(self.volume) or math.isinf(extent):
            raise ValueError(
                f"radius is too large, got {radius}: the ball's size in {self.center.size} "
                "dimensions overflows a float; use a larger unit"
            )

    def __repr__(self) -> str:
        return f"Ball({self.center.tolist()}, {self.radius})"

    @property
    def volume(self) -> float:
        return quadrature.ball_volume(self.center.size, self.radius)

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        return self.center - self.radius, self.center + self.radius

    def holds(self, points: Floats) -> Mask:
        # A point meant to be on the sphere is rounded to either side of it.
        slack = 4 * np.spacing(self.radius + np.abs(self.center).max())
        # Dividing by a power of two changes no digit, and keeps the squares within a float.
        unit = math.ldexp(1, math.frexp(self.radius)[1] - 1)
        with np.errstate(over="ignore"):
            distances = np.linalg.norm((points - self.center) / unit, axis=1)
        return distances <= (self.radius + slack) / unit

    def magnified(self, factor: float) -> "Ball":
        return Ball(factor * self.center, factor * self.radius)

    def scatter(self, n: int, uniforms: Uniforms) -> Floats:
        from scipy.special import ndtri

        draws = uniforms((n, self.dim + 1))
        directions = ndtri(np.maximum(draws[:, 1:], 1e-300))
        lengths = draws[:, 0] ** (1 / self.dim) / np.linalg.norm(directions, axis=1)
        return self.center + self.radius * lengths[:, None] * directions

    def rule(self, spacing: float) -> Rule:
        nodes, weights = quadrature.on_ball(self.dim, self.radius, spacing)
        return self.center + nodes, weights
