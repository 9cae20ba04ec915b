"""What the axes mean: which are degrees, and whether their values make sense."""

import re
from collections.abc import Sequence

import numpy as np

from ..._core.geometry.patterns import Provenance
from ..._core.support.checks import Floats
from .. import column_names
from ..table import Table

_LONGITUDE = re.compile(r"x?(?:lon|long|lng)(?:dd|deg)?|.*longitud.*|längengrad|länge")
_LATITUDE = re.compile(r"y?lat(?:dd|deg)?|.*latitud.*|breitengrad|breite")
_PLANE = "used as a plane, not as degrees"
Degrees = tuple[int, int] | None  # Which axes are the longitude and the latitude, if any.


def degrees(points: Floats, table: Table) -> Degrees:
    """The axes that are longitude and latitude, if their names and their values say so."""
    labels = [column.name for column in table.axes]
    named = _named(labels)
    if len(labels) > 1:
        _check_origin(points, named, table)
    if named is None:
        return None
    lon, lat = (np.abs(points[:, k]) for k in named)
    both = f"{labels[named[0]]!r} and {labels[named[1]]!r}"
    impossible = (lon > 360) | (lat > 90)
    if not impossible.any():
        table.notes.append(f"The columns {both} are read as longitude and latitude, in degrees.")
        return named
    if lon.max() <= 90 and lat.max() <= 180 and impossible.mean() > 0.1:
        text = f"The columns {both} seem to be swapped: the latitude reaches {lat.max():g}."
        table.warn("swapped-degrees", f"{text} They are {_PLANE}.")
    elif impossible.mean() > 0.5:
        table.notes.append(f"The columns {both} are too large for degrees, and used as a plane.")
    else:
        x, y = points[impossible.argmax(), named]
        wrong = {labels[named[0]]: points[lon > 360, named[0]]}
        wrong[labels[named[1]]] = points[lat > 90, named[1]]
        codes = {name: np.unique(values).tolist() for name, values in wrong.items() if values.size}
        text = (
            f"An impossible longitude or latitude, such as ({x:g}, {y:g}), is at "
            f"{table.places.some(impossible)}. So {both} are {_PLANE}. Correct them."
        )
        if sum(map(len, codes.values())) <= 10:
            text += f" To leave such rows out, {table.remedy(codes)}."
        table.warn("impossible-degrees", text)
    return None


def _named(labels: Sequence[str]) -> Degrees:
    """The axes that are named as longitude and as latitude."""
    words = [column_names.words(label) for label in labels]
    lon, lat = (
        [k for k in range(len(labels)) if any(map(spelling.fullmatch, words[k]))]
        for spelling in (_LONGITUDE, _LATITUDE)
    )
    if lon and lat and lon[0] != lat[0]:
        return lon[0], lat[0]
    # Names such as slon and slat differ in nothing else.
    lowered = [label.lower() for label in labels]
    for k, label in enumerate(lowered):
        for spelling in ("long", "lon", "lng"):
            if spelling in label and label.replace(spelling, "lat") in lowered:
                return k, lowered.index(label.replace(spelling, "lat"))
    return None


def _check_origin(points: Floats, named: Degrees, table: Table) -> None:
    """Warn of points at (0, 0), where unknown places are often put."""
    axes = named or (0, 1)
    x, y = points[:, axes[0]], points[:, axes[1]]
    origin = (x == 0) & (y == 0)
    if not origin.any() or origin.all():
        return
    x, y = x[~origin], y[~origin]
    # A grid may well have a node there, and in a plane only an origin far from the rest is odd.
    on_grid = (x == 0).any() and (y == 0).any()
    far = len(x) > 5 and np.hypot(x, y).min() > 2 * np.hypot(np.ptp(x), np.ptp(y))
    if (named or far) and not on_grid:
        # A true place may have 0 on one of the axes, so the advice names the other.
        name = table.columns[axes[1] if (x == 0).any() else axes[0]].name
        text = "(0, 0) often stands for an unknown place, but is used as a point at "
        text += f"{table.places.some(origin)}. To leave them out, {table.remedy({name: [0]})}."
        table.warn("placeholder-place", text)


def scale_notes(points: Floats, about: Provenance) -> list[str]:
    """What to tell the user of axes whose units differ, or may."""
    extents = np.array([np.ptp(column) for column in points.T])
    special = (*(about.degrees or ()), *about.nominal)
    plain = [k for k, dated in enumerate(about.dated) if not dated and k not in special]
    if about.degrees and plain:
        return [
            f"The axes have different units: {about.coords[plain[0]]!r} is judged against its "
            "own extent, not in the units of the degrees."
        ]
    if plain and extents[plain].max() > 50 * extents[plain].min() > 0:
        wide, narrow = (plain[pick(extents[plain])] for pick in (np.argmax, np.argmin))
        return [
            f"Axis {about.coords[wide]!r} spans {extents[wide] / extents[narrow]:,.0f} times as "
            f"much as {about.coords[narrow]!r}. If their units differ, rescale one."
        ]
    return []
