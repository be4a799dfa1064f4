import pytest

from rinf_etcs.derivations import derive
from tests.harness.builders.etcs_layouts import Plan

VALUES = {"CZ_V_LXF": 10, "CZ_D_LXF": 60, "CZ_D_LXSR": 900}


def places(found):
    return [(each.track, each.at_m) for each in found]


def announced(plan):
    return [each for each in derive(plan.build()).announcements if each.direction == "forward"]


def missing(plan, clause):
    return [each.missing for each in derive(plan.build()).not_derived if each.clause.startswith(clause)]


def test_a_failed_crossing_restricts_each_approach_up_to_its_axis():
    plan = Plan(VALUES).track("T", 1000).at("level_crossings", 500, width_m=10).jump(530, 9)
    plan.at("level_crossings", 800, protected=False).track("B", 300).switch("T", 480, "B", "backward")
    up, down = derive(plan.build()).crossing_restrictions
    assert {(each.track, each.from_m, each.to_m) for each in up.extents} == {("T", 440, 500), ("B", 260, 300)}
    assert [(each.from_km, each.to_km) for each in down.extents] == [(9.03, 0.5)]
    assert (up.speed_kmh, up.front_only, up.staff_responsible_within_m) == (10, True, 900)


def test_a_crossing_restriction_names_the_values_that_it_lacks():
    plan = Plan({"CZ_V_LXF": 10}).track("T", 1000).at("level_crossings", 500)
    assert derive(plan.build()).crossing_restrictions == []
    assert missing(plan, "3.8.3") == ["CZ_D_LXF", "CZ_D_LXSR"]


@pytest.mark.parametrize(
    ("speed", "at_m", "item"),
    [(120, 3000, "a"), (121, 2000, "b"), (160, 2000, "b"), (161, 1000, "c"), (220, 1000, "c")],
)
def test_a_tunnel_is_announced_one_two_or_three_braking_distances_ahead(speed, at_m, item):
    (found,) = announced(Plan(speed_kmh=speed).track("T", 9000).jump(3500, 80).along("tunnels", 4000, 5000))
    assert (places(found.points), found.clause) == ([("T", at_m)], f"3.12.14 {item}")


@pytest.mark.parametrize(
    ("line", "named"), [({"speed_kmh": 221}, "220"), ({"braking_distance_m": None}, "braking")]
)
def test_a_tunnel_is_not_announced_on_a_guess(line, named):
    plan = Plan(**line).track("T", 9000).along("tunnels", 4000, 5000)
    assert announced(plan) == []
    assert named in missing(plan, "3.12.14")[0]


def test_a_tunnel_over_two_tracks_is_announced_once_on_each_way_to_it():
    plan = (
        Plan()
        .track("S", 3000)
        .along("tunnels", 2500, 3000)
        .track("T", 4000, after="S")
        .along("tunnels", 0, 200)
    )
    (found,) = announced(plan.track("B", 2000).switch("S", 2000, "B", "backward"))
    assert (sorted(places(found.points)), places(found.ends)) == ([("B", 500), ("S", 500)], [("T", 200)])


def lowering(kind="line", **line):
    plan = Plan(**line).track("T", 5000, kind).traction(1600, "prepare_to_lower", visibility_m=300)
    return (
        plan.traction(2000, "lower_pantograph")
        .traction(2050, "system_change")
        .traction(2100, "raise_pantograph")
    )


@pytest.mark.parametrize(
    ("subset_m", "at_m", "item"), [(699, 1300, "ii"), (700, 1300, "i"), (701, 1299, "i"), (None, 1300, "ii")]
)
def test_a_pantograph_is_announced_from_the_sighting_of_its_warning_or_by_subset_040_if_longer(
    subset_m, at_m, item
):
    plan = lowering(pantograph_announcement_m=subset_m)
    (found,) = announced(plan)
    assert (places(found.points), found.clause) == ([("T", at_m)], f"3.12.1 a {item}")
    assert (places(found.ends), places(found.traction_changes)) == ([("T", 2100)], [("T", 2050)])
    assert bool(missing(plan, "3.12.1")) == (subset_m is None)


def test_a_single_system_vehicle_keeps_its_pantograph_down_to_the_end_of_the_station_track():
    _, single = announced(lowering("station", pantograph_announcement_m=900).signal(2400, "exit"))
    assert (single.clause, single.distance_m, places(single.ends)) == ("3.12.2", 700, [("T", 2400)])
    assert single.traction_changes == []


def test_where_the_wire_ends_a_missing_warning_is_assumed_and_diesel_begins_five_metres_on():
    plan = Plan(pantograph_warning_m=400, pantograph_visibility_m=100).track("T", 3000)
    (found,) = announced(plan.traction(2000, "no_contact_line"))
    assert (found.clause, places(found.points), found.ends) == ("3.12.8", [("T", 1500)], [])
    assert places(found.traction_changes) == [("T", 2005)]


def test_the_end_of_the_wire_is_not_announced_without_the_distance_of_its_warning():
    plan = Plan().track("T", 3000).traction(2000, "no_contact_line")
    assert announced(plan) == []
    assert "pantograph_warning_m" in missing(plan, "3.12.8")[0]
