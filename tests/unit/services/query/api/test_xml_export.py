"""The XML export of datasets that came in any format."""

import random

import pytest
from lxml import etree

from rinf_contracts.network import PROPERTY_TAG, REFERENCE_TAG, TOPOLOGY_ID_TAG, Entry, Kind, Part
from rinf_contracts.records import encode_parts
from rinf_query.api.datasets.exports.omissions import summarise_omissions
from rinf_query.api.datasets.exports.rinf_xml import write_xml
from tests.harness.builders.sample_network import CLEAN
from tests.harness.in_memory.rdf import changed, exported, read
from tests.harness.networks import dataset, point

TURTLE = """PREFIX era: <http://data.europa.eu/949/> PREFIX : <https://rail.example/>
:p a era:OperationalPoint ; era:uopid "XTORD" ; era:opType <http://data.europa.eu/949/concepts/op-types/10> ;
   era:siding [ era:sidingId "9" ] ; era:track [ era:trackId "1" ; era:imCode "0099" ] ; era:opName "Order" ."""


def written(elements):
    return b"".join(write_xml(elements[0], elements[1:]))


def tags(element):
    return [child.tag for child in element]


@pytest.fixture(scope="module")
def schema(shared_data):
    return etree.XMLSchema(etree.parse(shared_data.parent / "reference/xml-schema/RINF-metadata.xsd"))


def test_a_point_from_rdf_has_its_fields_then_its_tracks_then_its_sidings():
    written_point = etree.fromstring(written(read(TURTLE))).find("OperationalPoint")
    assert tags(written_point) == ["OPName", "UniqueOPID", "OPType", "OPTrack", "OPSiding"]
    assert tags(written_point.find("OPTrack")) == ["OPTrackIMCode", "OPTrackIdentification"]


@pytest.mark.parametrize("file", [None, "IT-3379.zip", "LU-0082.zip"])
def test_a_valid_file_stays_valid_through_rdf_and_in_any_order(schema, shared_data, file):
    original = read((shared_data / "national" / file).read_bytes() if file else CLEAN)
    elements, chance = read(exported(original)), random.Random(17)
    for part in (part for element in elements for part in element.walk()):
        part.entries = chance.sample(part.entries, len(part.entries))
        part.parts = chance.sample(part.parts, len(part.parts))
    schema.assertValid(etree.fromstring(written(elements)))
    assert changed(original, read(written(elements))) == []


def test_the_systems_of_a_points_track_from_rdf_are_left_out_since_the_schema_has_no_set_there():
    systems = """:p era:track :t . :t era:trackId "2" ; era:trainDetectionSystem
        [ era:trainDetectionSystemType <http://data.europa.eu/949/concepts/train-detection/rinf/10> ],
        [ era:trainDetectionSystemType <http://data.europa.eu/949/concepts/train-detection/rinf/20> ] ."""
    elements = read(TURTLE + systems)
    assert b"Set=" not in written(elements)
    assert summarise_omissions(encode_parts([each]) for each in elements) == "CTD_DetectionSystem=2"


def test_what_xml_has_no_place_for_is_left_out_and_counted():
    plain, elements = read(dataset(point("XT1"))), read(dataset(point("XT1")))
    elements[0].entries.append(Entry("urn:says", value='"x"', tag="Triple"))
    elements[1].entries += [
        Entry(tag=REFERENCE_TAG, value='{"type":"point","element":"1","offset_m":0}'),
        Entry("http://www.w3.org/2000/01/rdf-schema#label", value='"x"', tag=PROPERTY_TAG),
    ]
    for kind in (Kind.SWITCH, Kind.LINEAR_ELEMENT, Kind.LINEAR_ELEMENT):
        elements.append(Part(kind, entries=[Entry(tag=TOPOLOGY_ID_TAG, value=str(len(elements)))]))
    assert written(elements) == written(plain)
    assert (
        summarise_omissions(encode_parts([each]) for each in elements)
        == "linear elements=2, net references=1, properties=1, switches=1, triples=1"
    )
