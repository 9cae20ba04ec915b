"""Windows on another map than the points."""

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from reading.sample_files import AREA, LOSS, MAP, read

import smpp

LOCAL = 'LOCAL_CS["Mine grid",UNIT["metre",1],AXIS["X",EAST],AXIS["Y",NORTH]]'
DISC = shapely.Point(0, 0).buffer(2e6)
SHAPES = {
    "disc": DISC,
    "off centre": shapely.box(-5e5, -1e6, 2e6, 1.5e6),
    "ring": DISC - shapely.Point(1e5, 0).buffer(8e5),
    "hooked": DISC - shapely.box(-1e6, 5e5, 3e6, 9e5),
    "horseshoe": DISC - shapely.box(-3e5, -3e6, 3e5, 3e5),
    "beside the pole": shapely.box(-15e5, 5e5, 15e5, 2e6) | shapely.box(-15e5, -2e6, 15e5, -5e5),
}


@pytest.mark.parametrize("crs", [3413, 3031])
@pytest.mark.parametrize("name", SHAPES)
def test_a_window_around_a_pole_holds_the_same_places_in_degrees(name, crs, rng):
    shape, xy = SHAPES[name], rng.uniform(-2.5e6, 2.5e6, (1000, 2))
    # Edges are cut into pieces of 25 km at most, which bow by far less than 2 km.
    xy = xy[~shapely.dwithin(shape.boundary, shapely.points(xy), 2000)]
    inside = shapely.contains_xy(shape, *xy.T)
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(*xy.T)
    frame = pd.DataFrame({"lon": lon, "lat": lat, "loss": 1.0})[inside]
    window = read(frame, coords=["lon", "lat"], window=geopandas.GeoSeries([shape], crs=crs)).window
    held = [window.holds(np.column_stack([lon + turn, lat])) for turn in (0, 360)]
    assert (held[0] | held[1]).tolist() == inside.tolist()


def test_projected_points_may_have_a_polar_cap_in_degrees():
    points = geopandas.points_from_xy([0, 9e5, -9e5, 0], [0, 9e5, 9e5, -1e6], crs=3413)
    cap = geopandas.GeoSeries([shapely.box(-180, 70, 180, 90)], crs=4326)
    assert len(read(MAP.set_geometry(points), coords="geometry", window=cap)) == 4


def test_a_local_grid_is_named_and_the_advice_works():
    points, window = (x.set_crs(LOCAL, allow_override=True) for x in (MAP, AREA))
    assert read(points, coords="geometry", window=window).window.volume == 4
    for source, area in ((points, AREA), (MAP, window)):
        with pytest.raises(ValueError, match=r"Mine grid.*window=smpp.Polygon\(window\).geometry"):
            read(source, coords="geometry", window=area)
        pattern = read(source, coords="geometry", window=smpp.Polygon(area).geometry)
        assert (pattern.marks.tolist(), pattern.window.volume) == (LOSS, 4)
