"""A clean network has no finding, and one planted fault gives one finding: its rule's, on its line."""

from io import BytesIO

import pytest

from rinf_cli.sample import generate
from rinf_contracts.events import SubmissionOptions
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from rinf_validation.rules.findings import RULES
from tests.harness.builders.sample_network import CLEAN, JsonSample, XmlSample
from tests.unit.services.validation.rules.planted_faults import DOCUMENTS, MAY_BRING
from tests.unit.services.validation.rules.planted_track_faults import FAULTS

NOT_PLANTED = {
    "mass-withdrawal": "It needs a published version, so it has a test of its own below.",
    "member-state-other": "It needs the dataset's country, so it is tested with the guards.",
    **dict.fromkeys(
        ("file-stale", "base-version-unknown", "file-undoes-updates", "standing-value-unknown"),
        "It needs a dataset's history, so it is tested with the standing updates.",
    ),
    **dict.fromkeys(("file-wrong-kind", "file-kind-doubtful"), "It is tested with the kinds of file."),
    "release-late": "It needs a published version, so it is tested with the guards.",
    "not-processed": "It reports a failure of the register, which no file should be able to cause.",
    "concept-ambiguous": "Only RDF can cause it, so it is tested with the RDF reader.",
    **dict.fromkeys(
        ("railml-assumed", "railml-not-taken", "railml-partly-taken"), "It is tested with the railML reader."
    ),
}
SEEDS = (1, pytest.param(2, marks=pytest.mark.long))


def drafted(file, elements=None):
    return draft_dataset(
        BytesIO(file), PublishedState(elements or {}, documents=DOCUMENTS), SubmissionOptions()
    )


def found(file):
    groups = drafted(file).findings.groups()
    return sorted((group.rule, occurrence.line) for group in groups for occurrence in group.occurrences)


@pytest.mark.parametrize("seed", SEEDS)
def test_neighbouring_sample_countries_have_no_finding(seed):
    assert [found(country.xml()) for country in generate(size=160, seed=seed, countries=4)] == [[]] * 4


def test_the_network_that_faults_are_planted_in_has_no_finding_in_either_format():
    assert found(CLEAN) == found(JsonSample(1).written(None)[0]) == []


def test_every_rule_has_a_planted_fault():
    of_files = {
        rule for rule in RULES if not rule.startswith("update-")
    }  # No full file can break the others.
    assert of_files == {*FAULTS, *NOT_PLANTED}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("rule", FAULTS)
def test_a_planted_fault_is_found_once_and_where_it_lies(rule, seed):
    open_sample, plant = FAULTS[rule]
    sample = open_sample(f"{rule} {seed}")
    file, line = sample.written(plant(sample))

    assert [each for each in found(file) if each[0] not in MAY_BRING.get(rule, ())] == [(rule, line)]


def test_a_file_that_lost_its_sections_is_a_mass_withdrawal_of_exactly_those():
    published = {revision.key: revision.after for revision in drafted(CLEAN).revisions}
    sample = XmlSample(1)
    sections = sample.root.findall("SectionOfLine")
    for section in sections:
        sample.root.remove(section)

    groups = drafted(sample.written(sample.root)[0], published).findings.groups()

    errors = [(group.rule, group.count) for group in groups if group.severity == "error"]
    assert errors == [("mass-withdrawal", len(sections))]
