"""A file in vocabulary 3.1 gets its own IRIs and language tags back."""

from io import BytesIO

import pytest
from pyoxigraph import RdfFormat, Store

from rinf_contracts.events import SubmissionOptions
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from rinf_validation.datasets.working_copy import load_parts
from tests.harness.builders.vocabulary_3_1 import PREFIXES, sparql
from tests.harness.in_memory.rdf import exported, exported_3_1
from tests.harness.in_memory.updates import Network, errors

CONCEPTS = "http://data.europa.eu/949/concepts"
FILE = f"""{PREFIXES}
:body a era:Body ; era:organisationCode "0099" ; era:role :role ; rdfs:label "Banverket"@sv .
:role a era:OrganisationRole ; era:roleOf :body ; era:hasOrganisationRole <{CONCEPTS}/organisation-roles/IM> .
:old a era:LinearPositioningSystem ; era:lineId "7" ; rdfs:label "Seven"@en .
:recent a era:LinearPositioningSystem ; era:lineId "7" ; rdfs:label "Seven, remeasured"@en .
:post a era:KilometricPost ; era:kilometer 1e1 ; era:hasLRS :recent .
:first a time:Interval ; rdfs:label "Until the works"@en ; time:hasBeginning :day1 ; time:hasEnd :day2 .
:second a time:Interval ; time:hasBeginning :day3 .
:day1 a time:Instant ; time:inXSDDate "2020-01-01"^^xsd:date .
:day2 a time:Instant ; time:inXSDDate "2030-12-31"^^xsd:date .
:day3 a time:Instant ; time:inXSDDate "2032-01-01"^^xsd:date .

:a a era:OperationalPoint ; era:uopid "XTA" ; era:opName "Ålund"@sv, "Alund"@en, "Alund"@de ;
  era:inCountry country:SWE ;
  era:opType <{CONCEPTS}/op-types/10> ; era:infrastructureManager :role ; era:canonicalURI :alund ;
  era:primaryLocation :location ; geo:hasGeometry :spot ; era:netReference :place ; era:hasPart :through, :loop .
:location a era:PrimaryLocation ; era:primaryLocationCode "SE00012" ; era:primaryLocationName "Alund"@en .
:spot a geo:Geometry ; geo:asWKT "POINT (14.0 58.0)"^^geo:wktLiteral .
:place a era:NetPointReference ; geo:hasGeometry :spot ; era:hasLrsCoordinate :along .
:along a era:LinearPositioningSystemCoordinate ; era:kmPost :post ; era:offsetFromKilometricPost 1e2 .
:b a era:OperationalPoint ; era:uopid "XTB" ; era:opName "Berg"@sv ; era:inCountry country:SWE ;
  era:opType <{CONCEPTS}/op-types/80> ; era:validity :first, :second ; era:hasPart :loop .
:ab a era:SectionOfLine ; era:opStart :a ; era:opEnd :b ; era:nationalLine :recent ; era:inCountry country:SWE ;
  era:lengthOfSectionOfLine 1e1 ; era:solNature <{CONCEPTS}/sol-natures/10> ; era:infrastructureManager :role ;
  era:hasPart :through, :down .

:through a era:RunningTrack ; era:trackId "1" ; era:infrastructureManager :role ; era:maximumPermittedSpeed 160 ;
  era:trackDirection <{CONCEPTS}/track-running-directions/10> ; era:contactLineSystem :ac, :dc ;
  era:hasPart :edge, :hill .
:down a era:RunningTrack ; era:trackId "2" ; rdfs:label "2"@sv ; era:validity :first, :second ; era:hasPart :hill ;
  era:trackDirection <{CONCEPTS}/track-running-directions/20> ; era:contactLineSystem :ac ; era:etcs :level2 ;
  era:trackLoadCapability :heavy, :fast ; era:gaugingTransversalDocument :drawing .
:loop a era:Siding ; era:sidingId "9" ; era:infrastructureManager :role ; era:minimumVerticalRadius :curve .
:edge a era:PlatformEdge ; era:platformId "1a" ; era:infrastructureManager :role .
:hill a era:Tunnel ; era:tunnelIdentification "Hill" ; era:infrastructureManager :role ; era:lengthOfTunnel 5e2 .
:curve a era:MinimumVerticalRadius ; era:minimumVerticalRadiusCrest 600 ; era:minimumVerticalRadiusHollow 900 .
:ac a era:ContactLineSystem ; era:contactLineSystemType <{CONCEPTS}/contact-line-systems/10> ;
  era:inCountry country:SWE ;
  era:maxTrainCurrent 900 ; era:maximumContactWireHeight 6.1e0 ; era:currentLimitationRequired true .
:dc a era:ContactLineSystem ; era:contactLineSystemType <{CONCEPTS}/contact-line-systems/10> ;
  era:maxTrainCurrent 4000 ; era:maximumContactWireHeight 5.5e0 .
:level2 a era:ETCS ; rdfs:label "Nivå 2"@sv, "Level 2"@en ; era:etcsLevelType <{CONCEPTS}/etcs-levels/30> .
:heavy a era:LoadCapability ; era:loadCapabilitySpeed 80 ;
  era:loadCapabilityLineCategory <{CONCEPTS}/load-capability-line-categories/100> .
:fast a era:LoadCapability ; era:loadCapabilitySpeed 160 ;
  era:loadCapabilityLineCategory <{CONCEPTS}/load-capability-line-categories/10> .
:drawing a era:Document ; era:documentUrl "https://manager.example/drawing.pdf"^^xsd:anyURI .
""".encode()
SECTION = {"line": "7", "start": "XTA", "end": "XTB"}


def triples(turtle):
    """A store compares numbers by value."""
    store = Store()
    store.load(turtle, RdfFormat.TURTLE)
    return {
        tuple(str(term).replace("https://manager.example/id/", "") for term in quad.triple) for quad in store
    }


def elements_of(network):
    return [part for _, body in sorted(network.elements.items()) for part in load_parts(body)]


def export(network):
    return exported_3_1(elements_of(network))


def revised_by(file, network):
    draft = draft_dataset(BytesIO(file), PublishedState(network.elements), SubmissionOptions())
    assert errors(draft) == {}
    return [revision.key.identity for revision in draft.revisions]


def objects(network, subject, name):
    return sorted(
        term for it, predicate, term in triples(export(network)) if it == subject and name in predicate
    )


@pytest.fixture
def network():
    return Network(FILE)


def test_the_export_holds_every_triple_of_the_file_and_changes_nothing(network):
    assert triples(FILE) - triples(export(network)) == set()
    assert revised_by(export(network), network) == []


def test_no_node_of_the_file_is_repeated_under_another_iri(network):
    minted = {it.split("/")[5] for it, _, _ in triples(export(network)) if "functionalInfrastructure" in it}

    assert minted == {"datasets"}


def test_a_name_gets_an_english_tag_only_where_it_has_none(network):
    assert objects(network, "<b>", "opName") == ['"Berg"@en', '"Berg"@sv']
    assert objects(network, "<a>", "opName") == ['"Alund"@de', '"Alund"@en', '"Ålund"@sv']


def test_a_changed_value_gets_a_new_node_and_its_neighbours_keep_theirs(network):
    change = {"op": "set", "section": SECTION, "track": "2", "parameter": "ECS_MaxTrainCurrent", "value": 700}
    assert errors(network.update(change)) == {}

    assert objects(network, "<ac>", "maxTrainCurrent") == [
        '"900"^^<http://www.w3.org/2001/XMLSchema#integer>'
    ]
    assert "functionalInfrastructure" in objects(network, "<down>", "contactLineSystem")[0]
    assert objects(network, "<down>", "etcs") == ["<level2>"]
    assert revised_by(export(network), network) == []


def test_the_copies_of_a_track_part_company_when_only_one_changes(network):
    change = {"op": "set", "section": SECTION, "track": "1", "parameter": "IPP_MaxSpeed", "value": 80}
    assert errors(network.update(change)) == {}

    assert objects(network, "<through>", "Speed") == ['"160"^^<http://www.w3.org/2001/XMLSchema#integer>']
    assert objects(network, "<through>", "isPartOf") == ["<a>"]
    assert revised_by(export(network), network) == []


def test_a_change_from_a_later_day_leaves_an_export_that_changes_nothing(network):
    change = {"op": "set", "section": SECTION, "track": "2", "parameter": "IPP_MaxSpeed", "value": 80}
    assert errors(network.update(change, effective_from="2029-01-01")) == {}

    assert objects(network, "<down>", "validity") != []
    assert revised_by(export(network), network) == []


def test_a_track_does_not_keep_naming_a_manager_that_its_section_has_left():
    network = Network(
        FILE.replace(b'era:trackId "2" ;', b'era:trackId "2" ; era:infrastructureManager :role ;')
    )
    change = {"op": "set", "section": SECTION, "parameter": "SOLIMCode", "value": "0100"}
    assert errors(network.update(change, effective_from="2033-01-01")) == {}

    assert objects(network, "<down>", "infrastructureManager") == ["<role>"]
    assert revised_by(export(network), network) == []


def test_an_update_by_triples_keeps_the_iris(network):
    assert errors(network.send(sparql(add=":down era:cantDeficiency 130 ."))) == {}

    assert triples(FILE) - triples(export(network)) <= {
        ("<down>", "<http://data.europa.eu/949/validity>", it) for it in ("<first>", "<second>")
    }
    assert revised_by(export(network), network) == []


def test_an_edit_of_a_shared_node_reaches_every_part_that_has_it(network):
    edited = export(network).replace(b"maxTrainCurrent 900", b"maxTrainCurrent 800")

    assert sorted(revised_by(edited, network)) == [("7", "XTA", "XTB"), ("XTA",)]


def test_a_file_that_only_brings_new_iris_takes_effect_and_one_that_brings_none_does_not(network):
    assert revised_by(FILE.replace(b":level2", b":ertms"), network) == [("7", "XTA", "XTB")]
    assert (
        revised_by(exported(sorted(elements_of(network), key=lambda it: it.kind != "header")), network) == []
    )
