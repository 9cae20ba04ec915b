"""Axes that cannot be compared as they stand: degrees, and different units."""

import math
from collections.abc import Sequence

import numpy as np

from .._geometry.patterns import Provenance
from .._support.checks import Floats

_LONGITUDE = {"lon", "long", "lng", "longitude", "decimallongitude"}
_LATITUDE = {"lat", "latitude", "decimallatitude"}


def describe(
    points: Floats, names: Sequence[str], dated: Sequence[bool], may_move: bool
) -> Provenance:
    """How to weigh the axes in a distance, and what to tell the user about them.

    If `may_move`, longitudes that straddle the 180th meridian are joined up in place.
    """
    notes, warnings, weights = [], [], np.ones(len(names))
    lon, lat = _axis(names, _LONGITUDE), _axis(names, _LATITUDE)
    spatial = [k for k, is_date in enumerate(dated) if not is_date]
    degrees = None
    if lon is not None and lat is not None and np.abs(points[:, [lon, lat]] / [4, 1]).max() <= 90:
        degrees, spatial, longitudes = (lon, lat), [lon, lat], points[:, lon]
        if may_move and np.ptp(longitudes) > 180 and np.ptp(longitudes % 360) < 180:
            longitudes %= 360
            notes.append("The points straddle the 180th meridian: longitudes run from 0 to 360.")
        widths = np.cos(np.radians(points[:, lat]))
        weights[lon] = max(widths.mean(), 1e-3)
        notes.append(
            f"Longitude and latitude are used as a flat map, on which a degree of longitude is "
            f"{weights[lon]:.2f} of a degree of latitude."
        )
        if widths.max() > 1.25 * widths.min() or np.ptp(longitudes) > 180:
            warnings.append(
                "Longitude and latitude span so wide an area that a flat map distorts distances "
                "and areas. Project the coordinates to an equal-area map first."
            )
    extents = np.array([np.ptp(column) for column in points.T]) * weights
    others = [k for k in range(len(names)) if k not in spatial and extents[k] > 0]
    if spatial and others and extents[spatial].min() > 0:
        weights[others] = math.prod(extents[spatial]) ** (1 / len(spatial)) / extents[others]
        notes.append(
            f"The axes have different units: {', '.join(repr(names[k]) for k in others)} is "
            "scaled to the extent of the others when judging which points are near."
        )
    elif extents.max() > 50 * extents.min() > 0:
        notes.append(
            f"Axis {names[extents.argmax()]!r} spans {extents.max() / extents.min():,.0f} times "
            f"as much as {names[extents.argmin()]!r}. If they have different units, rescale one."
        )
    return Provenance(
        coords=tuple(names),
        dated=tuple(dated),
        weights=tuple(weights.tolist()),
        degrees=degrees,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _axis(names: Sequence[str], spellings: set[str]) -> int | None:
    for k, name in enumerate(names):
        if spellings & set("".join(c if c.isalpha() else " " for c in name.lower()).split()):
            return k
    return None
