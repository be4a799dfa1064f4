import json
import random
import tomllib

import pytest

from rinf_contracts.network import Kind
from rinf_contracts.topology.references import AreaReference, LinearReference, Place, references_of
from rinf_query.api.datasets.exports.rinf_json import write_json
from rinf_query.api.datasets.exports.rinf_rdf import write_ntriples
from rinf_validation.formats.source import OverLimitError
from scripts.ontology_terms import terms_of
from tests.harness.in_memory.rdf import changed, entries, exported, read, unplaced, values
from tests.harness.paths import ROOT, SHARED

BASE = "https://rail.example/"
PREFIXES = f"""PREFIX era: <http://data.europa.eu/949/> PREFIX : <{BASE}>
PREFIX geo: <http://www.opengis.net/ont/geosparql#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX time: <http://www.w3.org/2006/time#> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX navigability: <http://data.europa.eu/949/concepts/navigabilities/>
PREFIX role: <http://data.europa.eu/949/body/organisation/organisationRole/>
"""


def at(element, offset):
    return f"[ era:hasTopoCoordinate [ era:onLinearElement :{element} ; era:offsetFromOrigin {offset} ] ]"


def along(elements, start, end, more=""):
    ids = elements.split()
    sequence = " ".join(f":{id}" for id in ids)
    return f"[ era:hasSequence ({sequence}) ; era:startsAt {at(ids[0], start)} ; era:endsAt {at(ids[-1], end)} {more} ]"


COURSE = '; geo:hasGeometry [ geo:asWKT "LINESTRING(7 50, 7.02 50.01, 7.04 50)" ]'
# The station's element runs against the line's: both end where they meet.
FILE = f"""{PREFIXES}
:open a era:LinearElement ; era:lengthOfNetLinearElement 3000.0 ; rdfs:label "Open line"@en .
:yard a era:LinearElement ; era:lengthOfNetLinearElement 800 ;
  geo:hasGeometry [ geo:asWKT "LINESTRING(7.06 50, 7.04 50)" ] .
:joint a era:NetRelation ; era:elementA :open ; era:isOnOriginOfElementA false ;
  era:elementB :yard ; era:isOnOriginOfElementB false ; era:navigability navigability:AB .
:line a era:LinearPositioningSystem ; era:lineId "9" .
:post a era:KilometricPost ; era:hasLRS :line ; era:kilometer 12.0 .
:a a era:OperationalPoint ; era:uopid "XTA" ; era:opName "Aal"@de, "Aale"@fr ; era:infrastructureManager role:0099_IM ;
  era:netReference :a-place .
:a-place a era:NetPointReference ; geo:hasGeometry :a-shape ; era:hasLrsCoordinate :a-km .
:a-shape geo:asWKT "POINT(7 50)" . :a-km era:kmPost :post ; era:offsetFromKilometricPost 250.0 .
:b a era:OperationalPoint ; era:uopid "XTB" ; era:opName "Bach" ; era:hasPart :b1 ;
  era:netReference [ era:includes ( {along("yard", 0, 800)} ) ] .
:b1 a era:RunningTrack ; era:trackId "1" ; era:maximumPermittedSpeed 40 ; era:netReference {along("yard", 0, 700)} ;
  era:contactLineSystem [ era:contactLineSystemType <http://data.europa.eu/949/concepts/contact-line-systems/40> ] .
:ab a era:SectionOfLine ; era:opStart :a ; era:opEnd :b ; era:nationalLine :line ; era:hasPart :ab1 ;
  era:infrastructureManager role:0099_IM .
:ab1 a era:RunningTrack ; era:trackId "1" ; era:infrastructureManager role:0099_IM ;
  era:netReference {along("open yard", 0, 700, COURSE)} .
:switch a era:Switch ; rdfs:label "3"@en ; era:infrastructureManager role:0099_IM ; era:netReference {at("yard", 800)} .
:bridge a era:Bridge ; era:maxbridgeWind 90 ; era:netReference {along("open", 100, 180)} .
:crossing a era:LevelCrossing ; era:netReference {at("open", 900)} .
:rbc a era:RadioBlockCenter ; era:rbcID "0001 0002" .
:hole a era:SpecialArea ; era:specialAreaType <http://data.europa.eu/949/concepts/special-area-types/RadioHole> .
:entry a era:Signal ; era:signalId "E" ; era:netReference {at("yard", 750)} .
:exit a era:Signal ; era:signalId "X" ; era:netReference {at("yard", 650)} .
:shunt a era:Signal ; era:signalId "S" .
:stop a era:BufferStop ; era:netReference {at("yard", 0)} .
"""


@pytest.fixture(scope="module")
def elements():
    return read(FILE)


def one(elements, kind, *identity):
    (found,) = (each for each in elements if each.kind is kind and identity in ((), each.identity()))
    return found


def fields(part):
    return {entry.tag: entry.value for entry in part.entries if entry.tag not in ("NetReference", "Property")}


def as_json(elements):
    header = one(elements, Kind.HEADER)
    return b"".join(write_json(header, [each for each in elements if each is not header]))


def test_every_triple_of_a_track_level_network_finds_its_place(elements):
    assert unplaced(elements) == []
    assert fields(one(elements, Kind.NET_RELATION)) == {
        "Identification": f"{BASE}joint",
        "ElementA": f"{BASE}open",
        "AtOriginOfA": "N",
        "ElementB": f"{BASE}yard",
        "AtOriginOfB": "N",
        "Navigability": "AB",
    }
    assert fields(one(elements, Kind.SWITCH)) == {
        "Identification": f"{BASE}switch",
        "Name": "3",
        "IMCode": "0099",
    }
    assert fields(one(elements, Kind.KILOMETRE_POST))["System"] == f"{BASE}line"
    assert fields(one(elements, Kind.RADIO_BLOCK_CENTRE))["RBCIdentification"] == "0001 0002"
    assert fields(one(elements, Kind.SPECIAL_AREA))["AreaType"] == "RadioHole"
    assert fields(one(elements, Kind.OTHER_ELEMENT))["Class"] == "BufferStop"


def test_a_reference_keeps_its_elements_in_order(elements):
    (reference,) = references_of(one(elements, Kind.SECTION).parts[0])
    ends = Place(f"{BASE}open", 0), Place(f"{BASE}yard", 700)
    assert reference == LinearReference((f"{BASE}open", f"{BASE}yard"), *ends, geometry=reference.geometry)


def test_a_signal_joins_the_track_that_it_stands_on_whichever_way_the_element_runs(elements):
    on_tracks = {
        (part.kind, *part.identity()) for each in elements for part in each.walk() if "signal" in part.kind
    }
    assert on_tracks == {(Kind.SECTION_SIGNAL, "E"), (Kind.POINT_SIGNAL, "X"), (Kind.SIGNAL, f"{BASE}shunt")}


def test_a_point_has_its_position_and_kilometre_from_its_reference(elements):
    point = one(elements, Kind.OPERATIONAL_POINT, "XTA")
    assert dict(point.field("OPGeographicLocation").attributes) == {"Latitude": "50", "Longitude": "7"}
    assert dict(point.field("OPRailwayLocation").attributes) == {
        "Kilometer": "12.25",
        "NationalIdentNum": "9",
    }


@pytest.mark.parametrize(
    ("more", "longitude"),
    [
        ("", "7.05"),
        ('; geo:hasGeometry [ geo:asWKT "MULTILINESTRING((7.1 50, 7.2 50),(7.2 50, 7.3 50))" ]', "7.2"),
    ],
)
def test_a_point_with_only_an_area_lies_in_its_middle(more, longitude):
    point = one(read(FILE.replace(") ] .\n:b1", f") {more} ] .\n:b1")), Kind.OPERATIONAL_POINT, "XTB")
    assert isinstance(references_of(point)[0], AreaReference)
    assert dict(point.field("OPGeographicLocation").attributes) == {"Latitude": "50", "Longitude": longitude}


def test_a_track_has_the_course_of_its_reference(elements):
    assert values(elements, "1.1.1.0.1.1") == ["LINESTRING(7 50, 7.02 50.01, 7.04 50)"]


def test_a_station_track_keeps_the_parameters_of_a_running_track(elements):
    assert (values(elements, "1.1.1.1.2.5"), values(elements, "1.1.1.2.2.1.1")) == (["40"], ["40"])


def test_a_manager_is_kept_by_a_point_with_no_track_and_makes_no_tunnel_of_a_track(elements):
    assert one(elements, Kind.OPERATIONAL_POINT, "XTA").value("IMCode") == "0099"
    assert entries(elements, "SOLTunnelIMCode") == []


@pytest.mark.parametrize("write", [exported, as_json])
def test_an_export_reads_back_the_same(elements, write):
    assert changed(elements, read(write(elements))) == []


def test_the_order_of_the_triples_does_not_matter(elements):
    lines = exported(elements, write_ntriples).splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    assert changed(elements, read(b"".join(lines))) == []


def test_the_files_own_iris_come_back(elements):
    subjects = {line.split()[0].decode() for line in exported(elements, write_ntriples).splitlines()}
    own = ("open", "joint", "line", "post", "switch", "shunt", "stop", "a-place", "a-shape", "a-km")
    assert {f"<{BASE}{name}>" for name in own} <= subjects


def test_an_edited_reference_gives_up_its_iris_since_others_may_share_them(elements):
    edited = read(as_json(elements).replace(b'"offset_m": 250.0', b'"offset_m": 300.0'))
    triples = exported(edited, write_ntriples)
    assert f"<{BASE}a-km> <".encode() not in triples
    assert changed(edited, read(triples)) == []


def test_an_element_with_two_periods_keeps_its_id_in_both():
    periods = """:open era:validity [ time:hasEnd [ time:inXSDDate "2025-12-31" ] ],
        [ time:hasBeginning [ time:inXSDDate "2027-01-01" ] ] ."""
    elements = read(FILE + periods)
    found = {(each.valid_from, each.valid_until) for each in elements if each.identity() == (f"{BASE}open",)}
    assert found == {(None, "2025-12-31"), ("2027-01-01", None)}
    assert changed(elements, read(exported(elements))) == []


def test_elements_without_an_iri_are_told_apart():
    blank = "_:{0} a era:LinearElement . [] a era:Switch ; era:netReference [ era:onLinearElement _:{0} ] ."
    elements = read(FILE + blank.format("x") + blank.format("y"))
    places = {references_of(each)[0].element for each in elements if each.kind is Kind.SWITCH}
    assert places == {f"{BASE}yard", "linear-element-1", "linear-element-2"}
    assert changed(elements, read(exported(elements))) == []


@pytest.mark.parametrize(
    "id", ["e 1/a", " padded ", "a::b", "..", "ž%20", "https://rail.example/a b", "urn:x:1"]
)
def test_any_id_survives_rdf(id):
    place = {"type": "point", "element": id, "offset_m": 5}
    dataset = {
        "operational_points": [{"id": "XTA", "references": [place]}],
        "linear_elements": [{"id": id}],
        "net_relations": [{"id": f"{id}r", "element_a": id, "navigability": "both"}],
        "signals": [{"id": f"{id}s", "references": [place]}],
    }
    elements = read(json.dumps(dataset))
    assert changed(elements, read(exported(elements))) == []


def test_what_the_ontology_does_not_define_or_cannot_be_read_is_unplaced():
    more = f""":open era:lenght 3 . :ab era:maximumPermittedSpeed 80 . :joint era:navigability navigability:Both .
        :crossing era:netReference :nowhere, {at("open", '"far"')} ."""
    names = {name for _, name, _ in unplaced(read(FILE + more))}
    assert names == {"lenght", "maximumPermittedSpeed", "navigability", "netReference", "offsetFromOrigin"}


def test_a_topology_that_was_stored_as_unplaced_triples_is_placed_when_its_export_is_submitted():
    def triple(predicate, value):
        attributes = {"Subject": f"<{BASE}open>"}
        return {"tag": "Triple", "id": predicate, "value": value, "attributes": attributes}

    kept = [
        triple(
            "http://www.w3.org/1999/02/22-rdf-syntax-ns#type", "<http://data.europa.eu/949/LinearElement>"
        ),
        triple("http://data.europa.eu/949/lengthOfNetLinearElement", '"3000"'),
    ]
    stored = read(json.dumps({"entries": kept, "operational_points": [{"id": "XTA", "name": "Aal"}]}))
    again = read(exported(stored))
    assert (len(unplaced(stored)), unplaced(again)) == (2, [])
    assert one(again, Kind.LINEAR_ELEMENT).value("Length") == "3000"


def test_a_list_that_leads_in_a_circle_ends():
    circle = ":crossing era:netReference [ era:hasSequence :cell ] . :cell rdf:first :open ; rdf:rest :cell ."
    crossing = one(read(FILE + circle), Kind.LEVEL_CROSSING)
    assert (f"{BASE}open",) in [getattr(each, "elements", None) for each in references_of(crossing)]


def test_references_that_multiply_one_long_list_are_refused():
    many = " :long" * 1500
    more = f":long era:hasSequence ({' :open' * 1500}) . :hole era:netReference [ era:includes ({many}) ] ."
    with pytest.raises(OverLimitError, match="would be too large"):
        read(FILE + more)


@pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")
def test_the_reference_network_is_placed_but_for_two_terms_that_the_ontology_lacks():
    elements = read((SHARED / "reference/topology/era-graph-enriched.ttl").read_bytes())
    kinds = [each.kind for each in elements]
    counted = (Kind.LINEAR_ELEMENT, Kind.NET_RELATION, Kind.KILOMETRE_POST, Kind.SWITCH)
    assert [kinds.count(kind) for kind in counted] == [54, 89, 34, 26]
    assert {name for _, name, _ in unplaced(elements)} == {"document", "etcsSystemVersion"}
    assert changed(elements, read(exported(elements))) == changed(elements, read(as_json(elements))) == []


@pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")
def test_the_list_of_terms_is_that_of_the_ontology_and_its_shapes():
    folder = SHARED / "reference/era-vocabulary-3.1"
    listed = tomllib.loads((ROOT / "libs/rdf/rinf_rdf/ontology/terms.toml").read_text())
    assert listed == terms_of(folder / "ontology.ttl", folder / "ERA-RINF-shapes.ttl")


NO_WIRE = "<http://data.europa.eu/949/concepts/contact-line-systems/40>"
UNWIRED = f"era:contactLineSystem [ era:contactLineSystemType {NO_WIRE} ]"


def test_a_track_that_names_no_parent_joins_that_of_the_track_it_lies_on():
    more = f':loose a era:RunningTrack ; era:trackId "9" ; era:netReference {along("open", 5, 50)} .'
    section = one(read(FILE + more), Kind.SECTION)
    assert sorted(track.identity() for track in section.parts) == [("1",), ("9",)]


@pytest.mark.parametrize("part", ['era:RunningTrack ; era:trackId "2"', 'era:Siding ; era:sidingId "2"'])
def test_a_track_in_a_point_has_the_contact_line_of_its_subset(part):
    more = f""":a era:hasPart :a2 . :a2 a {part} ; era:belongsTo :bare .
        :bare a era:CommonCharacteristicsSubset ; {UNWIRED} ; era:maximumPermittedSpeed 25 ."""
    elements = read(FILE + more)
    point = [one(elements, Kind.OPERATIONAL_POINT, "XTA")]
    assert (values(point, "1.1.1.2.2.1.1"), values(point, "1.1.1.1.2.5")) == (["40"], ["25"])
    assert changed(elements, read(exported(elements))) == changed(elements, read(as_json(elements))) == []


def test_json_may_name_a_lent_parameter_by_its_xml_id_on_the_track_or_in_its_subset():
    track = {"id": "1", "subsets": ["bare"], "parameters": {"IPP_MaxSpeed": 30}}
    subset = {"id": "bare", "parameters": {"ECS_SystemType": "40", "IPP_MaxSpeed": 100}}
    _, point = read(
        json.dumps({"subsets": [subset], "operational_points": [{"id": "XTA", "tracks": [track]}]})
    )
    assert (values([point], "1.1.1.2.2.1.1"), values([point], "1.1.1.1.2.5")) == (["40"], ["30"])
