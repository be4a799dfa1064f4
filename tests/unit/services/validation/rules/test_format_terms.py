import io
import json
import re

import pytest
from pyoxigraph import RdfFormat, parse, serialize

from rinf_contracts.catalogue import load_catalogue
from rinf_validation.formats import rdf_lines
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.rules.findings import RULES
from rinf_validation.rules.format_terms import in_terms_of
from rinf_validation.rules.runner import RuleRunner

TURTLE = """PREFIX era: <http://data.europa.eu/949/>
PREFIX : <https://rail.example/>

:a a era:OperationalPoint ; era:uopid "XTA" ;
  era:opName "Aal" .
:b a era:OperationalPoint ; era:uopid "XTB" .

:ab a era:SectionOfLine ; era:opStart :a ; era:opEnd :b ; era:nationalLine "1" ;
  era:hasPart :track .
:track a era:RunningTrack ;
  era:trackId "1" ;
  era:maximumPermittedSpeed "fast" ;
  :colour "grey" ;
  era:contactLineSystem :wire .
:wire a era:ContactLineSystem ;
  era:maxTrainCurrent "much" .
:track era:maximumAltitude "high" .
"""
XML_TERMS = re.compile(r"<[A-Z]\w+|IsApplicable|ValidityDate|\bSet\b|NationalIdentNum|\b(?:SOL|OP)[A-Z]\w+")


def groups(text):
    runner = RuleRunner()
    for located in read_dataset(io.BytesIO(text.encode())):
        runner.add_element(located)
    return runner.finish(()).groups()


def lines_by_value(text):
    return {each.value: each.line for group in groups(text) for each in group.occurrences}


def missing(text):
    found = (group for group in groups(text) if group.rule == "field-missing")
    return {group.occurrences[0].parameter: group for group in found}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_finding_on_turtle_gives_the_line_of_its_triple(line_end):
    lines = lines_by_value(TURTLE.replace("\n", line_end))
    assert [lines[value] for value in ("fast", '"grey"', "much", "high")] == [12, 13, 16, 17]


def test_a_finding_on_what_a_part_lacks_gives_the_parts_first_line():
    assert [each.line for each in missing(TURTLE)["1.2.0.0.0.5"].occurrences] == [4, 6]


@pytest.mark.parametrize("syntax", [RdfFormat.N_TRIPLES, RdfFormat.RDF_XML])
def test_other_syntaxes_give_the_line_too(syntax):
    text = serialize(parse(TURTLE, RdfFormat.TURTLE), format=syntax).decode()
    assert "fast" in text.split("\n")[lines_by_value(text)["fast"] - 1]


def test_json_ld_gives_the_line_of_the_node():
    compact = serialize(parse(TURTLE, RdfFormat.TURTLE), format=RdfFormat.JSON_LD)
    text = json.dumps(json.loads(compact), indent=1)
    lines = text.split("\n")[lines_by_value(text)["much"] - 1 :]
    assert "https://rail.example/wire" in lines[0]
    assert "ContactLineSystem" in "".join(lines[:5])


def test_advice_names_what_the_format_calls_a_field():
    as_json = json.dumps({"operational_points": [{"id": "XTA"}]})
    as_xml = '<RINFData><OperationalPoint><UniqueOPID Value="XTA"/></OperationalPoint></RINFData>'
    advice = [missing(text)["1.2.0.0.0.5"].message.rpartition(". ")[2] for text in (TURTLE, as_json, as_xml)]
    assert advice == [
        "Add era:netReference with a geo:hasGeometry.",
        'Add "position".',
        "Add <OPGeographicLocation>.",
    ]


@pytest.mark.parametrize("format", ["json", "rdf", "other"])
def test_no_rule_speaks_of_xml_to_another_format(format):
    tags = [each.xml_ids[0] for each in load_catalogue().parameters if each.is_field and each.xml_ids]
    messages = [rule.message for rule in RULES.values()]
    messages += [text for tag in tags for text in (f"Add <{tag}>.", f"Each needs a {tag} with a value.")]
    worded = (in_terms_of(format, message) for message in messages)
    assert [text for text in worded if XML_TERMS.search(text) or "era:None" in text] == []


def test_lines_are_given_up_where_counting_them_would_take_too_long(monkeypatch):
    monkeypatch.setattr(rdf_lines, "_MAX_SCANNED_BYTES", 100_000)
    long_text = ':a :says """' + "line\n" * 1000 + '""" .\n:track era:maximumAltitude'
    lines = lines_by_value(TURTLE.replace(":track era:maximumAltitude", long_text))
    assert (lines["fast"], lines["high"]) == (12, 10)  # The part's first line stands in.
