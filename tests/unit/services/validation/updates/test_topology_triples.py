"""Updates of the track-level network as triples, under the IRIs of the manager's own file."""

import pytest

from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.topology.references import references_of
from rinf_rdf.to_3_1.given.geometry import given_geometry
from rinf_validation.datasets.working_copy import load_parts
from tests.harness.builders.track_sample import TrackSample
from tests.harness.in_memory.updates import Network, errors

BASE = "https://manager.example/id/"
PREFIXES = f"""PREFIX era: <http://data.europa.eu/949/>
PREFIX navigability: <http://data.europa.eu/949/concepts/navigabilities/>
PREFIX gsp: <http://www.opengis.net/ont/geosparql#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX : <{BASE}>
"""
SWITCH = """:switch a era:Switch ; era:netReference :toe .
    :toe a era:NetPointReference , era:NetBasicReference ; era:hasTopoCoordinate :toeAt .
    :toeAt a era:TopologicalCoordinate ; era:onLinearElement :east ; era:offsetFromOrigin 10.0 ."""
FILE = f"""{PREFIXES}
:west a era:LinearElement ; era:lengthOfNetLinearElement 500.0 ; rdfs:label "West"@en .
:east a era:LinearElement ; era:lengthOfNetLinearElement 720.0 ; gsp:hasGeometry :course .
:course a gsp:Geometry ; gsp:asWKT "LINESTRING(6 49.6, 6.01 49.6)"^^gsp:wktLiteral .
:joint a era:NetRelation ; era:elementA :west ; era:isOnOriginOfElementA false ;
    era:elementB :east ; era:isOnOriginOfElementB true ; era:navigability navigability:Both .
{SWITCH}
:yard a era:OperationalPoint ; era:uopid "XTYARD" ; era:opName "Yard" ; era:hasPart :track ;
    era:netReference :area .
:area a era:NetAreaReference ; era:includes ( :way ) .
:track a era:RunningTrack ; era:trackId "1" ; era:netReference :way .
:way a era:NetLinearReference ; era:hasSequence ( :west :east ) ; era:startsAt :from ; era:endsAt :to .
:from a era:NetPointReference ; era:hasTopoCoordinate :fromAt .
:fromAt a era:TopologicalCoordinate ; era:onLinearElement :west ; era:offsetFromOrigin 0.0 .
:to a era:NetPointReference ; era:hasTopoCoordinate :toAt .
:toAt a era:TopologicalCoordinate ; era:onLinearElement :east ; era:offsetFromOrigin 700.0 .
:area51 a era:SpecialArea ; era:netReference :way .
""".encode()


@pytest.fixture
def network():
    return Network(FILE)


def send(network, removed="", added="", **terms):
    return network.send(
        f"{PREFIXES}DELETE DATA {{ {removed} }} ; INSERT DATA {{ {added} }}".encode(), **terms
    )


def stored(network, kind, name):
    return load_parts(network.elements.get(ElementKey(kind, (BASE + name,))))


def changed(draft):
    assert not errors(draft)
    return sorted((each.key.identity[0].removeprefix(BASE), each.change) for each in draft.revisions)


def navigability(old, new):
    return (f":joint era:navigability navigability:{each}" for each in (old, new))


def test_a_relation_is_changed_from_a_day_on_and_then_in_that_period(network):
    assert changed(send(network, *navigability("Both", "AB"), effective_from="2991-01-01")) == [
        ("joint", "changed")
    ]
    assert not errors(send(network, *navigability("AB", "BA"), effective_from="2992-01-01"))
    parts = stored(network, Kind.NET_RELATION, "joint")
    assert [part.value("Navigability") for part in parts] == ["Both", "AB", "BA"]


def test_a_node_of_a_reference_is_changed_in_all_that_share_it(network):
    draft = send(network, ":toAt era:offsetFromOrigin 700.0", ":toAt era:offsetFromOrigin 650")
    assert changed(draft) == [("XTYARD", "changed"), ("area51", "changed")]
    [yard] = network.parts("XTYARD")
    ends = [references_of(yard)[0].includes[0].end, references_of(yard.parts[0])[0].end]
    assert [(end.offset_m, end.iris["coordinate"]) for end in ends] == [(650, f"{BASE}toAt")] * 2


def test_elements_are_added_on_published_ones_and_withdrawn_with_all_their_triples(network):
    bridge = ":bridge a era:Bridge ; era:netReference :way ."
    assert changed(send(network, SWITCH, bridge)) == [("bridge", "added"), ("switch", "withdrawn")]
    assert references_of(stored(network, Kind.BRIDGE, "bridge")[0]) == references_of(
        network.parts("XTYARD")[0].parts[0]
    )
    assert changed(send(network, added=SWITCH)) == [("switch", "added")]


def test_a_geometry_and_a_label_are_changed_in_the_terms_of_the_file(network):
    old, new = (
        f':course gsp:asWKT "LINESTRING(6 49.6, {end})"^^gsp:wktLiteral .'
        for end in ("6.01 49.6", "6.01 49.601")
    )
    draft = send(network, f'{old} :west rdfs:label "West"@en', f'{new} :west rdfs:label "Far west"@en')
    assert changed(draft) == [("east", "changed"), ("west", "changed")]
    assert stored(network, Kind.LINEAR_ELEMENT, "east")[0].value("Geometry").endswith("49.601)")
    assert stored(network, Kind.LINEAR_ELEMENT, "west")[0].value("Name") == "Far west"
    assert changed(send(network, new, old, effective_from="2991-01-01")) == [("east", "changed")]
    assert changed(send(network, old, new, effective_from="2991-01-01")) == [("east", "changed")]
    assert [given_geometry(part) for part in stored(network, Kind.LINEAR_ELEMENT, "east")] == [
        f"{BASE}course"
    ]


@pytest.mark.parametrize(
    ("removed", "added", "rule"),
    [
        (":west a era:LinearElement", "", "reference-dangling"),
        (":west era:lengthOfNetLinearElement 400", "", "update-triple-absent"),
        ("", ":joint era:navigability navigability:None", "update-second-value"),
        ("", ":toAt era:offsetFromOrigin 1.0", "update-second-value"),
        (":toAt era:offsetFromOrigin 700.0", ":toAt era:offsetFromOrigin 900.0", "reference-offset-outside"),
        (":toAt era:offsetFromOrigin 700.0", ':toAt era:offsetFromOrigin "far"', "reference-unreadable"),
        ("", ':course gsp:asWKT "LINESTRING(6 49, 7 49)"', "update-second-value"),
        ("", ":none era:navigability navigability:None", "update-target-unknown"),
        ("", ":west a era:Switch", "update-second-value"),
    ],
)
def test_triples_that_spoil_the_network_are_rejected(network, removed, added, rule):
    assert list(errors(send(network, removed, added))) == [rule]


def test_an_element_from_json_is_changed_under_the_iri_of_the_export():
    network = Network(TrackSample().file())
    subject = "<http://data.europa.eu/949/functionalInfrastructure/netRelations/XT/a-ab>"
    patch = [
        f"{sign} {subject} era:navigability navigability:{code} ."
        for sign, code in (("D", "Both"), ("A", "AB"))
    ]
    prefixes = [f"PA {line[7:]} ." for line in PREFIXES.splitlines()[:2]]
    assert changed(network.send("\n".join([*prefixes, *patch]).encode())) == [("a-ab", "changed")]
