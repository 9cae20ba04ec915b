"""The advice on places that cannot be right leaves out those rows and no others."""

import ast
import re

import geopandas
import pandas as pd
import pytest
from reading.sample_files import read

PLACES = {
    "origin": ("placeholder-place", [0, 2, 3, 4], [0, 51, 52, 50]),
    "origin and Greenwich": ("placeholder-place", [0, 0, 3, 4], [0, 51, 52, 50]),
    "origin and the equator": ("placeholder-place", [0, 2, 3, 4], [0, 0, 2, 1]),
    "latitude": ("impossible-degrees", [1, 351.25, 3, 4], [351.25, 51, 52, 50]),
    "both": ("impossible-degrees", [-4000, 2, 3, 4], [95, 51, 52, 50]),
}


@pytest.mark.parametrize("as_geometry", [False, True])
@pytest.mark.parametrize("name", PLACES)
def test_following_the_advice_drops_the_one_faulty_row(name, as_geometry):
    kind, lon, lat = PLACES[name]
    frame, coords = (
        pd.DataFrame({"lon": lon, "lat": lat, "loss": [9, 0, 351.25, 5]}),
        ["lon", "lat"],
    )
    if as_geometry:
        frame = geopandas.GeoDataFrame(frame, geometry=geopandas.points_from_xy(lon, lat), crs=4326)
        coords = "geometry"
    [warning] = [x for x in read(frame, coords=coords).provenance.warnings if x.kind == kind]
    codes = ast.literal_eval(re.search(r"missing_codes=(\{.*\}) and missing='drop'", warning)[1])
    pattern = read(frame, coords=coords, missing_codes=codes, missing="drop")
    assert pattern.marks.tolist() == [0, 351.25, 5] and pattern.provenance.degrees == (0, 1)
