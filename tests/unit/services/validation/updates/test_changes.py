import pytest

from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, parameter, point, section, track

AB, BC, CD = (("0010", a, b) for a, b in ("AB", "BC", "CD"))
SUPPLY = [parameter("ECS_SystemType", "10", set="ocl"), parameter("ECS_VoltFreq", "AC10", set="ocl")]
SECOND_SUPPLY = [parameter("ECS_SystemType", "10", set="dc"), parameter("ECS_VoltFreq", "DC40", set="dc")]
CATEGORIES = [parameter("IPP_LineCat", "40"), parameter("IPP_LineCat", "100")]
STATION = '<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="01"/></OPTrack>'


@pytest.fixture
def network():
    points = [
        point(id, at=(50 + n * 0.085, 14), km=n * 10, line="0010", inside=STATION)
        for n, id in enumerate("ABCD")
    ]
    return Network(
        dataset(
            *points,
            section("A", "B", track("1", *SUPPLY, *CATEGORIES), line="0010"),
            section("B", "C", track("1", *SUPPLY, *SECOND_SUPPLY), track("1 a/b", speed="fast"), line="0010"),
            section("C", "D", line="0010", valid=("2020-01-01", "2030-12-31")),
        )
    )


def on(identity, op="set", **rest):
    return {"op": op, "section": dict(zip(("line", "start", "end"), identity, strict=True)), **rest}


def speed(identity, value, **rest):
    return on(identity, **{"track": "1", "parameter": "1.1.1.1.2.5", "value": value, **rest})


def values(network, identity, name="IPP_MaxSpeed", track="1", **when):
    return [entry.given or entry.applies for entry in network.entries(identity, name, inside=[track], **when)]


def test_setting_a_value_changes_one_element_and_the_same_again_changes_nothing(network):
    assert [revision.key.identity for revision in network.update(speed(AB, 80)).revisions] == [AB]
    assert values(network, AB) == ["80"]
    assert network.update(speed(AB, "080")).revisions == []


@pytest.mark.parametrize("value", ["DC30", "DC 3kV", "dc 3 kv"])
def test_a_code_or_its_label_is_set_within_the_entrys_set(network, value):
    network.update(on(AB, parameter="energySupplySystem", value=value))
    assert [(e.value, e.set) for e in network.entries(AB, "ECS_VoltFreq", inside=["1"])] == [("DC30", "ocl")]


def test_a_new_entry_joins_the_set_of_its_group(network):
    network.update(on(AB, parameter="ECS_MaxTrainCurrent", value=800))
    assert network.entries(AB, "ECS_MaxTrainCurrent", inside=["1"])[0].set == "ocl"


def test_an_ambiguous_target_lists_the_choices(network):
    supply = on(BC, track="1", parameter="ECS_VoltFreq", value="DC30")
    assert "'ocl'" in errors(network.update(supply))["update-target-ambiguous"]
    assert (
        "track 1 a/b"
        in errors(network.update(on(BC, parameter="IPP_MaxSpeed", value=1)))["update-target-ambiguous"]
    )
    network.update({**supply, "set": "dc"})
    assert sorted(values(network, BC, "ECS_VoltFreq")) == ["AC10", "DC30"]


@pytest.mark.parametrize(
    ("change", "left"),
    [
        ({"op": "add", "value": "50"}, ["100", "40", "50"]),
        ({"op": "remove", "value": "40"}, ["100"]),
        ({"op": "remove"}, []),
        ({"op": "set", "old_value": "40", "value": "50"}, ["100", "50"]),
        ({"op": "set", "value": ["50"]}, ["50"]),
        ({"op": "not_applicable"}, ["N"]),
        ({"op": "not_yet_available"}, ["NYA"]),
    ],
)
def test_each_operation_on_a_repeating_parameter(network, change, left):
    assert not errors(network.update(on(AB, parameter="IPP_LineCat", **change)))
    assert sorted(values(network, AB, "IPP_LineCat")) == left


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        (speed(BC, "quick"), "value-format"),
        (speed(BC, 900), "value-out-of-range"),
        (speed(BC, ""), "update-impossible"),
        (on(AB, parameter="ECS_VoltFreq", value="DC 4kV"), "value-not-in-code-list"),
        (on(AB, parameter="IPP_MaxSped", value=1), "update-target-unknown"),
        (on(AB, parameter="SOLOPEnd", value="C"), "update-impossible"),
        (speed(BC, 80, track="9"), "update-target-unknown"),
        (speed(CD, 80, effective_from="2031-01-01"), "update-impossible"),
        ({"op": "set", "point": "Z", "parameter": "OPName", "value": "Z"}, "update-target-unknown"),
        ({"op": "withdraw", "point": "D"}, "update-point-needed"),
        ({"op": "withdraw", "point": "D", "effective_from": "2030-01-01"}, "update-point-needed"),
        (on(("9", "A", "Z"), "add", content={"length_km": 1}), "section-end-unknown"),
        (on(CD, "set_validity", valid_until="2010-01-01"), "validity-reversed"),
    ],
)
def test_one_bad_change_rejects_the_whole_update(network, change, rule):
    assert list(errors(network.update(speed(AB, 80), change))) == [rule]
    assert values(network, AB) == ["100"]


def test_an_old_fault_beside_the_change_blocks_nothing_and_is_not_reported_again(network):
    draft = network.update(speed(BC, 80))
    assert draft.findings.groups() == []
    assert "value-format" in [group.rule for group in draft.standing.groups]


def test_moving_a_point_checks_its_sections(network):
    draft = network.update({"op": "set", "point": "D", "parameter": "1.2.0.0.0.5", "value": "51,5 14"})
    assert [each.identity for group in draft.findings.groups() for each in group.occurrences] == [CD]


def test_ids_that_lost_their_zeros_or_their_letter_case_are_found(network):
    network.update(
        speed(("10", "a", "b "), 80),
        {"op": "set", "point": "A", "track": 1, "parameter": "ITP_NomGauge", "value": "1435"},
    )
    assert values(network, AB) == ["80"]
    assert values(network, ("A",), "ITP_NomGauge", "01") == ["30"]


def test_a_stretch_is_every_track_between_two_points(network):
    network.update(
        {
            "op": "set",
            "stretch": {"line": "0010", "start": "C", "end": "A"},
            "parameter": "IPP_MaxSpeed",
            "value": 60,
        }
    )
    found = [
        values(network, AB),
        values(network, BC),
        values(network, BC, track="1 a/b"),
        values(network, CD),
    ]
    assert found == [["60"], ["60"], ["60"], ["100"]]


def test_parts_are_added_replaced_and_withdrawn_and_the_counts_follow(network):
    platform = {"point": "A", "track": "01", "platform": "P"}
    assert not errors(
        network.update(
            {"op": "add", **platform, "content": {"manager": "0099", "parameters": {"IPL_Length": 100}}},
            {"op": "replace", **platform, "content": {"manager": "0099", "parameters": {"IPL_Length": 220}}},
            {
                "op": "add",
                "point": "A",
                "siding": "S",
                "content": {"manager": "0099", "tunnels": [{"id": "T"}]},
            },
            on(AB, "add", signal="L1", content={}),
            on(BC, "withdraw", track="1 a/b"),
            {"op": "withdraw", "point": "D"},
            on(CD, "withdraw"),
        )
    )
    counts = network.counts
    assert (counts.operational_points, counts.section_tracks, counts.platforms, counts.tunnels) == (
        3,
        2,
        1,
        1,
    )
    assert network.entries(("A",), "IPL_Length", inside=["01", "P"])[0].value == "220"
    assert network.parts(*AB)[0].parts[0].parts[0].identity() == ("L1",)


def test_a_temporary_value_holds_on_its_days_only(network):
    draft = network.update(speed(CD, 60), effective_from="2027-03-01", effective_until="2027-03-31")
    days = ("2027-02-28", "2027-03-01", "2027-03-31", "2027-04-01")
    assert [values(network, CD, on=day) for day in days] == [["100"], ["60"], ["60"], ["100"]]
    assert draft.findings.groups() == []

    network.update(speed(CD, 100), effective_from="2027-03-01")
    assert len(network.parts(*CD)[0].parts) == 1


def test_a_local_rule_for_a_period_splits_its_point(network):
    network.update(
        {"op": "set", "point": "A", "parameter": "1.2.3.1", "value": True}, effective_from="2027-01-01"
    )
    assert [[inner.kind for inner in part.parts] for part in network.parts("A")] == [
        ["point_track"],
        ["point_track", "point_rules"],
    ]


def test_a_revert_keeps_what_later_updates_changed(network):
    restriction = network.update(speed(AB, 60), effective_from="2027-03-01", effective_until="2027-03-31")
    network.update(on(AB, parameter="ECS_VoltFreq", value="DC30"))
    assert not errors(network.revert(restriction))
    assert len(network.parts(*AB)[0].parts) == 1
    assert (values(network, AB, on="2027-03-05"), values(network, AB, "ECS_VoltFreq")) == (["100"], ["DC30"])


def test_a_revert_is_refused_where_the_value_changed_again(network):
    first = network.update(speed(AB, 60))
    network.update(speed(AB, 70))
    assert "1.1.1.1.2.5 has changed again" in errors(network.revert(first))["update-impossible"]


def test_a_revert_may_restore_a_faulty_value(network):
    network.revert(network.update(speed(BC, 80, track="1 a/b")))
    assert values(network, BC, track="1 a/b") == ["fast"]


def test_a_whole_element_replaces_and_a_partial_one_merges(network):
    network.send(dataset(section("B", "C", track("1", speed=70), line="0010")))
    assert len(network.parts(*BC)[0].parts) == 1
    network.send(
        b'<SectionOfLine><SOLLineIdentification Value="0010"/><SOLOPStart Value="A"/><SOLOPEnd Value="B"/><SOLTrack>'
        b'<SOLTrackIdentification Value="1"/>'
        + parameter("ECS_VoltFreq", "DC30").encode()
        + b"</SOLTrack></SectionOfLine>"
    )
    assert [(e.value, e.set) for e in network.entries(AB, "ECS_VoltFreq", inside=["1"])] == [("DC30", "ocl")]
    assert values(network, AB) == ["100"]
