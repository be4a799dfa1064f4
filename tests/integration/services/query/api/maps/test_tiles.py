import pytest

from tests.harness.in_memory.vector_tiles import decoded, tile_at
from tests.harness.networks import dataset, parameter, point, railway_line, section, track
from tests.harness.submitting import new_name, publish, speed_change, update


@pytest.fixture(scope="module")
def mapped(register):
    name = new_name()
    bend = parameter("1.1.1.0.1.1", "LINESTRING (14 50, 14.05 50.04, 14 50.085)")
    unknown = parameter("IPP_MaxSpeed", applicable="NYA")
    tracks = [
        [track("1", bend, speed=160), track("2", speed=80)],
        [track("1", unknown, speed=None)],
        [track("1", parameter("IPP_MaxSpeed", applicable="N"), speed=None)],
        [track("1", speed=None)],
    ]
    ids = [f"XT0070{n}" for n in range(5)]
    sections = [section(ids[n], ids[n + 1], *own) for n, own in enumerate(tracks)]
    publish(register.admin, name, dataset(*railway_line(*ids)[:5], *sections))
    return name


def legend(register, name, **query):
    answer = register.admin.get("/tiles/legend", params={"dataset": name, **query})
    assert answer.status_code == 200, answer.text
    return answer.json()


def classes(register, name, colour, **query):
    return {
        each["label"]: each["length_km"] for each in legend(register, name, colour=colour, **query)["classes"]
    }


def test_the_legend_tells_the_kinds_of_absence_apart(register, mapped):
    assert classes(register, mapped, "IPP_MaxSpeed") == dict.fromkeys(
        ["160 km/h", "Not applicable", "Not yet available", "Missing"], 10
    )


def test_a_section_follows_its_track_and_has_the_colour_of_the_legend(register, mapped):
    tile = register.admin.get(tile_at(6, 50, 14), params={"dataset": mapped, "colour": "speed"})
    first, second, *_ = decoded(tile.content)["sections"]
    fastest = legend(register, mapped, colour="speed")["classes"][0]
    assert [len(each["geometry"]["coordinates"]) for each in (first, second)] == [3, 2]
    assert (first["properties"]["class"], first["properties"]["colour"]) == (
        fastest["label"],
        fastest["colour"],
    )


def test_every_theme_and_a_parameter_of_every_kind_of_part_colours_the_map(register, mapped):
    parameters = register.admin.get("/parameters", params={"limit": 1000}).json()["items"]
    themes = ["electrification", "track_gauge", "loading_gauge", "load", "train_protection", "data_quality"]
    for colour in [*themes, *{each["element"]: each["number"] for each in parameters}.values()]:
        found = legend(register, mapped, colour=colour)
        assert sum(each["count"] for each in found["classes"]) == {"sections": 4, "points": 5}[found["layer"]]


def test_an_update_changes_the_tile_and_the_past_stays_as_it_was(register):
    name = new_name()
    publish(register.admin, name, dataset(*railway_line("XT00711", "XT00712", "XT00713")))
    path, query = tile_at(6, 50, 14), {"dataset": name, "colour": "speed"}
    held = {"If-None-Match": register.admin.get(path, params=query).headers["ETag"]}
    assert register.admin.get(path, params=query, headers=held).status_code == 304
    before = register.admin.get(f"/datasets/{name}/versions").json()["items"][0]["published_at"]
    update(register.admin, name, speed_change("XT00711", "XT00712", "40"))
    assert register.admin.get(path, params=query, headers=held).status_code == 200
    assert classes(register, name, "speed") == {"100 to under 120 km/h": 10, "Under 60 km/h": 10}
    assert classes(register, name, "speed", known_at=before) == {"100 to under 120 km/h": 20}
    assert classes(register, name, "recent_changes")["Changed in the newest version"] == 10


def test_a_lapsed_dataset_names_its_last_valid_day(register):
    name, valid = new_name(), ("2019-01-01", "2020-12-31")
    publish(register.admin, name, dataset(point("XT00721", valid=valid)))
    now = legend(register, name, colour="speed")
    assert (now["bounds"], now["datasets"][0]["other_days"]["last_valid_day"]) == (None, "2020-12-31")
    assert legend(register, name, on="2020-12-31")["bounds"] == [14, 50, 14, 50]
    assert register.admin.get(tile_at(3, 50, 14), params={"dataset": name}).content == b""


def test_the_tilejson_keeps_the_query(register, mapped):
    [template] = register.admin.get("/tiles", params={"dataset": mapped}).json()["tiles"]
    assert template == f"{register.url}/api/v1/tiles/{{z}}/{{x}}/{{y}}.mvt?dataset={mapped}"


@pytest.mark.parametrize(
    ("path", "status", "mend"),
    [("/tiles/1/2/0.mvt", 404, "0 to 1"), ("/tiles/0/0/0.mvt?colour=pink", 422, "speed")],
)
def test_a_tile_that_cannot_be_drawn_is_refused_with_the_mend(register, path, status, mend):
    answer = register.admin.get(path)
    assert answer.status_code == status
    assert mend in answer.json()["detail"]
