"""A closure holds when a full file replaces its section or its track."""

from itertools import pairwise

import pytest

from rinf_chassis.http.problems import Problem
from tests.harness.in_memory.restrictions import RestrictedRailway
from tests.harness.networks import point, section, track

KM = {"Z": -10, "A": 0, "M": 5, "B": 10, "b": 10, "C": 20, "D": 30}


def line(ids, name="1"):
    points = [point(id, km=KM[id], line=name) for id in ids]
    return points + [section(a, b, line=name, length=abs(KM[b] - KM[a])) for a, b in pairwise(ids)]


def closed_sections(railway, ids):
    closed = []
    for ends in pairwise(ids):
        try:
            railway.route(*ends)
        except Problem as problem:
            assert problem.members["speed_restriction"] == "R1"
            assert "until it is amended" in problem.detail
            closed.append("".join(ends))
    return closed


@pytest.mark.parametrize(
    ("ids", "name", "closed"),
    [
        ("ZAMBCD", "1", ["AM"]),
        ("ZACD", "1", ["AC"]),
        ("DCBAZ", "1", ["BA"]),
        ("ZABCD", "100", ["AB"]),
        ("ZAbCD", "1", ["Ab"]),
        ("ZA", "1", []),
    ],
    ids=["split", "joined", "reversed", "line renamed", "point renamed", "withdrawn"],
)
def test_what_takes_the_place_of_a_closed_section_is_closed_and_nothing_else(ids, name, closed):
    railway = RestrictedRailway(*line("ZABCD"))
    railway.impose(1, 2, 0)
    railway.publish(*line(ids, name))
    assert closed_sections(railway, ids) == closed


def test_a_closure_stored_without_its_surroundings_closes_the_whole_of_a_split_section():
    railway = RestrictedRailway(*line("ZABC"))
    railway.impose(1, 2, 0).spans[0].surroundings = None
    railway.publish(*line("ZAMBC"))
    assert closed_sections(railway, "ZAMBC") == ["AM", "MB"]


def test_the_rest_of_a_ring_stays_open_when_its_closed_section_is_withdrawn():
    ring = [point(id, km=KM[id]) for id in "ABCD"], [section(*ends) for ends in ("BC", "CD", "DA")]
    railway = RestrictedRailway(*ring[0], *ring[1], section("A", "B"))
    railway.impose(1, 2, 0, from_point="B", to_point="B")
    railway.publish(*ring[0], *ring[1])
    assert railway.route("A", "B").length_km == 30


@pytest.mark.parametrize(("tracks", "taken"), [(["I", "2"], "2"), (["2"], "2"), (["I", "II"], None)])
def test_a_track_that_may_be_the_closed_one_under_a_new_id_is_closed(tracks, taken):
    points = point("A"), point("B", km=10)
    railway = RestrictedRailway(*points, section("A", "B", track("1"), track("2")))
    railway.impose(1, 2, 0, tracks=["1"])
    railway.publish(*points, section("A", "B", *map(track, tracks)))
    if taken:
        assert railway.route("A", "B").legs[0].track == taken
    else:
        assert closed_sections(railway, "AB") == ["AB"]


def test_a_track_that_follows_the_closed_one_from_a_later_day_is_closed_from_then():
    points = point("A"), point("B", km=10)
    railway = RestrictedRailway(*points, section("A", "B", track("1")))
    railway.impose(1, 2, 0, tracks=["1"])
    tracks = track("1", valid=(None, "2026-05-31")), track("I", valid=("2026-06-01",))
    railway.publish(*points, section("A", "B", *tracks))
    assert closed_sections(railway, "AB") == ["AB"]


def surveyed(ids, name="1", *, shift=0.0):
    """A line whose points lie apart. A small letter is the point of the capital under a new ID."""
    km = {id: KM[id.upper()] for id in ids}
    moved = {id: shift * id.islower() for id in ids}
    points = [point(id, km=km[id], line=name, at=(50 + km[id] / 120, 14 + moved[id])) for id in ids]
    return points + [section(a, b, line=name, length=abs(km[b] - km[a])) for a, b in pairwise(ids)]


@pytest.mark.parametrize(
    ("ids", "name", "shift", "closed"),
    [
        ("ZabCD", "1", 0, ["ab"]),
        ("zabcd", "1", 0.001, ["ab"]),
        ("zabcd", "100", 0, ["ab"]),
        ("ZAbCD", "100", 0, ["Ab"]),
        ("ZAMBCD", "100", 0, ["AM"]),
        ("dcbmaz", "100", 0, ["ma"]),
        ("ZabCD", "1", 0.01, ["Za", "ab", "bC"]),
        ("ZCD", "1", 0, ["ZC"]),
        ("CD", "1", 0, []),
    ],
)
def test_a_closure_holds_when_a_file_changes_several_of_its_names(ids, name, shift, closed):
    railway = RestrictedRailway(*surveyed("ZABCD"))
    railway.impose(1, 2, 0)
    railway.publish(*surveyed(ids, name, shift=shift))
    assert closed_sections(railway, ids) == closed


def test_a_closed_section_that_alone_goes_to_another_line_stays_closed():
    railway = RestrictedRailway(*surveyed("ZABC"))
    railway.impose(1, 2, 0)
    railway.publish(*surveyed("ZA"), *surveyed("BC"), section("A", "B", line="100"))
    assert closed_sections(railway, "ZABC") == ["AB"]


@pytest.mark.parametrize(
    ("ids", "name", "shift", "closed"),
    [
        ("ZAbCD", "1", 0, ["Ab", "bC"]),
        ("zabcd", "100", 0.001, ["ab", "bc"]),
        ("ZAbCD", "1", 0.01, ["Ab", "bC"]),
        ("ZACD", "1", 0, ["AC"]),
        ("ZA", "1", 0, []),
    ],
    ids=["renamed", "all renamed", "renamed and moved", "joined away", "withdrawn"],
)
def test_a_closed_point_stays_closed_under_a_new_id(ids, name, shift, closed):
    railway = RestrictedRailway(*surveyed("ZABCD"))
    railway.close("B")
    railway.publish(*surveyed(ids, name, shift=shift))
    assert closed_sections(railway, ids) == closed


def test_a_route_is_warned_of_a_slow_point_that_has_a_new_id():
    railway = RestrictedRailway(*surveyed("ABC"))
    railway.close("B", speed=30)
    railway.publish(*surveyed("AbC", "100"))
    assert any("R1 applies in b" in each for each in railway.route("A", "C").warnings)
