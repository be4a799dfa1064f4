import io

import pytest

from rinf_cli.sample import demo_datasets
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.applicability import Circumstances
from rinf_contracts.network import Entry, Kind, Part
from rinf_validation.datasets.decision import read_dataset
from rinf_validation.formats.source import LocatedElement
from rinf_validation.rules.consistency import conditions, parts, values
from rinf_validation.rules.findings import Rule
from rinf_validation.rules.runner import RuleRunner
from tests.harness.networks import dataset, parameter, point, section, track

OURS = {
    rule.id
    for module in (conditions, parts, values)
    for rule in vars(module).values()
    if isinstance(rule, Rule)
}
YEAR = ("2026-01-01", "2026-12-31")
NEXT_YEAR = ("2027-01-01", "2027-12-31")


def findings_in(xml):
    inspection = RuleRunner()
    for item in read_dataset(io.BytesIO(xml)):
        if isinstance(item, LocatedElement):
            inspection.add_element(item)
    groups = [group for group in inspection.findings.groups() if group.rule in OURS]
    return [(group.rule, occurrence.parameter) for group in groups for occurrence in group.occurrences]


def on_track(*inside, speed=100, **options):
    return section("A", "B", track("1", *inside, speed=speed), **options)


def tunnel(length, *, km=(0, 0), name="T", inside=""):
    return (
        f'<SOLTunnel><SOLTunnelIdentification Value="{name}"/><SOLTunnelStart Kilometer="{km[0]}"/>'
        f'<SOLTunnelEnd Kilometer="{km[1]}"/>{of_tunnel("ITU_Length", length)}{inside}</SOLTunnel>'
    )


def of_tunnel(id, value=None, **options):
    return parameter(id, value, tag="SOLTunnelParameter", **options)


def detection(name, code, *members):
    return [parameter(id, value, set=name) for id, value in [("CTD_DetectionSystem", code), *members]]


UNELECTRIFIED = parameter("ECS_SystemType", 40)
LONG_TUNNEL = of_tunnel("ITU_FireCatReq", 10) + of_tunnel("ITU_EmergencyPlan", "Y")
FAST_TUNNEL = of_tunnel("ITU_CrossSectionArea", applicable="N") + of_tunnel("ITU_TSITunnel", "Y")

FAULTS = [
    (on_track(UNELECTRIFIED, parameter("ECS_VoltFreq", "AC10")), "condition-excludes-value", "1.1.1.2.2.1.2"),
    (
        on_track(parameter("CPE_Level", 10), parameter("CPE_Infill", "Y")),
        "condition-excludes-value",
        "1.1.1.3.2.3",
    ),
    (
        on_track(parameter("ITP_Ballast", applicable="N"), speed=200),
        "condition-requires-value",
        "1.1.1.1.4.4",
    ),
    (
        on_track(parameter("ITP_Ballast", "Y"), tunnel(300, inside=FAST_TUNNEL), speed=200),
        "condition-requires-value",
        "1.1.1.1.8.8",
    ),
    (on_track(tunnel(1000)), "condition-requires-parameter", "1.1.1.1.8.10"),
    (on_track(speed=250, nature="20"), "link-has-values", "1.1.1.1.2.5"),
    (
        on_track(parameter("ECS_MinWireHeight", "6,2"), parameter("ECS_MaxWireHeight", "5.0")),
        "minimum-above-maximum",
        "1.1.1.2.2.6",
    ),
    (on_track(parameter("ECS_VoltFreq", "AC10", set="a")), "set-without-head", "1.1.1.2.2.1.2"),
    (on_track(tunnel("0.9", km=(1, 1.9))), "tunnel-length-mismatch", "1.1.1.1.8.7"),
    (on_track(tunnel(900), length=0.4), "tunnel-longer-than-section", "1.1.1.1.8.7"),
    (point("A", valid=YEAR[::-1]), "validity-reversed", None),
    (section("A", "B", track(valid=NEXT_YEAR), valid=YEAR), "validity-outside-holder", None),
    (section("A", "B", track("1", valid=YEAR), track("1 ")), "part-id-duplicate", None),
    (on_track(tunnel(90, name=" ")), "part-id-missing", "SOLTunnelIdentification"),
    (section("A", "B", " "), "section-without-track", None),
]

SOUND = {
    "unknown premise": on_track(
        parameter("ECS_SystemType", applicable="NYA"), parameter("ECS_VoltFreq", "AC10")
    ),
    "premise outside its list": on_track(parameter("ECS_SystemType", 77), parameter("ECS_MaxWireHeight", 6)),
    "due value not yet available": on_track(parameter("ITP_Ballast", applicable="NYA"), speed=200),
    "just under a threshold": on_track(tunnel(999), speed=199),
    "no said for not applicable": on_track(UNELECTRIFIED, parameter("EOS_Phase", "N")),
    "link without values": on_track(parameter("IPP_MaxSpeed", applicable="N"), speed=None, nature="20"),
    "tunnel through several sections": on_track(tunnel(3000, km=(8, 5), inside=LONG_TUNNEL), length=1),
    "absent dates inherit": section("A", "B", track(valid=(None, YEAR[1])), valid=YEAR),
    "one ID in two periods": section("A", "B", track(valid=YEAR), track(valid=NEXT_YEAR)),
}


@pytest.mark.parametrize(("element", "rule", "number"), FAULTS, ids=[fault[1] for fault in FAULTS])
def test_a_planted_fault_gives_exactly_its_finding(element, rule, number):
    assert findings_in(dataset(element)) == [(rule, number)]


def test_each_rule_has_a_planted_fault():
    assert {rule for _, rule, _ in FAULTS} == OURS


@pytest.mark.parametrize("case", SOUND)
def test_what_is_sound_or_unknown_gives_no_finding(case):
    assert findings_in(dataset(SOUND[case])) == []


@pytest.mark.parametrize(("holder", "excluded"), [("wheels", False), ("circuits", True)])
def test_a_value_is_judged_by_the_system_of_its_own_set(holder, excluded):
    systems = [*detection("circuits", 10), *detection("wheels", 20)]
    found = findings_in(dataset(on_track(*systems, parameter("CTD_MinRimWidth", 130, set=holder))))
    assert (("condition-excludes-value", "1.1.1.3.7.6") in found) is excluded


def test_the_sample_network_gives_no_finding():
    assert [finding for _, xml in demo_datasets() for finding in findings_in(xml)] == []


@pytest.mark.parametrize(
    ("system", "nature", "answer"),
    [("10", "10", True), ("40", "10", False), (None, "10", None), ("10", "20", False)],
)
def test_a_parameter_applies_or_does_not_or_nobody_knows(system, nature, answer):
    catalogue = load_catalogue()
    running = Part(Kind.SECTION_TRACK, entries=[Entry("ECS_SystemType", "Y" if system else "NYA", system)])
    holder = Part(Kind.SECTION, entries=[Entry(tag="SOLNature", value=nature)])
    assert Circumstances.of(catalogue, running, holder).applies(catalogue["1.1.1.2.2.5"]) is answer


def test_conditions_name_only_codes_that_their_lists_have():
    catalogue = load_catalogue()
    tests = {test for p in catalogue.parameters for condition in p.conditions for test in condition.tests}
    assert tests
    for test in tests:
        codes = catalogue.codes(catalogue[test.parameter])
        for code in (*test.one_of, *test.none_of):
            assert codes.get(code) if codes else code in ("Y", "N"), test
