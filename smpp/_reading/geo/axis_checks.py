"""What the axes mean: which are degrees, and whether their values make sense."""

import re
from collections.abc import Sequence

import numpy as np

from ..._core.geometry.patterns import Provenance
from ..._core.support.checks import Floats
from .. import column_names
from ..table import Places

_LONGITUDE = re.compile(r"x?(?:lon|long|lng)(?:dd|deg)?|.*longitud.*|längengrad|länge")
_LATITUDE = re.compile(r"y?lat(?:dd|deg)?|.*latitud.*|breitengrad|breite")


def degrees(
    points: Floats, labels: Sequence[str], places: Places, notes: list[str], warnings: list[str]
) -> tuple[int, int] | None:
    """The axes that are longitude and latitude, if their names and their values say so."""
    named = _named(labels)
    if len(labels) > 1:
        warnings += _placeholders(points, named, places)
    if named is None:
        return None
    lon, lat = (np.abs(points[:, k]) for k in named)
    both = f"{labels[named[0]]!r} and {labels[named[1]]!r}"
    impossible = (lon > 360) | (lat > 90)
    if not impossible.any():
        notes.append(f"The columns {both} are read as longitude and latitude, in degrees.")
        return named
    if lon.max() <= 90 and lat.max() <= 180 and impossible.mean() > 0.1:
        warnings.append(
            f"The columns {both} seem to be swapped: the latitude reaches {lat.max():g}. They are "
            "used as a plane, not as degrees."
        )
    elif impossible.mean() > 0.5:
        notes.append(f"The columns {both} are too large for degrees, and are used as a plane.")
    else:
        first = points[impossible.argmax()]
        warnings.append(
            f"An impossible longitude or latitude, such as ({first[named[0]]:g}, "
            f"{first[named[1]]:g}), is at {places.some(impossible)}. So {both} are used as a "
            "plane, not as degrees. Correct them, or list them in missing_codes=."
        )
    return None


def _named(labels: Sequence[str]) -> tuple[int, int] | None:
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
            if spelling in label and (twin := label.replace(spelling, "lat")) in lowered:
                return k, lowered.index(twin)
    return None


def _placeholders(points: Floats, named: tuple[int, int] | None, places: Places) -> list[str]:
    """A warning for points at (0, 0), where unknown places are often put."""
    x, y = (points[:, k] for k in named or (0, 1))
    origin = (x == 0) & (y == 0)
    if not origin.any() or origin.all():
        return []
    x, y = x[~origin], y[~origin]
    if named:
        # A grid may well have a node there.
        suspect = not ((x == 0).any() and (y == 0).any())
    else:
        far = np.hypot(x, y).min() > 2 * np.hypot(np.ptp(x), np.ptp(y))
        suspect = len(x) > 5 and bool(far)
    if not suspect:
        return []
    return [
        f"(0, 0) often stands for an unknown place, but is used as a point at "
        f"{places.some(origin)}. Remove such rows."
    ]


def join_meridian(longitudes: Floats, notes: list[str]) -> None:
    """Move longitudes that straddle the 180th meridian, in place, to lie together."""
    if np.ptp(longitudes) > 180 and np.ptp(longitudes % 360) < 180:
        longitudes %= 360
        notes.insert(0, "The points straddle the 180th meridian: longitudes run from 0 to 360.")


def scale_notes(points: Floats, about: Provenance) -> list[str]:
    """What to tell the user of axes whose units differ, or may."""
    extents = np.array([np.ptp(column) for column in points.T])
    plain = [
        k for k, dated in enumerate(about.dated) if not dated and k not in (about.degrees or ())
    ]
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
