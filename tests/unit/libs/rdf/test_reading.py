"""Files that other people wrote."""

import gzip
from io import BytesIO

import pytest
from pyoxigraph import RdfFormat, parse, serialize

from rinf_contracts.events import SubmissionOptions
from rinf_query.api.datasets.exports.rinf_rdf import write_ntriples
from rinf_query.api.datasets.exports.rinf_xml import write_xml
from rinf_validation.datasets.decision import draft_dataset
from rinf_validation.formats.source import UnreadableError
from tests.harness.builders.sample_network import CLEAN
from tests.harness.in_memory.rdf import changed, entries, exported, read, unplaced, values
from tests.harness.networks import zipped

PREFIXES = """# Written by another program
PREFIX era: <https://data.europa.eu/949/>
@prefix : <http://rail.example/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
POINTS = """
:a a era:OperationalPoint; era:uopid "LUA"; era:opName "Aal"@lb; rdfs:label "Aal"@fr; era:canonicalURI :A;
  era:inCountry <http://publications.europa.eu/resource/authority/country/LUX>;
  era:opType <http://data.europa.eu/949/concepts/op-types/rinf/10>; era:localRulesOrRestrictions false;
  era:validityStartDate "2024-01-01T00:00:00Z"^^xsd:dateTime;
  geo:hasGeometry [ geo:asWKT "<http://www.opengis.net/def/crs/EPSG/0/4326> POINT (49.6 6.1)" ];
  era:lineReference [ era:kilometer 1.50; era:lineNationalId :line ];
  era:siding [ era:sidingId "9"; era:minimumVerticalRadiusHollow 900; era:minimumVerticalRadiusCrest 600 ] .
:line rdfs:label "L 1" .
"""
SECTIONS = """
:s a era:SectionOfLine; era:opStart :A; era:opEnd <http://rail.example/points/BE%20B>; era:lineNationalId :line;
  era:length 3.89E3; era:infrastructureMgr [ era:imCode "0082" ]; era:track :t1, :t2 .
:t1 era:trackId "1"; era:maximumPermittedSpeed "120.0"^^xsd:float; era:contactLineSystem :wire, :rail;
  era:notYetAvailable era:etcsLevel; era:hasBallast "1"^^xsd:boolean;
  era:trackLoadCapability [ era:loadCapabilitySpeed 100;
    era:loadCapabilityLineCategory <http://data.europa.eu/949/concepts/load-capability-line-categories/rinf/90> ];
  era:passesThroughTunnel [ era:tunnelIdentification "T"; era:length 77; era:tunnelKilometerStart 2.5;
    era:startLocation [ geo:asWKT "POINT(6.2 49.7)" ] ] .
:t2 era:trackId "2"; era:contactLineSystem :wire .
:wire a era:ContactLineSystem; era:maxTrainCurrent 300 . :rail era:maxTrainCurrent 4000 .
"""
FILE = PREFIXES + POINTS + SECTIONS
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("OPName", ["Aal"]),
        ("OPType", ["10"]),
        ("RUL_LocalRulesOrRestrictions", ["N"]),
        ("ILL_MinRadVertCurve", ["600+900"]),
        ("SOLLineIdentification", ["L 1"]),
        ("SOLOPStart", ["LUA"]),
        ("SOLOPEnd", ["BE B"]),
        ("SOLLength", ["3.89"]),
        ("SOLIMCode", ["0082"]),
        ("IPP_MaxSpeed", ["120"]),
        ("IPP_LoadCap", ["90 100"]),
        ("ITP_Ballast", ["Y"]),
        ("ITU_Length", ["77"]),
        ("ECS_MaxTrainCurrent", ["300", "300", "4000"]),
    ],
)
def test_values_are_read_in_the_units_and_spelling_of_the_register(name, expected):
    assert values(read(FILE), name) == expected


def test_places_dates_sets_and_the_country_are_read():
    header, point, section = elements = read(FILE)

    assert header.field("MemberStateCode").attribute("Code") == "LU"
    assert point.valid_from == "2024-01-01"
    assert dict(point.field("OPGeographicLocation").attributes) == {"Latitude": "49.6", "Longitude": "6.1"}
    assert dict(point.field("OPRailwayLocation").attributes) == {
        "Kilometer": "1.5",
        "NationalIdentNum": "L 1",
    }
    assert [value for _, value in entries(elements, "SOLTunnelStart")[0].attributes] == ["2.5", "49.7", "6.2"]
    assert {entry.set for entry in entries(section.parts[:1], "ECS_MaxTrainCurrent")} == {"1", "2"}
    assert entries(elements, "CPE_Level")[0].applies == "NYA"
    assert unplaced(elements) == []


def test_a_clean_network_is_clean_without_our_notes_too():
    lines = exported(read(CLEAN), write_ntriples).splitlines(keepends=True)
    file = b"".join(line for line in lines if b"urn:rinf-register" not in line)

    assert list(draft_dataset(BytesIO(file), None, SubmissionOptions()).findings.groups()) == []


def test_a_triple_with_no_place_is_kept_nearby_and_survives_the_rdf_export():
    extra = """:t1 :owner [ :name "Us" ]; era:gaugingProfile :wide . :a era:opName "Aalt"; era:wheelSetGauge 4 .
        :rail :colour "grey" . :line :opened 1859 . :elsewhere :says "\\u0000" . :s era:lengthOfSectionOfLine 4 ."""
    elements = read(FILE + extra)

    assert [found[:2] for found in unplaced(elements)] == [
        ("header", "says"),
        *(("operational_point", name) for name in ("opName", "opened", "wheelSetGauge")),
        ("section", "length"),
        *(("section_track", name) for name in ("colour", "gaugingProfile", "name", "owner")),
    ]
    assert changed(elements, read(FILE + extra)) == []
    assert b'<http://rail.example/colour> "grey"' in exported(elements)
    assert changed(elements, read(exported(elements))) == []
    assert unplaced(read(b"".join(write_xml(elements[0], elements[1:])))) == []


def test_what_is_said_of_another_dataset_is_kept_but_not_stated():
    foreign = "<http://data.europa.eu/949/functionalInfrastructure/tracks/CZ/1:A:B:1>"
    elements = read(f"{FILE} {foreign} era:maximumPermittedSpeed 300 .")

    assert foreign not in {str(quad.subject) for quad in parse(exported(elements), RdfFormat.TURTLE)}
    assert len(unplaced(read(exported(elements)))) == 1


@pytest.mark.parametrize("note", ["[", '{"text":"\\\\u0000"}', '{"entries":[{"tag":"a b"}]}'])
def test_a_damaged_note_is_an_unplaced_triple(note):
    assert len(unplaced(read(f"{FILE} :a <urn:rinf-register:asSubmitted> '{note}' ."))) == 1


def in_syntax(extension):
    return serialize(parse(FILE, RdfFormat.TURTLE), format=RdfFormat.from_extension(extension))


@pytest.mark.parametrize(
    "saved",
    [
        lambda: gzip.compress(in_syntax("nt")),
        lambda: in_syntax("nt").replace(b" .\n", b" <urn:graph> .\r\n"),
        lambda: f"{PREFIXES} :one {{ {POINTS} }} GRAPH :two {{ {SECTIONS} }}",
        lambda: in_syntax("rdf").decode().replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda: in_syntax("jsonld"),
        lambda: FILE.encode("utf-8-sig"),
        lambda: zipped({"a.ttl": FILE, "notes.txt": "Dear register"}),
        lambda: zipped(
            {"a.ttl": PREFIXES + POINTS, "b.ttl.gz": gzip.compress((PREFIXES + SECTIONS).encode())}
        ),
    ],
)
def test_syntax_and_packing_make_no_difference(saved):
    assert changed(read(FILE), read(saved())) == []


@pytest.mark.parametrize(
    ("file", "line", "words"),
    [
        (PREFIXES + ":a era:uopid 1\n:b era:uopid 2 .", 6, "not valid Turtle at line 6"),
        (zipped({"a.ttl": FILE, "b.ttl": PREFIXES + ":a ear:uopid 1 ."}), 5, "In 'b.ttl'"),
        (PREFIXES.encode() + b':a era:opName "Li\xe8ge" .', 5, "Save it as UTF-8"),
        (f"<rdf:RDF {RDF}>\n<rdf:Description>", 2, "not well-formed"),
        (f'<rdf:RDF {RDF}>\n\n<rdf:Description rdf:about="http://a b"/>\n</rdf:RDF>', 3, "not valid RDF/XML"),
        (f'<!DOCTYPE r [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><rdf:RDF {RDF}/>', 1, "not expanded"),
        ('{"@context": "urn:example:context", "@id": "urn:a"}', None, "Write the context into the file"),
        ('{"@id": "urn:a", "urn:b":' + "[" * 100, 1, "nested deeper"),
        (f"<rdf:RDF {RDF}>" + "<rdf:Description><rdf:value>" * 50, 1, "nested deeper"),
        (PREFIXES + ":a :b " + "<<( :a :b " * 1000, None, "triple terms"),
        (PREFIXES + ":a :b :c .", None, "no era:OperationalPoint"),
    ],
    ids=range(11),
)
def test_a_faulty_file_is_refused_with_the_cause_and_its_line(file, line, words):
    with pytest.raises(UnreadableError, match=words) as refusal:
        read(file)

    assert refusal.value.line == line
