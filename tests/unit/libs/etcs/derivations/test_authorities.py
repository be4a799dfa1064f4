import pytest

from rinf_etcs.derivations import derive
from tests.harness.builders.etcs_layouts import Plan


def exit_signal():
    return Plan().track("T", 9000).signal(1000, "exit", id="L1")


def danger(plan):
    point = next(each for each in derive(plan.build()).danger_points if each.subject == "L1")
    return point.clause.removeprefix("3.10.6").strip(), point.distance_m


@pytest.mark.parametrize(
    ("plan", "expected"),
    [
        (exit_signal().track("B", 500).switch("T", 1120, "B", "backward"), ("a", 70)),
        (exit_signal().track("B", 500).switch("T", 1030, "B", "backward"), ("a", 0)),
        (exit_signal().track("B", 500).switch("T", 1120, "B"), ("b", 120)),
        (exit_signal().at("derailers", 1040).track("B", 500).switch("T", 1120, "B"), ("c", 40)),
        (
            exit_signal().at("level_crossings", 1050, protected=False).at("level_crossings", 1200, width_m=9),
            ("d", 195.5),
        ),
        (exit_signal().signal(1100, "distant", "backward").signal(1300, "shunting", "backward"), ("e", 300)),
        (
            exit_signal().signal(1100, "shunting", "backward", starts_routes=False).at("buffer_stops", 9000),
            ("f", 8000),
        ),
        (exit_signal().signal(2000).at("buffer_stops", 9000), ("", None)),
    ],
)
def test_the_danger_point_is_the_first_hazard_behind_the_signal(plan, expected):
    assert danger(plan) == expected


def test_a_danger_point_is_measured_along_the_track_across_a_jump_and_a_joint():
    plan = (
        Plan()
        .track("S", 1050)
        .signal(1000, "exit", id="L1")
        .jump(1020, 7)
        .track("T", 500, after="S", start_km=7.03)
    )
    (point,) = derive(plan.at("derailers", 25).build()).danger_points
    assert (point.km, point.distance_m, point.place.km) == (1, 75, 7.055)


def test_a_danger_point_beyond_the_layout_is_not_derived():
    derived = derive(exit_signal().build())
    assert derived.danger_points == []
    assert [each.subjects for each in derived.not_derived if each.clause == "3.10.6"] == [["L1"]]


def forward(plan):
    return [each for each in derive(plan.build()).shortest_authorities if each.direction == "forward"]


def signalled(plan, *distances):
    for at_m in distances:
        plan.signal(at_m)
    return plan


@pytest.mark.parametrize(
    ("speed", "length_m", "item"),
    [(120, 5001, "a"), (121, 6001, "b"), (160, 6001, "b"), (161, 7501, "c"), (200, 7501, "c")],
)
def test_an_authority_reaches_the_first_end_strictly_beyond_the_distance_for_the_line_speed(
    speed, length_m, item
):
    plan = Plan(speed_kmh=speed).track("T", 9000).group(0).jump(2000, 50)
    (found,) = forward(signalled(plan, 5000, 5001, 6000, 6001, 7500, 7501))
    assert (found.length_m, found.clause) == (length_m, f"3.10.11 {item}")


@pytest.mark.parametrize(
    ("line", "missing"), [({"speed_kmh": 201}, "over 200"), ({"speed_kmh": None}, "speed_kmh"), ({}, "edge")]
)
def test_an_authority_that_the_clause_or_the_layout_leaves_open_is_not_derived(line, missing):
    derived = derive(Plan(**line).track("T", 9000).group(0).signal(6000).build())
    assert derived.shortest_authorities == []
    assert any(missing in each.missing for each in derived.not_derived if each.clause == "3.10.11")


def test_open_line_without_automatic_block_needs_no_shortest_authority():
    assert forward(Plan(block_system="none").track("T", 9000).group(0).signal(8000)) == []


def test_each_route_through_a_switch_has_its_own_end():
    plan = Plan().track("T", 9000).group(0).signal(6500).track("B", 5000).switch("T", 4000, "B")
    (found,) = forward(signalled(plan, 2000, 2900))
    assert [(end.track, end.distance_m) for end in found.ends] == [("T", 6500), ("B", 6900)]
    assert found.length_m == 6900


def test_from_a_station_track_the_speed_of_the_departure_route_counts():
    plan = Plan().track("S", 1000, "station").group(500).signal(800, "exit")
    plan.track("loop", 900, "station").group(500).signal(800, "exit").switch("S", 900, "loop", "backward")
    found = forward(signalled(plan.track("T", 9000, after="S"), 4500, 4600, 5500, 5600))
    assert [(each.track, each.length_m, each.ends[0].speed_kmh, each.clause) for each in found] == [
        ("S", 6100, 160, "3.10.11 d"),
        ("loop", 5100, 60, "3.10.11 d"),
    ]
