import pytest

from rinf_etcs.derivations import derive
from tests.harness.builders.etcs_layouts import Plan


def steps(plan, band=100, track="T", direction="forward", show=("from_m", "speed_kmh")):
    wanted = (track, direction, band)
    profiles = derive(plan.build()).speed_profiles
    found = [each for each in profiles if (each.track, each.direction, each.cant_deficiency_mm) == wanted]
    return [tuple(getattr(step, name) for name in show) for profile in found for step in profile.steps]


def line():
    return Plan().track("T", 6000).speed(0, 100)


@pytest.mark.parametrize(
    ("band", "expected"),
    [
        (100, [(0, 100, "a"), (4000, 90, "a")]),
        (130, [(0, 100, "b ii"), (1000, 110, "b i"), (4000, 90, "b ii")]),
        (150, [(0, 100, "c iii"), (1000, 110, "c ii"), (2000, 120, "c i"), (5500, 90, "c iii")]),
        (
            270,
            [
                (0, 100, "d iv"),
                (1000, 110, "d iii"),
                (2000, 120, "d ii"),
                (3000, 140, "d i"),
                (5000, 120, "d ii"),
                (5500, 90, "d iv"),
            ],
        ),
    ],
)
def test_each_band_falls_back_through_the_boards_and_only_upper_n_ends_at_the_next_n(band, expected):
    plan = line().speed(1000, 110, "upper_n").speed(2000, 120, "profile_150").speed(3000, 140, "ns")
    plan.speed(4000, 90).speed(5000, None, "ns_end").speed(5500, None, "profile_150_end")
    found = steps(plan, band, show=("from_m", "speed_kmh", "clause"))
    assert found == [(at_m, speed, f"3.9.1 {item}") for at_m, speed, item in expected]


def test_an_upper_n_outlives_the_n_on_its_own_post_even_across_a_joint():
    plan = Plan().track("S", 500).speed(0, 80).speed(500, 110, "upper_n").track("T", 900, after="S")
    assert steps(plan.speed(0, 100), 130) == [(0, 110)]


def test_a_150_mm_profile_that_level_crossings_forbid_is_not_used_for_270_mm():
    plan = line().speed(0, 110, "upper_n").speed(0, 120, "profile_150", fits_crossing_approaches=False)
    assert (steps(plan, 150), steps(plan, 270)) == ([(0, 120)], [(0, 110)])


@pytest.mark.parametrize("reason", ["signal_visibility", "track_condition"])
def test_a_board_set_only_for_visibility_or_the_state_of_the_track_gives_way_to_the_design_speed(reason):
    plan = line().speed(1000, 50, only_for=reason, design_speed_kmh=95)
    assert steps(plan, show=("speed_kmh", "signed_speed_kmh")) == [(100, None), (95, 50)]


def test_a_rise_waits_for_the_whole_train_unless_its_board_frees_the_front():
    plan = line().speed(1000, 120).speed(2000, 80, front_only=True).speed(3000, 140, front_only=True)
    plan.speed(3500, 130, "ns").speed(4000, None, "ns_end")
    assert steps(plan, 270, show=("rise",)) == [
        (None,),
        ("whole_train",),
        (None,),
        ("front",),
        (None,),
        ("whole_train",),
    ]


def test_a_board_holds_on_a_track_that_is_measured_the_other_way_and_across_a_jump():
    plan = Plan().track("S", 500).speed(0, 80).track("T", 1000, start_km=10).jump(400, 20)
    plan.join("S", "T", ("end", "end")).speed(200, 120, direction="backward")
    found = steps(plan, direction="backward", show=("from_km", "to_km", "speed_kmh", "rise"))
    assert found == [(20.6, 10.2, 80, None), (10.2, 10.0, 120, "whole_train")]


def test_a_branch_is_slow_from_toe_to_fouling_point_and_then_follows_the_boards():
    plan = (
        line().track("loop", 800, "station").switch("T", 1000, "loop").switch("T", 1800, "loop", "backward")
    )
    assert steps(plan, track="loop") == [(0, 60), (50, 100), (750, 60)]
    assert steps(plan) == [(0, 100)]


def test_where_ways_merge_the_lower_board_holds_but_a_siding_cancels_none():
    plan = (
        line()
        .speed(0, 140, "ns")
        .speed(3000, 90)
        .track("siding", 300, "siding")
        .switch("T", 2000, "siding", "backward")
    )
    assert steps(plan, 270) == [(0, 140)]
    assert steps(plan.speed(0, 40, track="siding")) == [(0, 100), (2000, 40), (3000, 90)]


def test_track_before_the_first_board_is_not_derived():
    plan = Plan().track("T", 1000).speed(300, 100).speed(1000, 100, direction="backward")
    assert steps(plan) == [(300, 100)]
    (gap,) = derive(plan.build()).not_derived
    assert (gap.clause, gap.subjects, "forward" in gap.missing) == ("3.9.1", ["T"], True)


def test_the_last_board_of_a_ring_holds_up_to_the_first():
    plan = Plan().track("T", 1000).join("T", "T").speed(300, 100).speed(700, 60)
    assert steps(plan) == [(0, 60), (300, 100), (700, 60)]


def test_an_axle_load_limit_applies_above_column_3_and_only_where_it_is_the_lower_speed():
    plan = line().speed(1500, 80).speed(1500, 85, "upper_n").speed(1800, 80)
    facts = {"category": "D4", "speed_kmh": 80, "direction": "forward"}
    plan.along("axle_load_limits", 1000, 2000, unrestricted_category="D3", **facts)
    plan.along("axle_load_limits", 100, 200, **facts)
    found = derive(plan.build()).axle_load_restrictions
    assert [(each.from_m, each.to_m, each.cant_deficiencies_mm) for each in found] == [
        (1000, 1500, [100, 130, 150, 270]),
        (1500, 1800, [130, 150, 270]),
    ]
    assert found[0].categories == ["D4", "D4xL", "E4", "E5"]
