"""Updates of the track-level network in JSON, sheets and XML."""

import io
import json

import pytest

from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.topology.references import references_of
from rinf_query.tables.submissions.standing_findings import WHOLE_NETWORK_RULES
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.rules.track_level.checker import WAY_RULES
from rinf_validation.updates.decision import UpdateContext, draft_update
from tests.harness.builders.track_sample import AB, BC, TrackSample, along, at, element, relation
from tests.harness.in_memory.updates import Network, errors

BASE = "https://manager.example/id/"
CLOSE = {"op": "set", "net_relation": "c-stub", "parameter": "navigability", "value": "none"}


@pytest.fixture
def network():
    return Network(TrackSample().file())


def stored(network, kind, id):
    return load_parts(network.elements.get(ElementKey(kind, (id,))))


def navigabilities(network, id="c-stub"):
    parts = stored(network, Kind.NET_RELATION, id)
    return [(part.valid_from, part.value("Navigability")) for part in parts]


def found(draft):
    return sorted(
        (group.severity, group.rule, each.element)
        for group in draft.findings.groups()
        for each in group.occurrences
    )


def test_a_field_is_set_for_a_period_and_the_update_is_reverted(network):
    draft = network.update(CLOSE, effective_from="2991-03-01", effective_until="2991-03-31")
    assert navigabilities(network) == [(None, "Both"), ("2991-03-01", "None"), ("2991-04-01", "Both")]
    network.update({"op": "set", "net_relation": "c-stub", "parameter": "name", "value": "Stub"})

    assert not errors(network.revert(draft))
    assert navigabilities(network) == [(None, "Both")]
    assert stored(network, Kind.NET_RELATION, "c-stub")[0].value("Name") == "Stub"


def test_a_value_that_means_the_same_changes_nothing(network):
    same = [
        {"op": "set", "linear_element": "ab", "parameter": "length_m", "value": "3800,0"},
        {"op": "set", "net_relation": "a-ab", "parameter": "at_origin_of_a", "value": "false"},
        {"op": "set", "net_relation": "a-ab", "parameter": "navigability", "value": "both"},
    ]
    assert network.update(*same).revisions == []


def test_fields_are_added_and_removed_and_a_signal_has_parameters(network):
    draft = network.update(
        {"op": "add", "special_area": "quiet", "parameter": "types", "value": "NonStoppingArea"},
        {"op": "remove", "special_area": "quiet", "parameter": "types", "value": "RadioHole"},
        {"op": "remove", "switch": "w1", "parameter": "name"},
        {"op": "set", "signal": "s9", "parameter": "name", "value": "S10"},
        {"op": "set", "point": "XTA", "parameter": "manager", "value": "0098"},
    )
    assert found(draft) == []
    assert stored(network, Kind.SPECIAL_AREA, "quiet")[0].value("AreaType") == "NonStoppingArea"
    assert stored(network, Kind.SWITCH, "w1")[0].value("Name") is None
    assert stored(network, Kind.SIGNAL, "s9")[0].value("SIG_Name") == "S10"
    assert network.parts("XTA")[0].value("IMCode") == "0098"


@pytest.mark.parametrize("name", ["1.1.1.1.2.5", "IPP_MaxSpeed"])
def test_a_track_in_a_point_takes_a_parameter_of_a_sections_track(network, name):
    change = {"op": "set", "point": "XTB", "track": "2", "parameter": name}
    assert not errors(network.update({**change, "value": 40}))
    assert [(each.id, each.value) for each in network.parts("XTB")[0].parts[1].entries if each.id] == [
        ("1.1.1.1.2.5", "40")
    ]
    assert list(errors(network.update({**change, "value": 4000}))) == ["value-out-of-range"]


def test_a_linear_element_is_split_in_one_update(network):
    draft = network.update(
        {"op": "withdraw", "linear_element": "bc"},
        {"op": "add", "linear_element": "b1", "content": element("b1", 4600, 6000)},
        {"op": "add", "linear_element": "b2", "content": element("b2", 6000, 8400)},
        {"op": "add", "net_relation": "b1-b2", "content": relation("b1", "b2")},
        {"op": "set", "net_relation": "main-bc", "parameter": "element_b", "value": "b1"},
        {"op": "set", "net_relation": "loop-bc", "parameter": "element_b", "value": "b1"},
        {"op": "replace", "net_relation": "bc-c", "content": relation("b2", "c", id="bc-c")},
        {"op": "set", "section": BC, "track": "1", "references": along("b1", "b2")},
        {"op": "set", "special_area": "quiet", "references": []},
    )
    assert found(draft) == []
    assert (network.counts.linear_elements, network.counts.net_relations) == (8, 10)
    assert references_of(network.parts(*BC.values())[0].parts[0])[0].elements == ("b1", "b2")


def test_withdrawing_a_linear_element_is_rejected_with_all_that_lies_on_it(network):
    assert found(network.update({"op": "withdraw", "linear_element": "stub"})) == [
        ("error", "reference-dangling", "net relation c-stub"),
        ("error", "reference-dangling", "operational point XTC, siding 9"),
        ("error", "reference-dangling", "signal s9"),
    ]


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        (
            {"op": "set", "linear_element": "ab", "parameter": "length_m", "value": 2900},
            "reference-offset-outside",
        ),
        (
            {"op": "withdraw", "linear_element": "a", "effective_from": "2991-01-01"},
            "reference-outside-validity",
        ),
        (
            {"op": "set_validity", "kilometre_post": "km2", "valid_until": "2990-12-31"},
            "reference-outside-validity",
        ),
        ({"op": "withdraw", "positioning_system": "line"}, "reference-dangling"),
        ({"op": "withdraw", "net_relation": "loop-bc"}, "reference-sequence-broken"),
        ({"op": "set", "switch": "w1", "references": at("none", 0)}, "reference-dangling"),
        (
            {"op": "add", "net_relation": "x", "content": relation("a", "ab", "None", id="x")},
            "relation-contradictory",
        ),
        ({**CLOSE, "value": "closed"}, "topology-field-unreadable"),
        ({"op": "remove", "net_relation": "c-stub", "parameter": "navigability"}, "topology-field-missing"),
        ({**CLOSE, "parameter": "navigable"}, "update-target-unknown"),
        ({**CLOSE, "net_relation": "none"}, "update-target-unknown"),
        ({**CLOSE, "old_value": "AB"}, "update-target-unknown"),
        ({**CLOSE, "op": "add"}, "update-impossible"),
        ({**CLOSE, "parameter": "id"}, "update-impossible"),
        ({**CLOSE, "track": "1"}, "update-impossible"),
        ({"op": "not_applicable", "switch": "w1", "parameter": "name"}, "update-impossible"),
        ({"op": "add", "switch": "w1", "content": {}}, "update-impossible"),
        ({"op": "set", "linear_element": "a", "references": []}, "update-impossible"),
        ({"op": "set", "switch": "w1", "references": [{"type": "spot"}]}, "update-impossible"),
        ({"op": "set", "switch": "w1", "references": at("a\x00", 1)}, "update-impossible"),
    ],
)
def test_an_update_that_spoils_the_network_or_makes_no_sense_is_rejected(network, change, rule):
    before = dict(network.elements)
    assert list(errors(network.update(change))) == [rule]
    assert network.elements == before


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        ({**CLOSE, "switch": "w1"}, "exactly one"),
        ({**CLOSE, "point": "XTA"}, "exactly one"),
        ({"op": "set", "switch": "w1", "parameter": "references", "value": at("a", 1)}, '"references": '),
        ({"op": "add", "switch": "w1", "references": []}, "needs parameter"),
    ],
)
def test_a_change_in_the_wrong_form_is_told_the_right_one(network, change, advice):
    with pytest.raises(UnreadableError, match=advice):
        network.update(change)


def test_a_revert_cannot_take_away_what_a_later_update_rests_on(network):
    added = network.update({"op": "add", "linear_element": "new", "content": element("new", 8900, 9000)})
    network.update({"op": "add", "net_relation": "stub-new", "content": relation("stub", "new")})
    assert list(errors(network.revert(added))) == ["reference-dangling"]


def test_a_fault_that_stood_before_blocks_nothing_and_still_stands():
    sample = TrackSample()
    sample.change("w1", references=at("none", 0))
    draft = Network(sample.file()).update({"op": "set", "switch": "w1", "parameter": "name", "value": "2"})
    assert found(draft) == []
    assert draft.standing.identities == [("switch", "w1")]
    assert [group.rule for group in draft.standing.groups] == ["reference-dangling"]


def test_ways_are_checked_again_only_if_the_update_may_change_them(network):
    closed = network.update(CLOSE)
    assert found(closed) == [("warning", "track-unreachable", "operational point XTC, siding 9")]
    renamed = network.update({"op": "set", "point": "XTC", "parameter": "OPName", "value": "Sea"})
    assert renamed.standing.network_rules == ()
    opened = network.update({**CLOSE, "value": "Both"})
    assert "track-unreachable" in opened.standing.network_rules
    assert ("XTC",) in opened.standing.identities
    assert opened.standing.groups == []


def test_a_stale_update_conflicts_only_in_the_same_field(network):
    base = dict(network.elements)
    network.update(CLOSE)

    def sent(change):
        update = read_update(io.BytesIO(json.dumps({"changes": [change], "base_version": 1}).encode()))
        return list(
            errors(draft_update(update, UpdateContext(network.counts, network.elements, at_base=base)))
        )

    assert sent({**CLOSE, "value": "AB"}) == ["update-stale"]
    assert sent({**CLOSE, "parameter": "name"}) == []


def test_the_last_segment_stands_for_an_iri_where_only_one_has_it():
    network = Network(TrackSample().with_iris(BASE).file())
    draft = network.update(
        {"op": "set", "switch": "w1", "references": at("loop", 5)},
        {"op": "replace", "net_relation": "c-stub", "content": relation("c", "stub", "AB")},
        {"op": "add", "switch": "https://other.example/w1", "content": {}},
    )
    assert found(draft) == []
    assert references_of(stored(network, Kind.SWITCH, f"{BASE}w1")[0])[0].element == f"{BASE}loop"
    assert stored(network, Kind.NET_RELATION, f"{BASE}c-stub")[0].value("ElementA") == f"{BASE}c"
    assert (
        f"{BASE}w1" in errors(network.update({"op": "withdraw", "switch": "w1"}))["update-target-ambiguous"]
    )
    assert list(errors(network.update({"op": "add", "bridge": f"{BASE}ab", "content": {}}))) == [
        "identity-iri-shared"
    ]


def test_the_query_service_keeps_the_findings_about_ways_until_they_are_checked_again():
    assert set(WAY_RULES) <= set(WHOLE_NETWORK_RULES)


def test_advice_is_in_the_terms_of_the_update(network):
    draft = network.update({"op": "add", "point": "XTD", "content": {"name": "Halt"}})
    assert any(group.message.endswith('Add "taf_tap_code".') for group in draft.findings.groups())


def test_a_sheet_names_an_element_in_its_column_and_beside_a_point_that_column_holds_notes(network):
    rows = [
        "point;net_relation;signal;bridge;parameter;value;Kilometre",
        ";a-ab;;;navigability;AB;",
        ";;s9;;name;S11;",
        "XTA;;;Iron bridge;OPName;Central;0.1",
    ]
    assert not errors(network.send("\n".join(rows).encode()))
    assert navigabilities(network, "a-ab") == [(None, "AB")]
    assert stored(network, Kind.SIGNAL, "s9")[0].value("SIG_Name") == "S11"
    assert network.parts("XTA")[0].value("OPName") == "Central"


def test_a_section_that_is_replaced_in_xml_keeps_the_references_of_its_tracks(network):
    fragment = """<SectionOfLine Action="replace">
        <SOLLineIdentification Value="1"/><SOLOPStart Value="XTA"/><SOLOPEnd Value="XTB"/>
        <SOLTrack><SOLTrackIdentification Value="1"/></SOLTrack><SOLTrack><SOLTrackIdentification Value="2"/></SOLTrack>
    </SectionOfLine>"""
    assert not errors(network.send(fragment.encode()))
    assert [len(references_of(track)) for track in network.parts(*AB.values())[0].parts] == [1, 0]
