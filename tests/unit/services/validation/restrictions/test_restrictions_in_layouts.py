"""Restrictions on the tracks of an ETCS layout."""

import pytest

from rinf_chassis.http.problems import Problem
from rinf_validation.restrictions.errors import RestrictionError
from tests.harness.builders.etcs_layouts import Plan
from tests.harness.in_memory.restrictions import RestrictedRailway, covered
from tests.harness.networks import point, section


def railway(*ends, km_after=50):
    """A is at km 0. The open line begins at km 0.5 and jumps at km 3, 6 km before it reaches station B."""
    plan = (
        Plan(id="1")
        .add("sections", id="AB", start="A", end="B")
        .add("stations", id="B", operational_point="B")
    )
    plan.track("open", 8500, section="AB", number="1", start_km=0.5).jump(2500, km_after)
    plan.track("main", 2000, "station", after="open", station="B", start_km=km_after + 6)
    plan.track("loop", 800, "station", station="B", start_km=km_after + 6.2).switch("main", 200, "loop")
    made = RestrictedRailway(point("A"), point("B", km=km_after + 7), section(*(ends or "AB")))
    made.layout = plan.build()
    return made


def impose(made, tracks, from_km, to_km, speed=50, **terms):
    return made.impose(from_km, to_km, speed, line=None, layout="L", tracks=tracks, **terms)


@pytest.mark.parametrize(("ends", "span"), [("AB", ("AB", 2000, 3500)), ("BA", ("BA", 6500, 8000))])
def test_a_jump_inside_a_section_is_measured_along_the_track(ends, span):
    made = railway(*ends)
    restriction = impose(made, ["open"], 2, 50.5, direction="forward")
    assert (restriction.length_m, covered(restriction), restriction.spans[0].estimated) == (
        1500,
        [span],
        False,
    )
    [met] = made.route("A", "B").legs[0].speed_restrictions
    assert (met.from_m, met.to_m) == (2000, 3500)
    assert made.route("B", "A").legs[0].speed_restrictions == []


def test_each_branch_of_a_switch_has_its_own_and_routes_warn_of_both():
    made = railway()
    straight, branch = impose(made, ["main"], 56.1, 56.3, 80), impose(made, ["main", "loop"], 56.1, 56.3, 0)
    assert [[(s.track, s.from_m, s.to_m) for s in each.layout_spans] for each in (straight, branch)] == [
        [("main", 100, 300)],
        [("main", 100, 200), ("loop", 0, 100)],
    ]
    assert [each[:33] for each in made.route("A", "B").warnings] == [
        "Speed restriction R1 applies in B",
        "Speed restriction R2 applies in B",
    ]


def test_a_kilometre_that_a_track_has_twice_is_given_in_metres():
    made = railway(km_after=2)
    with pytest.raises(RestrictionError, match="from_at_m: 2000; 3000"):
        impose(made, ["open"], 2.5, 4)
    assert impose(made, ["open"], None, 4, from_at_m=2000).length_m == 2500


@pytest.mark.parametrize(
    ("tracks", "from_km", "cause"),
    [
        (["open", "loop"], 2, "Name every track"),
        (["main", "loop"], 57, "reversing"),
        (["x"], 2, "no track 'x'"),
    ],
)
def test_tracks_that_make_no_way_are_rejected(tracks, from_km, cause):
    with pytest.raises(RestrictionError, match=cause):
        impose(railway(), tracks, from_km, 56.3)


def test_a_closed_station_track_of_a_layout_closes_the_track_of_its_number_in_the_register():
    made = railway()
    own = '<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="5"/></OPTrack>'
    made.publish(point("A"), point("B", km=57, inside=own), section("A", "B"))
    tracks = [
        each.model_copy(update={"number": "5"}) if each.id == "loop" else each for each in made.layout.tracks
    ]
    made.layout = made.layout.model_copy(update={"tracks": tracks})
    assert impose(made, ["loop"], 56.3, 56.4, 0).point_spans[0].tracks == ["5"]
    with pytest.raises(Problem, match="closed track in Station B"):
        made.route("A", "B")
