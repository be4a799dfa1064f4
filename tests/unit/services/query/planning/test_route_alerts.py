"""What the alert on a watched route says."""

from datetime import date

import pytest

from rinf_contracts.vehicles import Train
from rinf_query.consumers.watched_routes import wording
from rinf_query.planning.saved_routes.causes import explain_move
from rinf_query.planning.saved_routes.outlook import diff_outlooks
from rinf_query.planning.saved_routes.standings import StandingFinder
from tests.harness.builders.track_railways import TrackPlan, on
from tests.harness.builders.track_railways import track as placed_track
from tests.harness.in_memory.restrictions import RestrictedRailway
from tests.harness.networks import parameter, point, section, track

TODAY = date(2026, 6, 1)
TRAIN = Train.model_validate({"track_gauges": [1435], "line_category": "D4", "max_speed_kmh": 120})


def leg(ends, length=10, *, speed=120, gauge="30", line="1", **more):
    values = parameter("ITP_NomGauge", gauge), parameter("IPP_LoadCap", "90+100")
    return section(*ends, track("1", *values, speed=speed), length=length, line=line, **more)


def railway(*legs):
    return RestrictedRailway(*(point(id, id) for id in "ABCDEX"), *legs)


BY_B = leg("AB"), leg("BC")
BY_D = leg("AD", 15, line="2"), leg("DC", 15, line="2")


def alert(before, after, *, stored=lambda way: way, lifted=None, **options):
    """The summary and the lines of the alert on the route from A to C, or None."""
    old, journey = (each._journey("A", "C", options) for each in (before, after))
    was, now = (StandingFinder(each).find(TRAIN, [])[0] for each in (old, journey))
    was.way = stored(was.way)
    if not (changes := diff_outlooks([was], [now])):
        return None
    causes = explain_move(journey, TRAIN, was.way, now.way, lifted) if now.has_left(was) else []
    change = changes[0]._replace(causes=causes)
    return [wording.summary("R", change, TODAY), *wording.lines([change], TODAY)]


def test_a_cut_of_the_line_speed_leads_and_is_no_good_news():
    summary, first, second = alert(railway(*BY_B), railway(leg("AB"), leg("BC", speed=40)))
    assert summary.endswith("but the line speed falls to 40 km/h")
    assert first == "The line speed falls from 120 to 40 km/h, from B to C (km 10.0 to 20.0)."
    assert second.startswith("The lower line speed replaces a condition: Traffic load, from B to C (km 10.0")


@pytest.mark.parametrize(("speed", "is_news"), [(49, True), (50, False)])
def test_a_line_speed_that_changes_no_condition_is_news_below_its_half(speed, is_news):
    told = alert(railway(leg("AB"), leg("BC", speed=100)), railway(leg("AB"), leg("BC", speed=speed)))
    assert bool(told) == is_news


def test_a_new_speed_restriction_is_news_and_its_end_is_not():
    slowed = closed(speed=5)
    assert alert(railway(*BY_B, *BY_D), slowed) == [
        "R: still undecided for lack of data from today, but a temporary restriction sets 5 km/h",
        "Run at no more than 5 km/h (restriction R1, line 1, km 12.000 to km 14.000).",
    ]
    assert alert(slowed, slowed) is None
    assert alert(slowed, railway(*BY_B, *BY_D)) is None
    assert alert(railway(*BY_B, *BY_D), slowed, stored=as_released) is None


def test_a_route_that_returns_names_the_restriction_that_was_lifted():
    first = alert(closed(), railway(*BY_B, *BY_D), lifted="R1")[1]
    assert first.startswith("Restriction R1 was lifted, so a better way is open again. The old way ran via D")


def as_released(way):
    return way.model_copy(update={"km": [], "lines": [], "speeds": [], "speed_restrictions": None})


@pytest.mark.parametrize("stored", [lambda way: way, as_released])
def test_a_point_that_is_inserted_or_removed_on_the_same_path_is_no_news(stored):
    whole, split = railway(*BY_B), railway(leg("AX", 4), leg("XB", 6), leg("BC"))
    assert alert(whole, split, stored=stored) is None
    assert alert(split, whole, stored=stored) is None


@pytest.mark.parametrize(
    "detour",
    [
        (leg("AX", 4, line="2"), leg("XB", 6, line="2")),
        (leg("AX", 9), leg("XB", 9)),
        (leg("AB", 12, line="2"),),
    ],
)
def test_another_line_or_length_between_the_same_points_is_another_way(detour):
    assert "takes another way" in alert(railway(*BY_B), railway(*detour, leg("BC")))[0]


def closed(speed=0):
    network = RestrictedRailway(
        *(point(id, id, km=km) for id, km in zip("ABCD", (0, 10, 20, 50), strict=False)), *BY_B, *BY_D
    )
    network.impose(12, 14, speed, valid_until="2026-06-09")
    return network


@pytest.mark.parametrize(
    ("after", "cause"),
    [
        (lambda: railway(leg("AB"), *BY_D), "was withdrawn."),
        (
            lambda: railway(leg("AB"), leg("BC", valid=("2020-01-01", "2026-05-31")), *BY_D),
            "is valid only until 31 May 2026.",
        ),
        (closed, "is closed by restriction R1, km 12.000 to km 14.000, until 9 June 2026."),
    ],
)
def test_a_moved_route_names_the_cause_the_old_way_and_the_new(after, cause):
    summary, first, *_ = alert(railway(*BY_B, *BY_D), after())
    assert summary.endswith(cause)
    assert first == (
        f"The section from B to C (line 1) {cause} The old way ran via B: 20.0 km. "
        "The route now runs via D: 30.0 km (+10.0 km)."
    )


def test_the_way_round_an_incompatible_detour_is_measured_from_the_old_way():
    others = leg("AD", 15, gauge="40"), leg("DC", 15), leg("AE", 25), leg("EC", 25)
    _, cause, obstacle, alternative = alert(railway(*BY_B, *others), railway(leg("AB"), *others))
    assert cause.startswith("The section from B to C (line 1) was withdrawn.")
    assert obstacle.startswith("On the new way: Incompatible: Track gauge, from A to D")
    assert alternative.startswith("Best alternative: via E, 50.0 km (+30.0 km on the old way)")


@pytest.mark.parametrize(
    ("changed", "options", "cause"),
    [
        (
            leg("BC", gauge="40"),
            {"avoid_incompatible": True},
            "The old way is incompatible: Track gauge, from B to C.",
        ),
        (leg("BC", speed=40), {"by": "fastest"}, "The line speed falls from 120 to 40 km/h from B to C."),
        (leg("BC", 25), {}, "The old way is open, but the new one is shorter."),
    ],
)
def test_a_way_that_is_left_although_it_is_open_says_why(changed, options, cause):
    assert alert(railway(*BY_B, *BY_D), railway(leg("AB"), changed, *BY_D), **options)[1].startswith(cause)


def test_a_relation_that_is_closed_is_the_cause():
    plan = TrackPlan(x=4000, y=4000).point("B", type="junction").join("x> y>")
    plan.section("AB", placed_track("1", on("x"))).section("BC", placed_track("1", on("y")))
    for ends in ("AD", "DE", "EC"):
        plan.section(ends, placed_track("1"))
    before = plan.railway()
    first = alert(before, plan.join("x> y>", navigability="None").railway())[1]
    assert first.startswith("The old way cannot be run. The tracks of B (B) do not allow the move.")


def test_a_route_that_is_cut_names_the_withdrawn_section():
    summary, first = alert(railway(*BY_B), railway(leg("AB")))
    assert "without a route" in summary
    assert first.startswith("The section from B to C (line 1) was withdrawn. There is no route")
