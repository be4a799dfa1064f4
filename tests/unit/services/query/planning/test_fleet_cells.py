import io
import random
from collections import Counter

import pytest

from rinf_chassis.http.problems import Problem
from rinf_cli.sample import generate
from rinf_compatibility import CheckOutcome
from rinf_contracts.vehicles import Train
from rinf_query.planning.fleets.lists import fleet_cost, read_routes, read_vehicles
from rinf_query.planning.fleets.models import FleetRequest
from rinf_query.planning.trains.examples import examples
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import dataset, parameter, point, section, track

RAILCAR = examples()["diesel-railcar"].vehicle
ROUTE = {"from": "A", "to": "B"}


def settle_what_is_open(findings, place):
    settled = {"outcome": CheckOutcome.COMPATIBLE, "gaps": ()}
    return {row: it._replace(**settled) if it.outcome == "unknown" else it for row, it in findings.items()}


def varied_trains():
    changes = [
        {"max_speed_kmh": 60, "length_m": 400},
        {"area_of_use": ("CZ",)},
        {"gauges": ("GC",)},
        {"track_gauges": ("1435", "1520")},
    ]
    given = [
        *(each.vehicle for each in examples().values()),
        *(RAILCAR.model_copy(update=x) for x in changes),
    ]
    trains = [(Train.model_validate(each), ()) for each in (*given, {"own_power": True})]
    return [*trains, *((train, [settle_what_is_open]) for train, _ in trains[-4:])]


def alone(network, ends, train, rulings, options):
    try:
        check = network.check(*ends, train, rulings, **options)
    except Problem as problem:
        return "no-route", problem.detail
    rows = [row.number for row in check.rows if row.outcome == check.verdict != "compatible"]
    return check.verdict, (rows, check.route.length_km)


@pytest.mark.parametrize("rounds", [1, pytest.param(12, marks=pytest.mark.long)])
@pytest.mark.parametrize("topology", [False, True])
def test_every_cell_is_what_a_single_check_finds(topology, rounds):
    files = {}
    for country in generate(size=60, seed=3, countries=2):
        (country.write_with_topology if topology else country.write)(file := io.BytesIO())
        files[country.code] = file.getvalue()
    network, trains, chance, seen = Railway(**files), varied_trains(), random.Random(5), Counter()
    ids = sorted(network.snapshot.graph.points)
    for _ in range(rounds):
        for name in (None, "avoid_incompatible", "by", "stops", "avoid"):
            *ends, other = chance.sample(ids, 3)
            values = {"avoid_incompatible": True, "by": "fastest", "stops": [other], "avoid": [other]}
            options = {name: values[name]} if name else {}
            for cell, train in zip(network.cells(*ends, trains, **options), trains, strict=True):
                own = cell.why if cell.verdict == "no-route" else (cell.rows, cell.length_km)
                assert (cell.verdict, own) == alone(network, ends, *train, options), (ends, options)
                seen[cell.verdict] += 1
    assert seen.keys() >= {"compatible", "restricted", "unknown", "incompatible"}


def test_each_vehicle_takes_its_own_track_and_its_cell_says_why():
    rails = {"1": "30", "2": "40"}
    tracks = [track(id, parameter("ITP_NomGauge", code)) for id, code in rails.items()]
    network = Railway(XT=dataset(*map(point, "ABC"), section("A", "B", *tracks)))
    trains = [(Train.model_validate({"track_gauges": [gauge]}), ()) for gauge in (1435, 1520, 1000)]
    cells = network.cells("A", "B", trains)
    assert [cell.verdict for cell in cells] == ["unknown", "unknown", "incompatible"]
    assert cells[2].rows == [10]
    assert "gauge" in cells[2].why.lower()
    assert "manager" in cells[0].open_to
    assert {cell.verdict for cell in network.cells("A", "C", trains)} == {"no-route"}


def test_the_fastest_route_depends_on_each_vehicles_speed():
    fast, slow = track(speed=160), track(speed=60)
    network = Railway(
        XT=dataset(
            *map(point, "ABC"), section("A", "C", slow), section("A", "B", fast), section("B", "C", fast)
        )
    )
    trains = [(Train.model_validate({"max_speed_kmh": speed}), ()) for speed in (160, 60, 160)]
    assert [cell.length_km for cell in network.cells("A", "C", trains, by="fastest")] == [20, 10, 20]


def test_bad_items_are_named_and_the_others_are_read():
    request = FleetRequest(
        vehicles=["a", {"mass_t": -1}, 7, {"source": "row 4", "vehicle": {"colour": 1}}, {"hauled": True}],
        routes=[{"from": "A"}, ROUTE | {"avoid_incompatible": False}, "A to B", ROUTE | {"on": "2030-01-01"}],
        on="2026-01-01",
        avoid_incompatible=True,
    )
    fleet = read_routes(request)
    read_vehicles(request, fleet)
    assert [bool(each) for each in fleet.vehicles] == [True, False, False, False, True]
    assert [each and (each.on.year, each.avoid_incompatible) for each in fleet.routes] == [
        *(None, (2026, False), None, (2030, True))
    ]
    problems = {each.source: each.detail for each in fleet.problems}
    assert list(problems) == ["routes[0]", "routes[2]", "vehicles[1]", "vehicles[2]", "row 4"]
    assert problems["routes[0]"] == "to: Field required."
    assert problems["vehicles[1]"] == "mass_t: Input should be greater than 0."
    assert problems["row 4"].startswith("There is no field 'colour'")


@pytest.mark.parametrize(
    ("vehicles", "routes", "options"),
    [(201, 1, {}), (1, 2001, {}), (101, 200, {}), (100, 200, {"via": ["C"] * 9, "avoid_incompatible": True})],
)
def test_a_fleet_past_a_limit_is_refused_before_any_work(vehicles, routes, options):
    request = FleetRequest(vehicles=["a"] * vehicles, routes=[ROUTE | options] * routes)
    with pytest.raises(Problem, match="limit") as refusal:
        fleet_cost(read_routes(request), vehicles)
    assert refusal.value.kind == "fleet-too-large"
