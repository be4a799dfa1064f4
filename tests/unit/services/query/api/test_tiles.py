from unittest.mock import AsyncMock

import pytest
from fastapi.testclient import TestClient

from rinf_chassis.service.app import create_service
from rinf_query.api.maps import site as maps_site
from rinf_query.api.maps.tiles.api import router
from rinf_query.api.maps.tiles.clipping import cut_tile
from rinf_query.api.maps.tiles.dataset_geometry import DatasetGeometry, MapPoint, MapSection
from rinf_query.api.maps.tiles.encoding import Feature, encode_layer
from rinf_query.api.maps.tiles.legend import Colouring
from rinf_query.api.maps.tiles.map_index import MapIndex, build_shapes
from tests.harness.in_memory.vector_tiles import decoded


def chain(places, length_km=10):
    points = [MapPoint("XT", f"p{n}", f"P{n}", f"Point {n}", "10", *place) for n, place in enumerate(places)]
    sections = [
        MapSection("XT", f"s{n}", "1", f"P{n}", f"P{n + 1}", length_km) for n in range(len(places) - 1)
    ]
    return MapIndex([build_shapes(DatasetGeometry("XT", points, sections, {}, {}), {})])


def test_another_library_reads_what_the_encoder_writes():
    paths = [[[-20, 5], [4200, 300], [7, 7]], [[1, 1], [0, 4096]]]
    features = [Feature(paths, {"name": "Žďár <b>", "rank": 2.5}), Feature([[[9, 8]]], {})]
    lines, place = decoded(encode_layer("all", features))["all"]
    assert lines["geometry"] == {"type": "MultiLineString", "coordinates": paths}
    assert lines["properties"] == {"name": "Žďár <b>", "rank": 2.5}
    assert place["geometry"] == {"type": "Point", "coordinates": [9, 8]}


@pytest.mark.parametrize("absurd", [(0, 0), (50, 14), (14, 90), (19, 50)])
def test_an_absurd_position_is_left_out_with_its_sections(absurd):
    drawing = chain([(14, 50), (14.1, 50), absurd, (14.3, 50), (14.4, 50)])
    assert (drawing.sections, len(drawing.points)) == (2, 4)
    assert drawing.bounds == [14, 50, 14.4, 50]


def test_a_crowded_tile_merges_its_sections_and_thins_its_points():
    drawing = chain([(10 + n / 300, 50) for n in range(3001)])
    layers = decoded(cut_tile(drawing, Colouring(drawing, None, {}), 0, 0, 0))
    [line] = layers["sections"]
    assert sorted(x for x, _ in line["geometry"]["coordinates"]) == pytest.approx([2162, 2276], abs=3)
    assert len(layers["points"]) == 1


@pytest.mark.parametrize(
    ("configured", "site"),
    [
        ("https://rinf.example.org/", "https://rinf.example.org"),
        ("", "http://asked"),
        ("http://localhost:81", "http://asked"),
    ],
)
def test_tilejson_gives_the_public_url_or_else_the_address_that_was_asked(monkeypatch, configured, site):
    for name, value in {"PUBLIC_URL": configured, "KAFKA_BOOTSTRAP": "none", "DATABASE_URL": "none"}.items():
        monkeypatch.setenv(f"RINF_{name}", value)
    monkeypatch.setattr(maps_site, "_public_url", maps_site._public_url.__wrapped__)
    app = create_service("query", None, router, guarded=False)
    app.state.map_cache = AsyncMock(**{"colouring_of.return_value": (chain([(14, 50), (14.1, 50)]), None)})
    tiles = TestClient(app, "http://asked").get("/api/v1/tiles?dataset=XT").json()["tiles"]
    assert tiles == [site + "/api/v1/tiles/{z}/{x}/{y}.mvt?dataset=XT"]
