import pytest

from rinf_contracts.network import Kind
from tests.harness.in_memory.merging import MergingNetwork
from tests.unit.services.validation.updates.standing.releases import on, speed


@pytest.mark.long
def test_speeds_and_a_split_survive_the_new_dates_of_real_releases(dutch_releases):
    first, *later = (path.read_bytes() for path in dutch_releases[4:9])
    network = MergingNetwork(first)
    split, *sections = [key.identity for key in network.elements if key.kind is Kind.SECTION][:31]
    network.update(
        *(speed(33, each, track=network.parts(*each)[0].parts[0].identity()[0]) for each in sections)
    )
    network.update(on(split, "split", at="NLNEW", distance_km=0.1, content={"name": "New"}))

    for file in later:
        decided = network.submit(file, keep_updates=True)
        kept = [each.value for each in decided.values if each.outcome == "kept" and each.value.parameter]
        assert {each.conflict[:22] for each in decided.values if each.outcome != "kept"} <= {
            "The file no longer has"
        }
        for value in kept:
            [section] = network.parts(*value.identity)
            [track] = [each for each in section.parts if f"track {each.identity()[0].strip()}" == value.part]
            assert [int(each.value) for each in track.entries if each.name == "IPP_MaxSpeed"] == [33]
        assert network.submit(file, keep_updates=True).status == "unchanged"
    assert len(kept) >= 25
    assert network.parts(split[0], split[1], "NLNEW")[0].valid_until == "2023-12-31"
