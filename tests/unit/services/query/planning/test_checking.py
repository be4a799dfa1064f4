import pytest

from tests.harness.in_memory.routing import Railway
from tests.harness.networks import dataset, parameter, point, section, track

GB = {"gauges": ["GB"], "own_power": True}
ELECTRIC = {"energy_supply_systems": ["DC 3kV"], "own_power": False}


def gauged(gauge, id="1"):
    return track(id, parameter("ILL_Gauging", {"GA": "10", "GB": "20"}[gauge]))


def railway(*sections):
    return Railway(XT=dataset(*map(point, "ABC"), *sections))


def test_the_longer_route_of_the_right_gauge_is_found_with_no_via_point():
    network = railway(
        section("A", "C", gauged("GA")), section("A", "B", gauged("GB")), section("B", "C", gauged("GB"))
    )
    plain, avoiding = (network.check("A", "C", GB, avoid_incompatible=avoid) for avoid in (False, True))
    assert (plain.verdict, plain.route.length_km, plain.runnable_route_found) == ("incompatible", 10, None)
    assert (avoiding.route.length_km, avoiding.runnable_route_found) == (20, True)
    assert avoiding.verdict != "incompatible"


def test_with_no_runnable_route_the_plain_one_shows_what_blocks_it():
    network = railway(section("A", "B", gauged("GB")), section("B", "C", gauged("GA")))
    check = network.check("A", "C", GB, avoid_incompatible=True)
    assert (check.verdict, check.runnable_route_found) == ("incompatible", False)
    blocked = [part for row in check.rows for part in row.stretches if part.outcome == "incompatible"]
    assert [(part.from_km, part.to_km) for part in blocked] == [(10, 20)]


def test_the_track_that_suits_the_train_is_chosen():
    check = railway(section("A", "B", gauged("GA", "1"), gauged("GB", "1 a/b"))).check("A", "B", GB)
    assert [leg.track for leg in check.route.legs] == ["1 a/b"]


def test_links_and_missing_data_do_not_block():
    network = railway(section("A", "B", track(speed=None), nature="20"), section("B", "C"))
    check = network.check("A", "C", GB, avoid_incompatible=True)
    assert (check.verdict, check.runnable_route_found) == ("unknown", True)


@pytest.mark.parametrize(
    ("contact_line", "vehicle", "runs"),
    [
        (parameter("ECS_SystemType", "40"), ELECTRIC, False),
        (parameter("ECS_SystemType", "40"), ELECTRIC | {"own_power": True}, True),
        (parameter("ECS_SystemType", applicable="NYA"), ELECTRIC, True),
    ],
)
def test_an_unelectrified_track_stops_only_a_purely_electric_vehicle(contact_line, vehicle, runs):
    check = railway(section("A", "B", track("1", contact_line))).check(
        "A", "B", vehicle, avoid_incompatible=True
    )
    assert check.runnable_route_found is runs
    assert (check.verdict != "incompatible") is runs


def test_a_station_whose_tracks_bar_the_train_is_gone_round_where_that_is_possible():
    narrow = (
        '<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="1"/>'
        '<OPTrackParameter ID="ILL_Gauging" IsApplicable="Y" Value="10"/></OPTrack>'
    )
    sections = [section(*ends, gauged("GB")) for ends in ("AB", "BC")]
    direct = section("A", "C", gauged("GB"), length=50)
    network = Railway(XT=dataset(point("A"), point("B", inside=narrow), point("C"), *sections, direct))
    round_it = network.check("A", "C", GB, avoid_incompatible=True)
    assert (round_it.verdict, round_it.route.length_km) == ("unknown", 50)
    for through in (
        network.check("A", "C", GB),
        network.check("A", "C", GB, avoid_incompatible=True, via=["B"]),
    ):
        assert (through.verdict, through.route.length_km) == ("incompatible", 20)
