import io

import pytest

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.model import CONCEPTS
from rinf_contracts.events import SubmissionOptions
from rinf_contracts.network import Entry, same_content
from rinf_rdf import Context, RdfGraph, elements_of, triples_of
from rinf_rdf.terms import era
from rinf_rdf.values.concepts import Version, all_concepts, concepts_3_1
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from scripts.compare_code_lists import misread_concepts, read_labels
from tests.harness.builders.one_track import in_3_0, in_3_1, read_section, read_track, words
from tests.harness.builders.vocabulary_3_1 import FILE, PREFIXES
from tests.harness.in_memory.updates import Network, errors

ESC, RADIO = "CPE_SystemCompatibility", "CRG_RadioCompData"
ESC_280 = f"<{CONCEPTS}etcs-system-compatibilities/rinf/280>"
RADIO_113 = f"<{CONCEPTS}radio-system-compatibilities-data/rinf/113>"
REUSED = f"era:etcsSystemCompatibility {ESC_280} ; era:dataRadioCompatible {RADIO_113}"
OLDER, NEWER = (
    (["ESC-CH-01-L1LS"], ["RSC-CH-01-D"]),
    (["ESC-IT-24-RFI_B2_L2AV_AF_01"], ["RSC-ES-05.GENERAL-D"]),
)


def types_in(turtle):
    track = read_track(turtle)
    return words(track, ESC), words(track, RADIO)


@pytest.mark.parametrize(("version", "name"), [(Version.V3_0, "3.0"), (Version.V3_1, "3.1")])
def test_every_concept_that_era_lists_is_read_as_its_version_means_it(shared_data, version, name):
    labels = read_labels(shared_data.parent / "reference" / f"era-vocabulary-{name}")
    assert len(labels) > 600
    assert list(misread_concepts(version, labels)) == []


def test_the_comparison_finds_a_reused_number_and_a_missing_concept():
    labels = {ESC_280: {"ESC-CH-01-L1LS"}, ESC_280.replace("280", "999"): {"ESC-XX-01"}}
    reused, missing = misread_concepts(Version.V3_1, labels)
    assert "reads it as ESC-IT-24" in reused
    assert "is in no code list" in missing


def test_a_reused_number_means_what_the_files_vocabulary_says():
    assert (types_in(in_3_0(REUSED)), types_in(in_3_1(REUSED))) == (OLDER, NEWER)


def test_a_file_that_mixes_the_vocabularies_gets_no_code():
    assert types_in(in_3_1(REUSED) + ":section era:track :track .") == (["280 or it-24"], ["113 or 117"])


def test_a_swiss_file_in_3_1_is_not_taken_to_mean_an_italian_type():
    assert types_in(in_3_1(REUSED, country="CHE")) == (["280 or it-24"], ["113 or 117"])


def test_a_label_in_the_file_settles_the_doubt():
    label = f'{ESC_280} <http://www.w3.org/2004/02/skos/core#prefLabel> "ESC-CH-01-L1LS" .'
    assert types_in(in_3_1(REUSED, country="CHE") + label)[0] == OLDER[0]


def test_a_concept_in_doubt_is_reported_with_its_meanings():
    file = FILE + f":ab era:track :up . :up era:etcsSystemCompatibility {ESC_280} .".encode()
    findings = draft_dataset(io.BytesIO(file), PublishedState(), SubmissionOptions()).findings
    (group,) = (each for each in findings.groups() if each.rule == "concept-ambiguous")
    assert '"280" for ESC-CH-01-L1LS or "it-24" for ESC-IT-24' in group.message


def test_an_update_cannot_add_a_reused_concept_to_a_managers_node():
    update = f"{PREFIXES}INSERT DATA {{ :up era:etcsSystemCompatibility {ESC_280} }}"
    (message,) = errors(Network(FILE).send(update.encode())).values()
    assert "more than one meaning" in message


@pytest.mark.parametrize(
    ("name", "concept", "meaning"),
    [
        ("protectionLegacySystem", "train-protection-legacy-systems/rinf/12", "BACC"),
        ("protectionLegacySystem", "train-protection-legacy-systems/12", "KVB"),
        ("protectionLegacySystem", "other-protection-control-warning/56", "PZB 90"),
        ("protectionLegacySystem", "other-protection-control-warning/harmonised/scmt", "SCMT"),
        ("otherTrainProtection", "other-protection-control-warning/harmonised/scmt-rsc", "SCMT + RSC"),
        ("legacyRadioSystem", "legacy-radio-systems/10", "PKP radio system"),
        ("etcsSystemCompatibility", "etcs-system-compatibilities/280", "ESC-CH-01-L1LS"),
        ("etcsSystemCompatibility", "etcs-system-compatibilities/285", "ESC-LU-03-IG"),
        ("etcsSystemCompatibility", "etcs-system-compatibilities/289", "ESC-IT-24-RFI_B2_L2AV_AF_01"),
        ("dataRadioCompatible", "radio-system-compatibilities-data/113", "RSC-ES-05.GENERAL-D"),
        ("gaugingProfile", "gaugings/540", "GEC14"),
        ("standardCombinedTransportRollerUnits", "standard-combined-transport-roller-units/05", "B 45"),
    ],
)
def test_a_concept_of_a_later_version_has_that_versions_meaning(name, concept, meaning):
    assert words(read_track(in_3_1(f"era:{name} <{CONCEPTS}{concept}>")), name) == [meaning]


def test_an_unknown_number_of_a_renumbered_list_does_not_pass_for_the_older_code():
    concept = f"{CONCEPTS}train-protection-legacy-systems/11"
    track = read_track(in_3_1(f"era:protectionLegacySystem <{concept}>"))
    assert words(track, "CPO_LegacyTrainProtection") == [concept]


@pytest.mark.parametrize(("answer", "meaning"), [("true", "TSI compliant"), ("false", "not TSI compliant")])
def test_whether_rules_on_interference_comply_is_read_from_a_boolean(answer, meaning):
    assert words(read_track(in_3_1(f"era:tsiMagneticFields {answer}")), "CEI_TSIMagneticFields") == [meaning]


def test_every_code_keeps_its_meaning_in_both_exports():
    for name, codes in load_catalogue().code_lists.items():
        concepts = all_concepts()[name]
        for code in codes.codes:
            older = concepts.term(code.code)
            newer = concepts_3_1().get(older, older)
            read_back = concepts.meanings.get(newer, {}).get(Version.V3_1) or codes.get(concepts.text(newer))
            assert codes.get(concepts.text(older)).label == code.label, (name, code.code)
            assert concepts.term(read_back.code) == older, (name, code.code)


def test_an_export_reads_back_unchanged_beside_triples_of_3_1():
    values = [(ESC, "280"), (ESC, "it-24"), (ESC, "281 or it-25"), (RADIO, "160"), (RADIO, "117")]
    graph = RdfGraph()
    section = read_section(in_3_0("era:maximumPermittedSpeed 100"))
    section.parts[0].entries += [Entry(name, "Y", value) for name, value in values]
    graph.add_all(triples_of(section, Context("XT")))
    graph.add("<x:bridge>", era("netReference"), "<x:spot>")
    assert same_content([next(elements_of(graph))], [section])


def test_a_level_under_the_former_name_of_its_link_is_read_and_does_not_blur_the_version():
    track = read_track(in_3_1(f"era:etcs [ era:etcsLevel <{CONCEPTS}etcs-levels/30> ; {REUSED} ]"))
    assert (words(track, "CPE_Level"), words(track, ESC)) == (["2"], NEWER[0])
