import io
import random

import pytest

from rinf_cli.sample import generate
from rinf_compatibility import CheckOutcome
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.route_check import check_journey
from rinf_query.planning.saved_routes.standings import StandingFinder, way_of
from rinf_query.planning.trains.examples import examples
from tests.harness.in_memory.restrictions import RestrictedRailway
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import point, railway_line, section


def obstacles_of(check):
    first_gaps = {}
    for row, stretch in check.having(CheckOutcome.UNKNOWN):
        first_gaps.setdefault(row.id, (row, stretch))
    found = check.having(CheckOutcome.INCOMPATIBLE) or [
        *check.having(CheckOutcome.RESTRICTED),
        *first_gaps.values(),
    ]
    return [{**stretch.model_dump(), "check": row.id, "name": row.name} for row, stretch in found]


def test_trains_that_share_a_journey_each_stand_as_their_own_full_check_says():
    file, rng, verdicts = io.BytesIO(), random.Random(3), set()
    generate(size=60, countries=1)[0].write(file)
    railway = Railway(XA=file.getvalue())
    given = [example.vehicle for example in examples().values()]
    trains = [each if isinstance(each, Train) else Train.of(each) for each in given]
    for _ in range(8):
        ends = rng.sample(sorted(railway.snapshot.graph.nodes), 2)
        journey = railway._journey(*ends, {"by": rng.choice(["shortest", "fastest"])})
        finder = StandingFinder(journey)
        for train in trains:
            standing, check = finder.find(train, [])[0], check_journey(journey, train)
            assert (standing.verdict, standing.way) == (check.verdict, way_of(check.route))
            assert [each.model_dump() for each in standing.obstacles] == obstacles_of(check)
            verdicts.add(standing.verdict)
    assert verdicts >= {"restricted", "unknown", "incompatible"}


@pytest.mark.parametrize("train", [None, Train.model_validate({"vehicles": [{}]})])
def test_a_standing_has_the_way_that_the_route_shows(train):
    railway = RestrictedRailway(*railway_line(*"ABC"))
    railway.impose(12, 13, 40)
    way = StandingFinder(railway._journey("C", "A", {})).find(train, [])[0].way
    assert (way.points, way.km, way.speeds) == ([*"CBA"], [0, 10, 20], [100, 100])
    assert [each.speed_kmh for each in way.speed_restrictions] == [40]
    assert way == way_of(railway.route("C", "A"))


@pytest.mark.parametrize("train", [None, Train.model_validate({"vehicles": [{}]})])
def test_a_way_that_misses_a_stop_is_no_route(train):
    railway = RestrictedRailway(*railway_line(*"ABC"), point("D", line="2"), section("A", "D", line="2"))
    standing, _ = StandingFinder(railway._journey("A", "C", {"via": ["B"], "stops": ["D"]})).find(train, [])
    assert standing.verdict == "no_route"
    assert "does not pass the stop" in standing.why_no_route
