import pytest

from rinf_contracts.connections import connections_of
from rinf_contracts.network import Kind
from rinf_contracts.topology.references import references_of
from rinf_topology.network import TrackNetwork
from rinf_validation.datasets.working_copy import load_parts
from tests.harness.builders.track_sample import TrackSample, along, at, element, longitude, relation
from tests.harness.in_memory.structure import HALT, applied, join, refusal, split
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, parameter, point, railway_line, section, track

AB, AN, NB = (("1", *ends) for ends in ("AB", "AN", "NB"))
PHASE = "length 50 + switch off breaker Y + lower pantograph N + km {}"


def network_with(*inside, kms=(0, 10), length=10, **rest):
    ends = point("A", km=kms[0]), point("B", km=kms[1], at=(50.085, 14))
    return Network(dataset(*ends, section("A", "B", track("1", *inside), length=length, **rest)))


def values(network, name, identities=(AN, NB), **when):
    found = (network.entries(each, name, inside=["1"], **when) for each in identities)
    return [[entry.given or entry.applies for entry in entries] for entries in found]


def gradients(*texts):
    return [parameter("ILL_GradProfile", text) for text in texts]


def tunnel(id, start, end):
    portals = "".join(
        f'<SOLTunnel{side} Latitude="50.01" Longitude="14" Kilometer="{km}"/>'
        for side, km in (("Start", start), ("End", end))
    )
    return f'<SOLTunnel><SOLTunnelIMCode Value="0099"/><SOLTunnelIdentification Value="{id}"/>{portals}</SOLTunnel>'


@pytest.mark.parametrize(
    ("kms", "length", "place", "lengths", "km"),
    [
        ((0, 10), "10", {"km": "4,1"}, ["4.1", "5.9"], "4.1"),
        ((30, 20), "10,0", {"km": 27}, ["3", "7"], "27"),
        ((0, 10), "10.1", {"km": 5}, ["5.05", "5.05"], "5"),
        ((30, 19.7), "10.3", {"distance_km": 0.1}, ["0.1", "10.2"], "29.9"),
        ((0, 14), "10", {"km": 3, "distance_km": 3}, ["3", "7"], "3"),
    ],
)
def test_the_lengths_add_up_and_the_point_gets_its_kilometre(kms, length, place, lengths, km):
    network = network_with(kms=kms, length=length)
    applied(network, split(**place))
    assert [network.parts(*each)[0].value("SOLLength") for each in (AN, NB)] == lengths
    assert network.parts("N")[0].field("OPRailwayLocation").attribute("Kilometer") == km
    assert network.parts(*AB) == []


@pytest.mark.parametrize(
    ("kms", "change", "cause"),
    [
        ((0, 10), split(km=10), "runs from km 0 to km 10. Give a km between"),
        ((0, 10), split(distance_km=12), "is not inside it"),
        ((0, 10), split(km=2, distance_km=6), "is km 6.000, and not km 2"),
        ((0, 14), split(), "Give distance_km"),
        ((0, 10), split(km=None), "Say where the point lies"),
        ((0, 10), split(at="A"), "no end of the section"),
        ((0, 10), split(content=None), "Describe it in content"),
        ((0, 10), split(content={"nmae": "Halt"}), "name"),
    ],
)
def test_a_place_that_is_impossible_or_a_guess_is_refused(kms, change, cause):
    assert cause in refusal(network_with(kms=kms), change)


@pytest.mark.parametrize(
    ("profile", "halves"),
    [
        (["+1.0(0)", "+2.0(3)", "+3.0(6)"], [["+1.0(0)", "+2.0(3)"], ["+2.0(+4.0)", "+3.0(6)"]]),
        (["+1.0(10)", "+2.0(6)", "+3.0(3)"], [["+2.0(+4.0)", "+3.0(3)"], ["+1.0(10)", "+2.0(6)"]]),
        (["+1.0(0)", "+2.0(4)"], [["+1.0(0)"], ["+2.0(4)"]]),
        (["+1.0(+0.0),+2.0(+6.0)"], [["+1.0(+0.0)"], ["+1.0(+4.0),+2.0(+6.0)"]]),
        (["+1.0(5)", "+2.0(6)"], [["+1.0(5)"], ["+1.0(5)", "+2.0(6)"]]),
        (["+5.0"], [["+5.0"], ["+5.0"]]),
    ],
    ids=["rising", "falling", "step at the point", "one entry", "late start", "no kilometre"],
)
def test_a_gradient_runs_on_into_the_next_half_and_a_join_restores_the_profile(profile, halves):
    network = network_with(*gradients(*profile))
    applied(network, split())
    assert values(network, "ILL_GradProfile") == halves
    applied(network, join("N"))
    assert values(network, "ILL_GradProfile", [AB]) == [profile]


def test_tunnels_and_separations_go_to_their_half_and_come_together_again():
    separations = [parameter("EOS_Phase", "Y"), parameter("EOS_InfoPhase", PHASE.format(7))]
    network = network_with(*separations, tunnel("west", 1, 4), tunnel("over", 3, 5), tunnel("east", 9, 8))
    applied(network, split())
    tunnels = [[each.identity()[0] for each in network.parts(*half)[0].parts[0].parts] for half in (AN, NB)]
    assert tunnels == [["west", "over"], ["over", "east"]]
    assert values(network, "EOS_Phase") == [["N"], ["Y"]]
    assert values(network, "EOS_InfoPhase") == [["N"], [PHASE.format(7)]]
    applied(network, join("N"))
    assert values(network, "EOS_InfoPhase", [AB]) == [[PHASE.format(7)]]
    assert len(network.parts(*AB)[0].parts[0].parts) == 3


def test_what_has_no_known_place_stays_on_both_halves_with_a_warning():
    network = network_with(parameter("IPP_StructureCheckLoc", 250), tunnel("far", 90, 91))
    [group] = [each for each in applied(network, split()).findings.groups() if "place" in each.rule]
    assert group.count == 2
    assert values(network, "IPP_StructureCheckLoc") == [["250"], ["250"]]


def test_a_lower_speed_from_a_location_point_runs_on_into_the_next_half():
    points = '<LocationPoint Kilometer="2" Value="40"/><LocationPoint Kilometer="6" Value="90"/>'
    speed = f'<SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="100">{points}</SOLTrackParameter>'
    network = Network(dataset(*railway_line("A", "B")[:2], section("A", "B", track("1", speed, speed=None))))
    applied(network, split())
    entries = [network.entries(half, "IPP_MaxSpeed", inside=["1"])[0] for half in (AN, NB)]
    steps = [[(each.attribute("Kilometer"), each.value) for each in entry.children] for entry in entries]
    assert steps == [[("2", "40")], [("4", "40"), ("6", "90")]]


def test_a_fault_that_was_published_with_the_section_neither_blocks_its_split_nor_is_news():
    network = network_with(parameter("ITP_NomGauge", "wide"))
    assert {group.rule for group in applied(network, split()).findings.groups()} <= {"point-id-format"}


def test_a_dated_split_leaves_the_earlier_days_and_keeps_announced_values():
    network = network_with(valid=("2020-01-01", "2040-12-31"))
    slower = {
        "op": "set",
        "section": split()["section"],
        "track": "1",
        "parameter": "IPP_MaxSpeed",
        "value": 60,
    }
    applied(network, slower, effective_from="2035-01-01")
    applied(network, split(), effective_from="2030-01-01")
    days = [[(each.valid_from, each.valid_until) for each in network.parts(*it)] for it in (AB, AN, ["N"])]
    assert days == [[("2020-01-01", "2029-12-31")], *[[("2030-01-01", "2040-12-31")]] * 2]
    assert values(network, "IPP_MaxSpeed", on="2034-12-31") == [["100"], ["100"]]
    assert values(network, "IPP_MaxSpeed", on="2035-01-01") == [["60"], ["60"]]


def test_a_second_line_is_split_at_the_same_point_and_a_half_again_in_one_update():
    network = Network(dataset(*railway_line("A", "B"), section("A", "B", line="2")))
    applied(network, split(), split(line="2", content=None, distance_km=4), split("N", "B", at="M", km=6))
    sections = {"".join(key.identity) for key in network.elements if key.kind is Kind.SECTION}
    assert sections == {"1AN", "1NM", "1MB", "2AN", "2NB"}


def test_connections_name_the_new_half_and_a_revert_restores_everything():
    network = Network(dataset(*railway_line(*"ABC")))
    ends = {"from": {**split()["section"], "track": "1"}}
    ends["to"] = {**split("B", "C")["section"], "track": "1"}
    applied(network, {"op": "add", "point": "B", "connection": "c", "content": ends})
    before = dict(network.elements)
    draft = applied(network, split())
    assert connections_of(network.parts("B")[0])[0].start.section == NB
    undone = network.revert(draft)
    assert not errors(undone) and network.elements == before
    assert {(each.how, each.successor) for each in undone.successions} == {("joined", AB)}


def stretches(network, part):
    tracks = TrackNetwork.of(each for body in network.elements.values() for each in load_parts(body))
    return [tuple(it) for reference in references_of(part) for it in tracks.stretches(reference)]


@pytest.mark.parametrize("is_reversed", [False, True])
def test_net_references_are_cut_where_the_point_lies_whichever_way_they_run(is_reversed):
    sample = TrackSample()
    rails = sample["XTA", "XTB"]["tracks"][0]
    rails["signals"] = [{"name": "S1", "references": at("ab", 100)}]
    if is_reversed:
        rails["references"][0] |= {
            "start": {"element": "ab", "offset_m": 3800},
            "end": {"element": "ab", "offset_m": 0},
        }
    network = Network(sample.file())
    whole = stretches(network, network.parts("1", "XTA", "XTB")[0].parts[0])
    content = {**HALT, "position": {"latitude": 49.6, "longitude": longitude(1200)}}
    assert not applied(network, split("XTA", "XTB", at="XTN", km=1.2, content=content)).findings.groups()
    west, east = (network.parts("1", *ends)[0].parts[0] for ends in (("XTA", "XTN"), ("XTN", "XTB")))
    [(_, cut, _)] = stretches(network, network.parts("XTN")[0])
    assert cut == pytest.approx(1000, abs=1)
    assert [sorted(stretches(network, each)[0][1:]) for each in (west, east)] == [[0, cut], [cut, 3800]]
    assert (len(west.parts), len(east.parts)) == (1, 0)
    applied(network, join("XTN"))
    assert stretches(network, network.parts("1", "XTA", "XTB")[0].parts[0]) == whole


def test_a_track_over_several_linear_elements_is_cut_in_the_right_one():
    sample = TrackSample()
    sample.remove("ab", "a-ab", "km2", "road", "quiet")
    sample.lists["linear_elements"] += [element("near", 200, 1000), element("ab", 1000, 4000)]
    sample.lists["net_relations"] += [relation("a", "near"), relation("near", "ab")]
    sample["XTA", "XTB"]["tracks"][0]["references"] = along("near", "ab")
    network = Network(sample.file())
    assert "within the point next to it" in refusal(network, split("XTA", "XTB", km=4.2))
    applied(network, split("XTA", "XTB", km=1.2))
    west = stretches(network, network.parts("1", "XTA", "N")[0].parts[0])
    assert west == [("near", 0, 800), ("ab", 0, pytest.approx(200, abs=1))]
