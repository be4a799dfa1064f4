"""Tracks in tiles, and track diagrams, from a published dataset."""

import json

import pytest

from tests.harness.builders.branching_line import as_file, branching_line, spot
from tests.harness.builders.stations import ladders
from tests.harness.in_memory.vector_tiles import decoded, tile_at
from tests.harness.submitting import new_name, publish

SPEED = "1.1.1.1.2.5"


def line_of(name):
    file = branching_line(name)
    first, second = (section["tracks"] for section in file["sections"])
    first[0]["parameters"] = {SPEED: 160}
    first.append(
        {"id": "2", "parameters": {SPEED: 50}, "geometry": "LINESTRING(6 49.6, 6.025 49.6101, 6.05 49.6)"}
    )
    second[0]["parameters"] = {SPEED: 100}
    file["signals"][0]["references"] = [spot("e2", 2000) | {"direction": "normal"}]
    file["level_crossings"][0]["valid_until"] = "2020-12-31"
    return file


def point_prefix(name):
    return "LU" + name[-6:].upper()


@pytest.fixture(scope="module")
def name(register):
    name = new_name()
    publish(register.admin, name, as_file(line_of(point_prefix(name))))
    return name


def layers(register, name, z, latitude, longitude, **query):
    answer = register.admin.get(tile_at(z, latitude, longitude), params={"dataset": name, **query})
    assert answer.status_code == 200, answer.text
    return {layer: [each["properties"] for each in own] for layer, own in decoded(answer.content).items()}


def test_each_track_follows_its_course_in_the_colour_of_its_own_value(register, name):
    legend = register.admin.get("/tiles/legend", params={"dataset": name, "colour": "speed"}).json()
    colours = {each["label"]: each["colour"] for each in legend["track_classes"]}
    tile = layers(register, name, 16, 49.61, 6.025, colour="speed")
    assert [(each["id"], each["class"], each["colour"]) for each in tile["tracks"]] == [
        (id, label, colours[label]) for id, label in (("1", "160 to under 200 km/h"), ("2", "Under 60 km/h"))
    ]
    assert [each["name"] for each in tile["linear_elements"]] == ["Westgleis Süd"]
    assert [each["label"] for each in legend["classes"]] == ["160 to under 200 km/h", "100 to under 120 km/h"]


def test_sections_stay_in_the_tiles_and_say_where_their_tracks_are_drawn(register, name):
    assert set(layers(register, name, 11, 49.6, 6.075)) == {"sections", "points"}
    tile = layers(register, name, 13, 49.6, 6.075)
    assert {each["drawn_in"] for each in tile["sections"]} == {"tracks"}
    assert "installations" not in tile
    described = register.admin.get("/tiles", params={"dataset": name}).json()
    assert (described["maxzoom"], described["vector_layers"][-1]["minzoom"]) == (16, 14)


def test_a_signal_has_the_bearing_of_its_trains(register, name):
    found = layers(register, name, 16, 49.6, 6.075)["installations"]
    assert [(each["name"], each["bearing"]) for each in found if each["kind"] == "signal"] == [("Sh2", 270)]


def test_an_installation_is_drawn_only_on_its_days(register, name):
    def kinds(**query):
        return [
            each["kind"]
            for each in layers(register, name, 16, 49.6, 6.0875, **query).get("installations", [])
        ]

    assert (kinds(), kinds(on="2020-12-31")) == ([], ["level_crossing"])


@pytest.mark.parametrize(
    "colour", ["track_gauge", "data_quality", "1.2.0.0.0.4", "1.2.2.0.2.1", "1.1.1.1.8.7"]
)
def test_every_colour_of_a_track_is_in_the_legend(register, name, colour):
    legend = register.admin.get("/tiles/legend", params={"dataset": name, "colour": colour}).json()
    tracks = layers(register, name, 12, 49.6, 6.03, colour=colour)["tracks"]
    assert {each.get("class") for each in tracks} <= {
        None,
        *(each["label"] for each in legend["track_classes"]),
    }


def test_a_new_version_moves_the_track_and_the_past_stays(register):
    name = new_name()
    file = line_of(point_prefix(name))
    publish(register.admin, name, as_file(file))
    before = register.admin.get(f"/datasets/{name}/versions").json()["items"][0]["published_at"]
    assert "tracks" in layers(register, name, 15, 49.6, 6.075)
    file["linear_elements"][1]["geometry"] = "LINESTRING(6.1 49.6, 6.075 49.58, 6.05 49.6)"
    file["net_relations"][1]["navigability"] = "None"
    publish(register.admin, name, as_file(file))
    assert "tracks" not in layers(register, name, 15, 49.6, 6.075)
    assert "tracks" in layers(register, name, 15, 49.6, 6.075, known_at=before)
    path = f"/track-diagrams/{point_prefix(name)}B"
    for query, navigabilities in (({}, {"Both", "None"}), ({"known_at": before}, {"Both"})):
        moves = register.admin.get(path, params=query).json()["moves"]
        assert {move["navigability"] for move in moves} == navigabilities


def test_a_diagram_is_read_outwards_until_it_meets_the_lines(register):
    name = new_name()
    text = json.dumps(ladders(6)).replace("XT0", "XT" + name[-6:].upper())
    publish(register.admin, name, text.encode())
    diagram = register.admin.get(f"/track-diagrams/XT{name[-6:].upper()}S").json()
    assert (len(diagram["elements"]), diagram["notes"]) == (18, [])
    assert sorted(exit["destinations"][0]["name"] for exit in diagram["exits"]) == ["Town E", "Town W"]


def test_the_diagram_of_an_unknown_point_is_refused(register):
    assert register.admin.get("/track-diagrams/XT/none").json()["type"].endswith("unknown-element")
