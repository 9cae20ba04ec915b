import json
import math

import geopandas
import pytest
import shapely

import smpp

HOLED = shapely.box(0, 0, 4, 4) - shapely.box(1, 1, 2, 3) | shapely.box(5, 0, 6, 2)


@pytest.mark.parametrize(("dim", "volume"), [(1, 4), (2, 4 * math.pi), (3, 32 * math.pi / 3)])
def test_volumes_are_the_closed_forms_and_scale_with_the_dimension(dim, volume):
    ball, box = smpp.Ball([1] * dim, 2), smpp.Box([-1] * dim, [2] * dim)
    assert (ball.dim, ball.volume, box.volume) == (dim, pytest.approx(volume), 3**dim)
    assert ball.scaled(3).volume == pytest.approx(3**dim * volume)
    assert box.scaled(2) == smpp.Box([-2] * dim, [4] * dim)


@pytest.mark.parametrize(
    "window", [smpp.Box([0, 1, 2], [1, 3, 5]), smpp.Ball([1, 2, 3], 2), smpp.Polygon(HOLED)]
)
def test_scattered_points_match_rejection_sampling(window, rng):
    points = window.scatter(20_000, rng.random)
    others = rng.uniform(*window.bounds, (60_000, window.dim))
    others = others[window.contains(others)]
    assert window.contains(points).all()
    for power in (1, 2):
        error = (others**power).std(axis=0) * math.sqrt(1 / len(points) + 1 / len(others))
        assert (abs((points**power).mean(0) - (others**power).mean(0)) < 4 * error).all()


def test_a_polygon_is_the_same_from_every_source(tmp_path):
    path = tmp_path / "window.geojson"
    feature = {"type": "Feature", "properties": {}, "geometry": HOLED.__geo_interface__}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}), "utf-8-sig")
    for source in (HOLED, path, str(path), feature, geopandas.GeoDataFrame(geometry=[HOLED])):
        polygon = smpp.Polygon(source)
        assert polygon.volume == 16
        assert polygon.contains([[1.5, 2], [1, 2], [5.5, 1], [4.5, 1]]).tolist() == [0, 1, 1, 0]


def test_the_hull_contains_its_points_far_from_the_origin(rng):
    points = 3e5 + rng.normal(size=(200, 2))
    assert smpp.Polygon.convex_hull(points).contains(points).all()
