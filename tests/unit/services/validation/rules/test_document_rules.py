"""References, and what validation says of them, without servers."""

import io
import json

import pytest

from rinf_contracts.documents import document_key
from rinf_contracts.events import SubmissionOptions
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, parameter, railway_line, section, track

POINTS = railway_line("XTA", "XTB")[:2]
AB = {"line": "1", "start": "XTA", "end": "XTB"}


def found(documents, *references, id="IPP_StructureCheckDocRef"):
    file = dataset(
        *POINTS,
        section("XTA", "XTB", *(track(n, *(parameter(id, each) for each in references)) for n in "12")),
    )
    published = None if documents is None else PublishedState(documents=documents)
    draft = draft_dataset(io.BytesIO(file), published, SubmissionOptions())
    return [
        (group.rule, group.count) for group in draft.findings.groups() if group.rule.startswith("document")
    ]


@pytest.mark.parametrize(
    "reference",
    [
        " Brzdy  Č.PDF ",
        "brzdy c\u030c.pdf;",
        "C:\\rinf\\brzdy č.pdf",
        "docs/brzdy č.pdf",
        "https://example.org/a/Brzdy%20%C4%8D%00.pdf?download=1#page=2",
    ],
)
def test_what_stands_around_a_file_name_does_not_count(reference):
    assert document_key(reference) == "brzdy č.pdf"


@pytest.mark.parametrize(
    "pair",
    [
        ("Order 1/2020", "Order 2/2020"),
        ("https://example.org/get.php?id=1", "https://example.org/get.php?id=2"),
    ],
)
def test_titles_and_queries_that_differ_stay_apart(pair):
    assert document_key(pair[0]) != document_key(pair[1])


def test_each_missing_document_is_one_group():
    assert found({}, "a.pdf", "b.pdf") == [("document-missing", 2)] * 2


def test_only_official_languages_count_and_only_for_the_five_parameters():
    assert found({"a.pdf": ["en", "no"]}, "A.pdf") == [("document-lacks-languages", 2)]
    assert found({"a.pdf": ["en", "sv"]}, "A.pdf") == []
    assert found({"a.pdf": ["no"]}, "A.pdf", id="ILL_GaugeCheckDocRef") == []


def test_a_translation_may_have_a_reference_of_its_own():
    assert found({"a.pdf": ["en"], "b.pdf": ["cs"]}, "a.pdf", "b.pdf") == []


def test_without_a_store_the_rules_are_skipped():
    assert found(None, "a.pdf") == []


@pytest.mark.parametrize(
    ("length", "rule"), [(-4, "section-length-not-positive"), (10_000, "section-length-in-metres")]
)
def test_an_impossible_length_is_one_finding_and_still_rejects_an_update(length, rule):
    file = dataset(*POINTS, section("XTA", "XTB", length=length))
    groups = draft_dataset(io.BytesIO(file), None, SubmissionOptions()).findings.groups()
    change = {"op": "set", "section": AB, "parameter": "1.1.0.0.0.5", "value": length}
    draft = Network(dataset(*railway_line("XTA", "XTB"))).send(json.dumps({"changes": [change]}).encode())

    assert [(group.rule, group.severity) for group in groups] == [(rule, "warning")]
    assert [(group.rule, group.severity) for group in draft.findings.groups()] == [(rule, "error")]


def test_a_position_off_the_globe_still_rejects_an_update():
    network = Network(dataset(*railway_line("XTA", "XTB")))

    draft = network.send(dataset(POINTS[0].replace('Latitude="50.0"', 'Latitude="500"')))

    assert list(errors(draft)) == ["position-out-of-range"]
