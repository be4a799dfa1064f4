import json
from dataclasses import replace
from io import BytesIO

import pytest

from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.successions import Succession
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.rules.topology.other_datasets import OtherDatasets
from rinf_validation.updates.decision import UpdateContext, draft_update
from rinf_validation.updates.structure.editor import StructureContext
from tests.harness.in_memory.structure import applied, join, refusal, rename, rename_line
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, parameter, point, railway_line, section, track

AC = ("1", "A", "C")
RENAMED = Succession(how="renamed", predecessor=("7", "A", "B"), successor=("8", "A", "B"), length_m=10_000)
A, B, C = railway_line(*"ABC")[:3]


def station(inside):
    rails = f'<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="1"/>{inside}</OPTrack>'
    return point("B", km=10, at=(50.085, 14), inside=rails)


PLATFORM = '<OPTrackPlatform><OPTrackPlatformIdentification Value="P"/></OPTrackPlatform>'
NARROW = parameter("ITP_NomGauge", "10", tag="OPTrackParameter")
STANDARD = track("1", parameter("ITP_NomGauge", "30"))


def test_sections_with_the_same_values_become_one_of_their_summed_length():
    sections = section("A", "B", length="10,1"), section("B", "C", track(speed="0100"), length=9.8)
    network = Network(dataset(A, station(""), C, *sections))
    applied(network, join())
    assert network.parts(*AC)[0].value("SOLLength") == "19.9"
    assert len(network.elements) == 4


@pytest.mark.parametrize(
    ("elements", "cause"),
    [
        ([B, section("B", "C", track(speed=80))], "Maximum permitted speed, track 1: 100 against 80 km/h"),
        ([B, section("B", "C", STANDARD)], "Nominal track gauge, track 1: missing against"),
        ([B, section("B", "C", track("1"), track("2"))], "only one of them has a track 2"),
        ([B, section("B", "C", track(valid=("2020-01-01",)))], "has a track 1 on some days"),
        ([B, section("B", "C", nature="20")], "Nature"),
        ([B, section("B", "C"), section("B", "C", line="2")], "Another line meets at B"),
        ([B, section("B", "C", line="2")], "Another line meets at B"),
        ([B], "exactly two sections"),
        ([B, section("B", "A")], "would be a loop"),
        ([station(PLATFORM), section("B", "C")], "platform P"),
    ],
)
def test_a_join_that_would_lose_something_is_refused_with_the_cause(elements, cause):
    assert cause in refusal(Network(dataset(A, C, section("A", "B"), *elements)), join())


def test_a_point_whose_track_has_a_value_of_its_own_is_not_joined_away():
    network = Network(
        dataset(A, station(NARROW), C, section("A", "B", STANDARD), section("B", "C", STANDARD))
    )
    assert "track 1 with its own value of Nominal track gauge" in refusal(network, join())
    applied(network, {"op": "withdraw", "point": "B", "track": "1"}, join())


@pytest.mark.parametrize(
    ("first", "second", "joined"), [("AB", "CB", "AC"), ("BA", "BC", "CA")], ids=["towards", "away"]
)
def test_opposite_sections_are_joined_if_their_tracks_run_the_same_way(first, second, joined):
    def network(direction):
        sections = section(*first, track(direction="10")), section(*second, track(direction=direction))
        return Network(dataset(A, B, C, *sections))

    assert "Normal running direction" in refusal(network("10"), join())
    draft = applied(agreeing := network("20"), join())
    assert agreeing.parts("1", *joined)[0].parts[0].value("SOLTrackDirection") == "10"
    assert [each.reversed for each in draft.successions] == [False, True, False]


def test_gradient_profiles_that_run_opposite_ways_are_not_joined():
    up, down = (
        track("1", *(parameter("ILL_GradProfile", each) for each in profile))
        for profile in (("+1.0(0)", "+2.0(5)"), ("+1.0(20)", "+2.0(15)"))
    )
    network = Network(dataset(A, B, C, section("A", "B", up), section("C", "B", down)))
    assert "Gradient profile" in refusal(network, join())


def test_sections_are_joined_only_on_the_days_that_both_have():
    sections = section("A", "B", valid=("2020-01-01",)), section("B", "C", valid=("2022-01-01",))
    applied(network := Network(dataset(A, B, C, *sections)), join())
    days = [
        [(it.valid_from, it.valid_until) for it in network.parts(*each)] for each in (AC, "1AB", "1BC", "B")
    ]
    assert days == [
        [("2022-01-01", None)],
        [("2020-01-01", "2021-12-31")],
        [],
        [("2020-01-01", "2021-12-31")],
    ]


@pytest.mark.parametrize(
    ("change", "context", "cause"),
    [
        (join(), {"structure": StructureContext(restricted={("B",): ["R1"]})}, "no longer apply: R1"),
        (
            rename_line(),
            {"structure": StructureContext([RENAMED], {RENAMED.predecessor: ["R1"]})},
            "when a speed restriction was put there: R1",
        ),
        (join(), {"elsewhere": OtherDatasets(frozenset("B"))}, "It describes the same point"),
        (
            rename(),
            {"elsewhere": OtherDatasets(sections=[("XU", ElementKey(Kind.SECTION, ("9", "B", "Z")))])},
            "section B to Z of line 9 in XU",
        ),
    ],
)
def test_a_point_that_a_restriction_or_a_neighbour_needs_stays(change, context, cause):
    network = Network(dataset(*railway_line(*"ABC")))
    update = read_update(BytesIO(json.dumps({"changes": [change]}).encode()))
    draft = draft_update(update, replace(UpdateContext(network.counts, network.elements), **context))
    assert cause in errors(draft)["update-impossible"]
