"""Restrictions to the minute, and on the tracks of a point."""

from datetime import date

import pytest

from rinf_chassis.http.problems import Problem
from rinf_validation.restrictions.errors import RestrictionError
from tests.harness.builders.track_railways import TrackPlan, track
from tests.harness.in_memory.restrictions import RestrictedRailway
from tests.harness.networks import railway_line

NIGHT = {"starts_at": "2026-07-02T00:30+02:00", "ends_at": "2026-07-02T05:00+02:00"}


def station():
    plan = TrackPlan().point("B", track("01"), track("2"), sidings=[track("7", manager="0099")])
    return RestrictedRailway(file=plan.section("AB", track("1")).file())


@pytest.mark.parametrize(
    ("times", "days", "words"),
    [
        (NIGHT, (1, 2), "from 2026-07-01 22:30 UTC to 2026-07-02 03:00 UTC"),
        ({"valid_from": "2026-07-01", "ends_at": "2026-07-03T00:00Z"}, (1, 2), "to 2026-07-03 00:00 UTC"),
        (
            {"starts_at": "2026-07-01T10:00:59Z", "ends_at": "2026-07-01T10:01:01Z"},
            (1, 1),
            "10:00 UTC to 2026-07-01 10:02",
        ),
    ],
)
def test_the_days_are_those_that_the_times_touch_in_utc(times, days, words):
    restriction = RestrictedRailway(*railway_line(*"AB")).impose(1, 2, **times)
    assert tuple(restriction.days) == tuple(date(2026, 7, day) for day in days)
    assert words in restriction.in_words()


def test_a_day_given_alone_replaces_the_time_at_that_end():
    railway = RestrictedRailway(*railway_line(*"AB"))
    railway.impose(1, 2, **NIGHT)
    assert (
        railway.ask("amend", "R1", valid_until="2026-07-09").times
        == "from 2026-07-01 22:30 UTC to 2026-07-09"
    )
    assert railway.ask("amend", "R1", starts_at=None, valid_until=None).times == "from 2026-07-01"


@pytest.mark.parametrize(
    ("departs_at", "arrives_at", "is_closed"),
    [
        ("2026-07-01T20:00", "2026-07-01T22:29", False),
        ("2026-07-01T20:00", "2026-07-01T22:30", True),
        ("2026-07-02T04:59+02:00", "2026-07-02T09:00", True),
        ("2026-07-02T05:00+02:00", "2026-07-02T09:00", False),
    ],
)
def test_a_closure_stops_only_the_trains_that_run_during_it(departs_at, arrives_at, is_closed):
    railway = RestrictedRailway(*railway_line(*"AB"))
    railway.impose(1, 2, 0, **NIGHT)
    if is_closed:
        with pytest.raises(Problem, match="from 2026-07-01 22:30 UTC to 2026-07-02 03:00 UTC"):
            railway.route("A", "B", departs_at=departs_at, arrives_at=arrives_at)
    else:
        assert railway.route("A", "B", departs_at=departs_at, arrives_at=arrives_at).length_km == 10


def test_a_point_and_its_tracks_are_found_as_people_type_them():
    restriction = station().close(" b", "1", sidings=["7"])
    [span] = restriction.point_spans
    assert (span.point, span.tracks, span.sidings, span.other_tracks) == ("B", ["01"], ["7"], ["2"])
    assert (span.lines, span.managers, restriction.points) == (["1"], ["0099"], {"B"})


@pytest.mark.parametrize(
    ("terms", "rule", "cause"),
    [
        ({"point": "X"}, "unknown-point", "no point 'X'"),
        ({"tracks": ["7"]}, "unknown-track", "Its tracks are: 01; 2"),
        ({"sidings": ["2"]}, "unknown-track", "Its sidings are: 7"),
        ({"line": "1"}, "invalid-terms", "either line or layout, or else point"),
        ({"from_km": 1}, "invalid-terms", "whole tracks"),
        ({"direction": "forward"}, "invalid-terms", "both directions"),
        ({"starts_at": "2026-07-01T10:00"}, "invalid-terms", "timezone"),
        (
            {"starts_at": "2026-07-01T10:00Z", "ends_at": "2026-07-01T12:00+02:00"},
            "invalid-terms",
            "not after",
        ),
        (
            {"starts_at": "2026-07-02T00:30+02:00", "valid_from": "2026-07-02"},
            "invalid-terms",
            "2026-07-01, in UTC",
        ),
        ({"ends_at": "9999-12-31T23:59:59-05:00"}, "invalid-terms", "Give a year"),
    ],
)
def test_terms_that_do_not_fit_are_rejected_with_the_cause(terms, rule, cause):
    with pytest.raises(RestrictionError, match=cause) as raised:
        station().ask("impose", "R1", **{"point": "B", "speed_kmh": 0} | terms)
    assert raised.value.rejection.rule == rule
