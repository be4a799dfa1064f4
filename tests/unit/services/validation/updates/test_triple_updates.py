import gzip

import pytest

from rinf_contracts.network import same_content
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.source import UnreadableError
from tests.harness.builders.vocabulary_3_1 import (
    BASE,
    FILE,
    PREFIXES,
    SECTION,
    SPEED,
    exported,
    sparql,
    unplaced,
    values,
)
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, parameter, point, railway_line, section, track, zipped

AB = ("1", "XTA", "XTB")
TRACK, LINE_SECTION = f"<{BASE}/tracks/XT/1:XTA:XTB:1>", f"<{BASE}/sectionsOfLine/XT/1:XTA:XTB>"
OLD, NEW = f"{TRACK} {SPEED} 100", f"{TRACK} {SPEED} 80"
XML = dataset(*railway_line("XTA", "XTB", "XTC"))


@pytest.fixture
def network():
    return Network(XML)


@pytest.mark.parametrize(
    "file",
    [
        sparql(OLD, NEW),
        gzip.compress(sparql(OLD, NEW)),
        sparql(OLD, NEW).decode().encode("utf-16"),
        f"# {{\ndelete data{{graph <x:g> {{{OLD}.}}}};insert data{{{NEW} # }}\n}};".encode(),
        sparql(f'{TRACK} era:maximumPermittedSpeed "100.0"^^xsd:double', NEW),
        f"H id <uuid:1> .\nTX .\nD {OLD} .\nA {NEW} .\nTC .\nTX .\nD {NEW} .\nTA .\n".encode(),
        f'PA "e" "http://data.europa.eu/949/" .\r\nD {OLD} .\r\nA {TRACK} e:maximumPermittedSpeed "80" .'.encode(),
        zipped({"add.ttl": f"{NEW} .", "remove.ttl": f"{OLD} .", "readme.txt": "Slower."}),
        zipped({"Insert/a.ttl": f"{NEW} .", "toDelete/a.ttl": f"{OLD} .", "add-more.ttl": ""}),
        zipped({"update.ru": sparql(OLD, NEW)}),
    ],
    ids=range(10),
)
def test_each_form_changes_the_value_and_nothing_else(network, file):
    draft = network.send(file)
    assert errors(draft) == {}
    assert len(draft.revisions) == 1
    assert network.parts(*AB) == Network(dataset(*railway_line("XTA", "XTB", speed=80))).parts(*AB)


def test_a_lone_file_adds_unless_its_name_says_remove(network):
    network.send(zipped({"removed.nt": f"{OLD} ."}))
    assert values(network, AB, "IPP_MaxSpeed", "1") == []
    network.send(f"{NEW} .".encode())
    assert values(network, AB, "IPP_MaxSpeed", "1") == ["80"]


@pytest.mark.parametrize(
    ("remove", "add", "rule", "words"),
    [
        ("", f"<{BASE}/datasets/XT/dataset> era:inCountry country:DEU", "update-impossible", "own node"),
        (NEW, "", "update-triple-absent", '"100"'),
        ("", NEW, "update-second-value", "100 km/h; 80 km/h"),
        ("", f"{TRACK} era:notApplicable {SPEED}", "update-second-value", "not applicable"),
        ("", f'{TRACK} era:trackId "2"', "update-second-value", "era:trackId"),
        (OLD, f"{TRACK} {SPEED} :fast", "update-impossible", "is no value"),
        ("", NEW.replace("XTB:1", "XTB:9"), "update-target-unknown", "XTB:9"),
        ("", NEW.replace("/XT/", "/XU/"), "update-target-unknown", "/XU/"),
        (OLD, f"{NEW} . :typo {SPEED} 5", "update-target-unknown", "typo"),
        ("", ':p a era:OperationalPoint ; era:uopid "XTC" ; era:opName "C"', "update-impossible", "XT/XTC>"),
        (f"<{BASE}/operationalPoints/XT/XTB> a era:OperationalPoint", "", "update-point-needed", "XTB"),
    ],
)
def test_a_fault_rejects_the_whole_update_and_says_why(network, remove, add, rule, words):
    assert words in errors(network.send(sparql(remove, add)))[rule]
    assert values(network, AB, "IPP_MaxSpeed", "1") == ["100"]


@pytest.mark.parametrize(
    ("file", "words", "line"),
    [
        (b"DELETE WHERE { ?s ?p ?o }", "no variable", 1),
        (b"INSERT DATA { } ;\nLOAD <file:///x>", "only DELETE DATA", 2),
        (f"INSERT DATA {{\n{NEW} .\n{TRACK} oops }}".encode(), "cannot be read", 3),
        (f"INSERT DATA {{ {NEW}".encode(), "never closed", 1),
        (f"TX .\nA {NEW} .".encode(), "cut short", 1),
        (f"A {NEW} .\nX {NEW} .".encode(), "no RDF Patch", 2),
        (zipped({"1.ttl": f"{OLD} .", "2.ttl": f"{NEW} ."}), "add.ttl and remove.ttl", None),
        (zipped({"remove.ttl": f"oops {OLD} .", "add.ttl": f"{NEW} ."}), "'remove.ttl' does not start", None),
        (b"INSERT DATA { }", "no triple", None),
    ],
    ids=range(9),
)
def test_a_file_that_cannot_be_read_names_the_cause(network, file, words, line):
    with pytest.raises(UnreadableError, match=words) as raised:
        network.send(file)
    assert raised.value.line == line


def test_the_difference_of_two_exports_turns_one_into_the_other(network):
    tracks = (
        track("1", parameter("IPP_LoadCap", "70 100"), speed="060", valid=("2020-01-01", "2024-12-31")),
        track("1", parameter("ECS_SystemType", "40", set="none"), valid=("2025-01-01",)),
    )
    points = point("XTA", "Renamed", at=(50.001, 14)), point("XTB", at=(50.085, 14), km=10)
    other = Network(dataset(*points, section("XTA", "XTB", *tracks, length=10.5)))
    first, second = exported(network), exported(other)
    for before, after, goal in ((first, second, other), (second, first, Network(XML))):
        rows = [*(f"D {line}" for line in before - after), *(f"A {line}" for line in after - before)]
        assert errors(network.send("".join(sorted(rows)).encode())) == {}
        assert network.elements.keys() == goal.elements.keys()
        assert all(
            same_content(load_parts(network.elements[key]), load_parts(goal.elements[key]))
            for key in goal.elements
        )


def test_a_new_point_and_section_are_described_whole_in_3_1(network):
    described = f"""
        :d a era:OperationalPoint ; era:uopid "XTD" ; era:opName "D" ; era:notApplicable era:primaryLocation ;
          era:opType <http://data.europa.eu/949/concepts/op-types/10> ;
          era:netReference [ wgs:lat 50.255 ; wgs:long 14 ;
            era:hasLrsCoordinate [ era:kmPost [ era:kilometer 30 ; era:hasLRS :line ] ] ] .
        :line era:lineId "1" .
        :cd a era:SectionOfLine ; era:opStart <{BASE}/operationalPoints/XT/XTC> ; era:opEnd :d ;
          era:nationalLine :line ; era:lengthOfSectionOfLine 10 ; era:infrastructureManager :0099_IM ;
          era:solNature <http://data.europa.eu/949/concepts/sol-natures/10> .
        :t a era:RunningTrack ; era:isPartOf :cd ; era:trackId "1" ; era:maximumPermittedSpeed 90 ; :colour "red" ;
          era:trackDirection <http://data.europa.eu/949/concepts/track-running-directions/30> .
        :rail a era:LinearElement ; era:lengthOfNetLinearElement 10000 ."""
    draft = network.send((PREFIXES + described).encode())
    assert errors(draft) == {}
    assert values(network, ("1", "XTC", "XTD"), "IPP_MaxSpeed", "1") == ["90"]
    assert unplaced(network) == {"colour"}
    assert "triple-unplaced" in {group.rule for group in draft.findings.groups()}


def test_triples_are_removed_in_the_words_of_3_1():
    network = Network(FILE)
    section, up, down = (
        f"<{BASE}/{name}>"
        for name in ("sectionsOfLine/XT/7:XTA:XTB", "tracks/XT/7:XTA:XTB:1", "tracks/XT/7:XTA:XTB:2")
    )
    assert "subset" in errors(network.send(sparql(f"{down} {SPEED} 120")))["update-impossible"]
    remove = f"{down} era:isPartOf {section} . {up} era:hasPhaseSeparation false"
    assert errors(network.send(sparql(remove, f"{up} era:notYetAvailable era:hasPhaseSeparation"))) == {}
    assert values(network, SECTION, "EOS_Phase", "1") == ["NYA"]
    assert [track.identity() for track in network.parts(*SECTION)[0].parts] == [("1",)]
    assert unplaced(network) == set()


def test_effective_dates_split_only_the_track_that_changes(network):
    network.send(sparql(OLD, NEW), effective_from="2027-01-01", effective_until="2027-01-31")
    days = ("2026-12-31", "2027-01-01", "2027-02-01")
    assert [values(network, AB, "IPP_MaxSpeed", "1", on=day) for day in days] == [["100"], ["80"], ["100"]]
    assert len(network.parts(*AB)) == 1


def test_the_managers_own_iris_lead_to_every_copy_of_a_part():
    network = Network(FILE)
    for old, new in ((500, 510), (510, 520)):
        draft = network.send(sparql(f":hill era:lengthOfTunnel {old}", f":hill era:lengthOfTunnel {new}"))
        assert errors(draft) == {}
    assert [values(network, SECTION, "ITU_Length", id, "Hill") for id in "12"] == [["520"], ["520"]]
    assert errors(network.send(sparql(":ab era:hasPart :up", ":hill era:isPartOf :down"))) == {}
    assert [track.identity() for track in network.parts(*SECTION)[0].parts] == [("2",)]


def test_a_new_track_joins_a_subset_that_no_update_may_change():
    network = Network(FILE)
    new = ':ab era:hasPart [ a era:RunningTrack ; era:trackId "3" ; era:trackDirection "30" ; era:belongsTo :main ]'
    assert errors(network.send(sparql(add=new))) == {}
    assert values(network, SECTION, "IPP_MaxSpeed", "3") == ["120"]
    refused = network.send(sparql(f":main {SPEED} 120", f":main {SPEED} 110"))
    assert "subset" in errors(refused)["update-impossible"]
