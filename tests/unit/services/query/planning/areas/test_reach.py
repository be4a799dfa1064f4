"""What is reachable from a depot, and what one more system would open."""

import json
from itertools import permutations

import pytest

from rinf_chassis.http.problems import Problem
from rinf_contracts.vehicles import Train
from rinf_query.planning.areas.systems import fitted_with
from rinf_query.planning.trains.examples import examples
from tests.harness.builders.track_railways import (
    ELECTRIC,
    UNWIRED,
    WIRED,
    fork,
    passing_loop,
)
from tests.harness.builders.track_railways import track as json_track
from tests.harness.in_memory.areas import (
    area_job,
    check_area,
    ends_of,
    reached_points,
    routed_verdict,
    settling_all_but,
    verdicts,
)
from tests.harness.in_memory.restrictions import RestrictedRailway
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import dataset, parameter, point, railway_line, section, track
from tests.unit.services.query.planning.tracks.test_random_networks import Tangle

ONLY_THE_SUPPLY = [settling_all_but(21)]
DC, AC = ([parameter("ECS_SystemType", "10"), parameter("ECS_VoltFreq", each)] for each in ("DC30", "AC10"))


def line(*parameters, **insides):
    """A, B, C and so on. The sections are 1, 10, 100 km long and so on, and have one track each."""
    ids = "ABCDEF"[: len(parameters) + 1]
    sections = [
        section(ids[n], ids[n + 1], track("1", *own), length=10**n) for n, own in enumerate(parameters)
    ]
    return Railway(XT=dataset(*(point(id, inside=insides.get(id, "")) for id in ids), *sections))


def figures(reachable):
    return reachable.length_km, reachable.points


def assert_agrees_with_routing(network, vehicle, ids, rulings=ONLY_THE_SUPPLY):
    for depot, end in permutations(ids, 2):
        wide, narrow = reached_points(network, vehicle, depot, rulings=rulings)
        verdict = routed_verdict(network, vehicle, depot, end, rulings=rulings)
        assert (end in wide) == (verdict != "incompatible"), (depot, end)
        assert (end in narrow) == (verdict in ("compatible", "restricted")), (depot, end)


def test_the_unknown_stops_only_what_is_established_and_the_incompatible_stops_both():
    network = line(DC, [], AC, DC)
    reach = check_area(network, ELECTRIC, depot="A", rulings=ONLY_THE_SUPPLY).check.reach
    assert (figures(reach.established), figures(reach.not_incompatible)) == ((1, 1), (11, 2))
    assert_agrees_with_routing(network, ELECTRIC, "ABCDE")


def test_a_point_whose_tracks_bar_the_train_blocks_what_lies_beyond_it():
    narrow = (
        '<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="1"/>'
        '<OPTrackParameter ID="ILL_Gauging" IsApplicable="Y" Value="10"/></OPTrack>'
    )
    network, vehicle = line(DC, DC, DC, C=narrow), ELECTRIC | {"gauges": ["GB"]}
    assert figures(check_area(network, vehicle, depot="A").check.reach.not_incompatible) == (1, 1)
    assert_agrees_with_routing(network, vehicle, "ABCD")


def test_a_closure_blocks_the_way_and_changes_no_verdict():
    network = RestrictedRailway(*railway_line(*"ABC"))
    network.impose(12, 13, 0)
    check = check_area(
        network, ELECTRIC, depot="A", restrictions=network._journey("A", "C", {}).restrictions
    ).check
    assert (figures(check.reach.not_incompatible), check.length_km["unknown"]) == ((10, 1), 20)


def test_a_depot_that_has_lapsed_is_refused():
    network = Railway(
        XT=dataset(point("A", valid=("2020-01-01", "2024-12-31")), point("B"), section("A", "B"))
    )
    with pytest.raises(Problem, match="last valid on 2024-12-31"):
        check_area(network, ELECTRIC, depot="A")


def test_a_train_that_cannot_leave_its_depot_is_told_why():
    [remark] = check_area(line(AC, DC), ELECTRIC, depot="A").check.remarks
    assert remark.endswith("every section there is incompatible (Energy supply).")


def test_a_depot_on_no_section_reaches_nothing():
    network = Railway(XT=dataset(*railway_line(*"AB"), point("Z")))
    assert figures(check_area(network, ELECTRIC, depot="Z").check.reach.not_incompatible) == (0, 0)


@pytest.mark.parametrize("other_way", [False, True])
def test_a_junction_is_passed_only_by_its_connections_and_on_a_track_that_suits(other_way):
    def end(id):
        return {"line": id, "start": id, "end": "J"}

    a, b, c = (end(id) | {"track": "1"} for id in "ABC")
    moves = [(a, b), (a, "3"), ("3", c)]
    moves += [(a, "4"), ("4", c)] if other_way else []
    junction = {"id": "J", "name": "J", "tracks": [json_track("3", supply=UNWIRED), json_track("4")]}
    junction["connections"] = [
        {"id": f"{n}", "from": one, "to": other} for n, (one, other) in enumerate(moves)
    ]
    sections = [{**end(id), "length_km": 1, "tracks": [json_track("1")]} for id in "ABCD"]
    points = [junction, *({"id": id, "name": id} for id in "ABCD")]
    network = Railway(
        XT=json.dumps({"country": "XT", "operational_points": points, "sections": sections}).encode()
    )
    assert reached_points(network, ELECTRIC, "A")[0] == ({"J", "B", "C"} if other_way else {"J", "B"})
    assert_agrees_with_routing(network, ELECTRIC, "ABCD")


def test_a_move_that_the_topology_forbids_is_not_made():
    network = fork().join("a> <aj", navigability="None").railway()
    assert "C" not in reached_points(network, ELECTRIC, "B")[0]
    assert_agrees_with_routing(network, ELECTRIC, "ABCJ")


@pytest.mark.parametrize("loop", [WIRED, UNWIRED, None])
def test_a_station_on_linear_elements_is_passed_on_the_track_that_suits(loop):
    assert_agrees_with_routing(passing_loop(main=UNWIRED, loop=loop).railway(), ELECTRIC, "ABC")


@pytest.mark.parametrize("seed", range(6))
def test_the_points_of_a_random_topology_are_those_that_the_router_finds(seed):
    tangle = Tangle(seed)
    assert_agrees_with_routing(tangle.railway, ELECTRIC, tangle.ids)


@pytest.mark.parametrize(("facility", "points"), [("Talgo", {"B", "C"}), ("Brava", {"B"})])
def test_a_train_of_variable_gauge_changes_only_at_a_facility_that_it_can_use(facility, points):
    gauges = [[parameter("ITP_NomGauge", code)] for code in ("30", "70")]
    network = line(*gauges, B=f'<OPTypeGaugeChangeover IsApplicable="Y" Value="{facility}"/>')
    vehicle = {"track_gauges": ["1435", "1668"], "gauge_changeover_facilities": ["Talgo"], "own_power": True}
    assert reached_points(network, vehicle, "A")[0] == points
    assert_agrees_with_routing(network, vehicle, "ABC", [settling_all_but(10, 12)])


def test_a_supply_opens_its_sections_and_reaches_those_behind_them():
    other_gauge = [*AC, parameter("ITP_NomGauge", "70")]
    vehicle = ELECTRIC | {"track_gauges": ["1435"]}
    result = check_area(line(DC, AC, DC, other_gauge), vehicle, depot="A")
    gains = {each.name: (each.opened_km, *figures(each.more_reachable)) for each in result.check.systems}
    assert gains == {"AC 25kV-50Hz": (10, 110, 2), "Own power": (10, 110, 2)}
    assert ends_of(result, result.gains["Own power"].opened) == {("B", "C")}


def test_the_pantographs_of_a_new_supply_are_unknown_and_those_of_the_old_stay():
    head = parameter("EPA_TSIHeads", "10")
    network, vehicle = line([*DC, head], [*AC, head]), ELECTRIC | {"pantograph_heads": ["1600 mm (EP)"]}
    result = check_area(network, vehicle)
    gain = result.gains["AC 25kV-50Hz"]
    fitted = check_area(
        network, fitted_with(Train.model_validate(vehicle), gain.system), rulings=[settling_all_but(26)]
    )
    assert ends_of(result, gain.opened) == {("B", "C")}
    assert verdicts(fitted) == {("A", "B"): "incompatible", ("B", "C"): "unknown"}


def test_no_system_opens_what_the_owner_has_assessed_as_incompatible():
    def barring(findings, place):
        if place.identity[1:] != ("A", "B"):
            return findings
        return {
            row: each._replace(assessment="mine") if row.number == 21 else each
            for row, each in findings.items()
        }

    assert {
        each.opened_km for each in check_area(line(AC, AC), ELECTRIC, rulings=[barring]).check.systems
    } == {10}


@pytest.mark.parametrize("network", ["sections", "topology"])
def test_each_gain_is_the_difference_to_a_check_of_the_fitted_train(network):
    etcs = [
        [parameter("CPE_Level", level), parameter("CPO_LegacyTrainProtection", "100")]
        for level in ("20", "30")
    ]
    vehicle = examples()["dc-multiple-unit"].vehicle
    railway, depot = line([*DC, *etcs[0]], [*DC, *etcs[1]], AC, [*AC, *etcs[1]]), "A"
    if network == "topology":
        railway, depot = Tangle(4).railway, "P0"
    result = check_area(railway, vehicle, depot=depot)
    for gain in result.check.systems:
        fitted = fitted_with(area_job(railway, vehicle).train, result.gains[gain.name].system)
        after, before = check_area(railway, fitted, depot=depot).check, result.check
        assert gain.opened_km == pytest.approx(
            before.length_km["incompatible"] - after.length_km["incompatible"]
        )
        (km, points), (old_km, old_points) = (
            figures(each.reach.not_incompatible) for each in (after, before)
        )
        assert figures(gain.more_reachable) == pytest.approx((km - old_km, points - old_points))
    opened = {gain.name: gain.opened_km for gain in result.check.systems if gain.opened_km}
    if network == "sections":
        assert opened == {"ETCS level 1": 1, "ETCS level 2": 11, "AC 25kV-50Hz": 100, "Own power": 100}
    assert opened["Own power"]
