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
