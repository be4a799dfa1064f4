"""The readiness report must predict all that Jena finds with ERA's shapes 3.1.7, and nothing else."""

import pytest

from bench.harness.era_shapes_3_1 import FOLDER
from bench.harness.jena import Jena, read_elements
from bench.harness.predictions import compare
from rinf_contracts.network import Entry, key_of
from tests.harness.builders.awkward_files import with_any_texts

pytestmark = [pytest.mark.long, pytest.mark.skipif(not FOLDER.is_dir(), reason="needs ERA's shapes")]


def faulty_elements():
    """Points and sections with any value in any parameter."""
    elements = []
    for seed in range(12):
        header, point, section = with_any_texts(seed)
        # Jena passes over the demand for an English name where there is no name at all.
        point.entries[:0] = [Entry(tag="UniqueOPID", value=f"XT{seed}"), Entry(tag="OPName", value="Halt")]
        section.entries.insert(0, Entry(tag="SOLOPStart", value=f"XT{seed}"))
        elements += (point, section)
    return [header, *sorted(elements, key=key_of)]


@pytest.mark.parametrize("by_class", [True, False])
def test_the_report_agrees_with_jena_on_any_values(by_class, tmp_path):
    result = compare(Jena.for_3_1(tmp_path, by_class=by_class), "XT", faulty_elements(), tmp_path)

    assert len({each.property for each in result.found}) > 150
    assert (result.missed, result.false) == (set(), set())


def test_the_report_agrees_with_jena_on_a_track_level_network(tmp_path):
    elements = read_elements(FOLDER.with_name("topology") / "era-graph-enriched.ttl")

    result = compare(Jena.for_3_1(tmp_path), "NO", elements, tmp_path)

    assert result.found
    assert (result.missed, result.false) == (set(), set())
