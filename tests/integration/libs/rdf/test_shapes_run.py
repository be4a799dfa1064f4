"""A shape that never fires would make any export look good."""

import pytest
from pyoxigraph import Store, parse

from bench.harness.era_shapes import ERA, read_background, read_shapes
from rinf_contracts.network import Kind
from rinf_rdf.properties import properties_of

pytestmark = pytest.mark.long

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
PREFIXES = f"""PREFIX era: <{ERA}> PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX : <urn:planted:>
"""
CANNOT_FAIL = {"TrainDetectionSystemSpecificCheckDocument"}
"""It has a path, and no constraint."""
NOT_IN_THE_SAMPLE_OR_MAPPING = {
    *("hasAbstraction", "hasImplementation"),  # Topology.
    *("minimumTemperature", "maximumTemperature"),  # They follow from the temperature range.
    "notYetAvailable",  # The sample is complete.
}
BETWEEN_PARTS = f"""
:bare a era:OperationalPoint, era:SectionOfLine .
:holder a era:OperationalPoint, era:SectionOfLine ;
    era:track :blank, :one, :twin ; era:siding :one, :twin ;
    era:solNature <{ERA}concepts/sol-natures/rinf/20> ; era:opStart :end ; era:opEnd :end .
:end era:uopid "XA00001" .
:one era:trackId "1", "2" ; era:imCode "0001", "0002" ; era:trackDirection "10", "20" ; era:sidingId "1" ;
    era:maximumPermittedSpeed 100 .
:twin era:trackId "1" ; era:sidingId "1" .
:relation a era:NetRelation .
:element a era:NetElement ; era:hasImplementation "text" .
"""
"""Faults that take several nodes, and the two classes of topology, which we do not write."""


def select(quads, pattern):
    store = Store()
    store.extend(quads)
    return {row[0].value for row in store.query(f"{PREFIXES} SELECT ?it {{ {pattern} }}")}


def test_every_shape_finds_a_fault_planted_in_the_classes_that_we_export(jena, sample_export, tmp_path):
    classes = {str(each.object) for each in parse(path=sample_export) if str(each.predicate) == TYPE}
    classes.add("era:FrenchTrainDetectionSystemLimitation")  # The sample has no French line.
    properties = select(
        read_background(), "{ ?it a owl:ObjectProperty } UNION { ?it a owl:DatatypeProperty }"
    )
    spoilt = " ; ".join(f'<{each}> :wrong, "wrong"@en' for each in properties if each != f"{ERA}track")
    nodes = [f":of-class-{number} a {each} ; {spoilt} ." for number, each in enumerate(classes)]
    planted = tmp_path / "planted.ttl"
    wrong = f":wrong {spoilt} . :point a era:OperationalPoint ; era:track :wrong ."
    planted.write_text("\n".join([PREFIXES, BETWEEN_PARTS, wrong, *nodes]))

    fired = {each.shape for each in jena.check(planted)}

    every = select(read_shapes(), "?shape sh:property|sh:sparql ?it")
    assert len(every) > 250
    assert {each.replace("#", "/").rpartition("/")[2] for each in every} - fired == CANNOT_FAIL


def test_the_mapping_writes_every_property_that_a_shape_checks(jena, sample_export):
    """A value under another property would escape its shape."""
    written = {each.predicate.value for each in parse(path=sample_export)}
    written |= {predicate[1:-1] for kind in Kind for predicate in properties_of(kind).by_predicate}

    checked = select(read_shapes(), "?shape sh:path ?it FILTER isIRI(?it)")

    assert {each.removeprefix(ERA) for each in checked - written} == NOT_IN_THE_SAMPLE_OR_MAPPING
