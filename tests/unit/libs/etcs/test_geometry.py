import pytest

from rinf_contracts.etcs import Direction
from rinf_etcs.geometry import LayoutGeometry, TooManyPathsError, TrackPosition
from tests.harness.builders.etcs_layouts import Plan

FORWARD, BACKWARD = Direction.FORWARD, Direction.BACKWARD


def with_a_loop():
    return (
        Plan()
        .track("loop", 620)
        .track("main", 1000)
        .switch("main", 200, "loop")
        .switch("main", 800, "loop", "backward")
    )


def test_a_distance_runs_along_the_track_and_not_between_kilometres():
    geometry = LayoutGeometry(Plan().track("T", 2000, start_km=10).jump(1000, 11.5).build())
    assert (geometry.km_at("T", 900), geometry.km_at("T", 1100)) == (10.9, 11.6)
    assert geometry.distance(TrackPosition("T", 900, FORWARD), "T", 1100) == 200


def test_a_jump_skips_or_repeats_kilometres():
    geometry = LayoutGeometry(Plan().track("T", 3000, start_km=10).jump(1000, 11.5).jump(2000, 12.3).build())
    assert geometry.places_at_km("T", 11.2) == []
    assert geometry.places_at_km("T", 12.4) == [1900, 2100]


def test_kilometres_can_fall_and_then_rise():
    plan = Plan().track("T", 2000, start_km=1, kilometrage="falling").jump(1000, 50, kilometrage="rising")
    geometry = LayoutGeometry(plan.build())
    assert (geometry.km_at("T", 400), geometry.km_at("T", 1400)) == (0.6, 50.4)


def test_the_direction_turns_where_two_tracks_meet_end_to_end():
    layout = (
        Plan()
        .track("A", 500)
        .track("B", 300)
        .join("A", "B", ("end", "end"))
        .signal(100, direction="backward")
        .build()
    )
    geometry, start = LayoutGeometry(layout), TrackPosition("A", 400, FORWARD)
    assert geometry.straight_on(start, 150).end == ("B", 250, BACKWARD)
    assert geometry.ahead(start, layout.signals, facing="same") == [(300, layout.signals[0])]
    assert geometry.ahead(start, layout.signals, facing="opposite") == []
    assert geometry.ahead(start, layout.signals, within_m=299) == []


def test_a_facing_switch_starts_at_its_toe_and_a_trailing_one_at_its_fouling_point():
    straight, looping = LayoutGeometry(with_a_loop().build()).paths(TrackPosition("main", 0, FORWARD))
    assert [(each.start_m, each.end_m, each.speed_kmh) for each in straight.switches] == [
        (200, 250, None),
        (750, 800, None),
    ]
    assert [(each.start_m, each.end_m, each.speed_kmh) for each in looping.switches] == [
        (200, 250, 60),
        (770, 820, 60),
    ]


def test_a_train_cannot_turn_from_a_branch_into_the_other_leg():
    geometry, start = LayoutGeometry(with_a_loop().build()), TrackPosition("loop", 600, FORWARD)
    assert geometry.distance(start, "main", 900) == 120
    assert geometry.distance(start, "main", 700) is None


def test_a_path_tells_where_it_enters_and_leaves_a_stretch():
    layout = Plan().track("T", 1000).along("tunnels", 200, 500).build()
    path = LayoutGeometry(layout).straight_on(TrackPosition("T", 900, BACKWARD), 600)
    assert path.overlaps(layout.tunnels) == [(400, 600, layout.tunnels[0])]


def test_a_joint_is_passed_whatever_the_fractions_of_a_millimetre():
    geometry = LayoutGeometry(Plan().track("A", 100.0004).track("B", 50, after="A").build())
    assert geometry.straight_on(TrackPosition("A", 0.0006, FORWARD)).end.track == "B"


def test_a_walk_round_a_ring_ends():
    geometry = LayoutGeometry(Plan().track("ring", 1000).join("ring", "ring").build())
    assert len(geometry.paths(TrackPosition("ring", 600, FORWARD))) == 1
    assert geometry.distance(TrackPosition("ring", 600, FORWARD), "ring", 500) == 900


def test_ways_that_multiply_are_refused_but_distances_are_still_found(monkeypatch):
    monkeypatch.setattr("rinf_etcs.geometry.MAX_PATHS", 20)
    plan = Plan().track("main", 50_000)
    for number in range(40):
        plan.track(f"loop {number}", 510).switch("main", number * 1000 + 100, f"loop {number}")
        plan.switch("main", number * 1000 + 600, f"loop {number}", "backward")
    geometry, start = LayoutGeometry(plan.build()), TrackPosition("main", 0, FORWARD)
    assert geometry.distance(start, "main", 50_000) == 50_000
    with pytest.raises(TooManyPathsError, match="Split the layout"):
        geometry.paths(start)
