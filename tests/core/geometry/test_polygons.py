import pytest
import shapely

import smpp


def test_the_polygons_of_a_repaired_shape_are_taken():
    spiked = shapely.Polygon([(0, 0), (2, 0), (2, 2), (4, 4), (2, 2), (0, 2)])
    repaired = shapely.make_valid(spiked)
    assert repaired.geom_type == "GeometryCollection"
    assert smpp.Polygon(repaired).volume == smpp.Polygon(repaired.__geo_interface__).volume == 4
    with pytest.raises(ValueError, match="got a LineString"):
        smpp.Polygon(shapely.GeometryCollection([shapely.LineString([(0, 0), (1, 1)])]))


def test_a_polygon_whose_area_overflows_is_refused():
    with pytest.raises(ValueError, match="too large"):
        smpp.Polygon([(0, 0), (1e200, 0), (0, 1e200)])


def test_geojson_may_give_only_some_vertices_a_height():
    ring = [[0, 0], [2, 0, 7], [2, 2], [0, 2, 7, 1], [0, 0]]
    assert smpp.Polygon({"type": "Polygon", "coordinates": [ring]}).volume == 4
