"""Marked point patterns: where values were seen, what they were, and where one looked."""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from .._support.checks import Floats
from .windows import Box, Window, require_window


@dataclass(frozen=True)
class Provenance:
    """What is known of a pattern beyond its numbers. Plots and intervals pass it on."""

    coords: tuple[str, ...] = ()
    mark: str = "mark"
    dated: tuple[bool, ...] = ()
    weights: tuple[float, ...] = ()  # Of the axes, in the distance between two points.
    degrees: tuple[int, int] | None = None  # The axes that are longitude and latitude.
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Pattern:
    """Marks of shape (n,) seen at points of shape (n, dim), or at n times, inside a window.

    Without a window the points' bounding box is used, and `notes` says so. The arrays are
    copied and read-only.

    >>> import smpp
    >>> smpp.Pattern([0.5, 2, 2], [10, 30, 20], smpp.Box(0, 3))
    Pattern(3 points in Box([0.0], [3.0]), 1 at a repeated location)
    """

    points: Floats
    marks: Floats
    window: Window
    provenance: Provenance

    def __init__(self, points: ArrayLike, marks: ArrayLike, window: Window | None = None) -> None:
        vars(self).update(_checked(points, marks, window, Provenance()))

    def __len__(self) -> int:
        return len(self.marks)

    def __repr__(self) -> str:
        repeated = f", {self._repeats:,} at a repeated location" if self._repeats else ""
        return "\n".join([f"Pattern({len(self):,} points in {self.window}{repeated})", *self.notes])

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in making the pattern."""
        return self.provenance.notes + self.provenance.warnings

    @functools.cached_property
    def _repeats(self) -> int:
        """The number of points that lie where an earlier one does."""
        return len(self) - len(np.unique(self.points, axis=0))


def described(
    points: ArrayLike, marks: ArrayLike, window: Window | None, provenance: Provenance
) -> Pattern:
    """A pattern of which more is known than its numbers."""
    pattern = object.__new__(Pattern)
    vars(pattern).update(_checked(points, marks, window, provenance))
    return pattern


def _checked(
    points: ArrayLike, marks: ArrayLike, window: Window | None, provenance: Provenance
) -> dict[str, Any]:
    """Every field of a pattern."""
    places = checks.point_array("points", points)
    values = checks.finite_array("marks", marks)
    if values.shape != (len(places),):
        raise ValueError(
            f"marks must have shape ({len(places)},), one for each row of points "
            f"{places.shape}, got shape {values.shape}"
        )
    if window is None:
        window = _bounding_box(places)
        notes = (*provenance.notes, "No window was given: the bounding box is used.")
        provenance = replace(provenance, notes=notes)
    else:
        require_window(window, places.shape[1], "points")
        outside = np.flatnonzero(~window.holds(places))
        if outside.size:
            raise ValueError(
                f"{outside.size:,} of {len(places):,} points lie outside the window {window}; "
                f"the first is {places[outside[0]].tolist()}, at index {outside[0]}"
            )
    return dict(points=places, marks=values, window=window, provenance=provenance)


def require_sample(pattern: Pattern, fewest: int) -> None:
    """Refuse a pattern that says nothing about the uncertainty of its mean."""
    checks.instance("pattern", pattern, Pattern, "a Pattern, as from Pattern(points, marks)")
    if len(pattern) < fewest:
        raise ValueError(f"too few points: at least {fewest} are needed, got {len(pattern)}")
    if pattern.marks.min() == pattern.marks.max():
        raise ValueError(f"the marks are constant (all {pattern.marks[0]:g}); they must vary")


def _bounding_box(points: Floats) -> Box:
    if len(points) < 2:
        raise ValueError(f"too few points for a bounding box: got {len(points)}; pass a window")
    lower = np.array([column.min() for column in points.T])
    upper = np.array([column.max() for column in points.T])
    if (flat := np.flatnonzero(lower == upper)).size:
        raise ValueError(
            f"points have no bounding box: coordinate {flat[0]} is {lower[flat[0]]:g} for all of "
            "them; leave it out or pass a window"
        )
    return Box(lower, upper)
