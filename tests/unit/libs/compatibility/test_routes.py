import pytest
from pydantic import ValidationError

from rinf_compatibility import check_inputs_of, check_route, track_profile, verdict_of
from rinf_compatibility.rows import ROWS
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.vehicles import Train, Vehicle
from tests.harness.builders.compatibility import FULL, part, row, section, station
from tests.harness.in_memory.dataset_files import read
from tests.harness.networks import unzipped

STANDARD = {"track_gauges": [1435], "energy_supply_systems": ["DC 3kV"]}


def test_equal_results_merge_into_stretches_that_show_both_values():
    route = [section(f"ITP_NomGauge={gauge}", n) for n, gauge in enumerate([1435, 1435, 1668, 1668, 1435])]
    found = row(10, STANDARD, *route).stretches
    assert [(s.from_km, s.to_km, s.outcome) for s in found] == [
        (0, 20, "compatible"),
        (20, 40, "incompatible"),
        (40, 50, "compatible"),
    ]
    assert (found[1].from_name, found[1].track_value, found[1].vehicle_value) == (
        "P2",
        "1668",
        "track_gauges: 1435",
    )


def test_a_link_is_passable_and_another_section_without_values_is_unknown():
    train = Train.model_validate(FULL)
    assert check_route(train, [section(None, link=True)]).verdict == "compatible"
    assert check_route(train, [section(None)]).verdict == "unknown"


def test_unknown_names_the_missing_value():
    assert "1.1.1.1.4.1" in row(10, STANDARD, section("")).stretches[0].reason
    assert "track_gauges" in row(10, {}, section("ITP_NomGauge=1435")).stretches[0].reason


def test_a_station_needs_one_track_that_suits():
    broad, standard = (part(f"ITP_NomGauge={gauge}", kind=Kind.POINT_TRACK) for gauge in (1668, 1435))
    assert row(10, STANDARD, station(broad, standard)).outcome == "compatible"
    assert row(10, STANDARD, station(broad, stops=False)).outcome == "incompatible"


def test_platforms_count_only_where_the_train_stops():
    track = part("", part("IPL_Length=5", kind=Kind.PLATFORM), kind=Kind.POINT_TRACK)
    assert row(33, FULL, station(track, stops=False)).outcome == "not_applicable"


def test_wagons_count_for_length_and_gauge_but_need_no_supply_or_protection():
    wagon = {"name": "Wagon", "hauled": True, "length_m": 15, "gauges": ["GC"]}
    train = {"vehicles": [FULL, {"vehicle": wagon, "count": 10}]}
    line = section("ECS_SystemType=10; ECS_VoltFreq=DC30; CPO_LegacyTrainProtection=LS; ILL_Gauging=GB")
    assert Train.model_validate(train).total_length_m == 170
    assert [row(n, train, line).outcome for n in (21, 44, 2)] == ["compatible", "compatible", "incompatible"]
    assert row(2, train, line).stretches[0].vehicle_value == "gauges: GC (Wagon)"
    assert row(44, wagon, line).outcome == "not_applicable"


def test_a_value_that_changes_along_the_track_must_suit_everywhere():
    lower = Entry(tag="LocationPoint", value="40", attributes=(("Kilometer", "3"),))
    track = Part(Kind.SECTION_TRACK, entries=[Entry("ILL_Gauging", "Y", "30", children=(lower,))])
    assert row(2, FULL, section(track)).outcome == "incompatible"


def test_every_listed_gauge_has_an_outcome_against_every_other():
    codes = load_catalogue().code_lists["gaugings"].codes
    tracks = [
        track_profile(check_inputs_of(Part(Kind.SECTION_TRACK, entries=[Entry("ILL_Gauging", "Y", c.code)])))
        for c in codes
    ]
    trains = [Train.of(Vehicle(gauges=[code.code])) for code in codes]
    found = {
        (a.label, b.label): verdict_of(train, track)
        for a, train in zip(codes, trains, strict=True)
        for b, track in zip(codes, tracks, strict=True)
    }
    assert set(found.values()) == {"compatible", "incompatible", "unknown"}
    assert all(found[b, a] == "compatible" for (a, b), outcome in found.items() if outcome == "incompatible")
    assert (found["G1", "GC"], found["GC", "G1"], found["G2", "GC"]) == (
        "compatible",
        "incompatible",
        "unknown",
    )


def test_tracks_that_differ_only_in_what_cannot_bar_a_train_share_a_profile():
    slow, fast = (
        track_profile(check_inputs_of(part(f"ITP_NomGauge=1435; IPP_MaxSpeed={speed}")))
        for speed in (40, 160)
    )
    assert slow is fast


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ({"track_gauge": [1435]}, "Did you mean 'track_gauges'"),
        ({"energy_supply_systems": ["DC 3000V"]}, "Did you mean .*'DC 3kV'"),
        ({"track_gauges": [True]}, "Give a code or a label"),
        ({"vehicles": [{"vehicle": {}, "cuont": 2}]}, "Did you mean 'count'"),
        ({"length_m": float("nan")}, "finite"),
        ({"min_wire_height_m": 6, "max_wire_height_m": 5}, "Swap"),
    ],
)
def test_a_mistake_in_a_vehicle_is_refused_with_advice(given, advice):
    with pytest.raises(ValidationError, match=advice):
        Train.model_validate(given)


def test_the_manual_states_every_rule(pytestconfig):
    manual = (pytestconfig.rootpath / "docs/undertakings/compatibility.md").read_text("utf-8")
    assert [each.id for each in ROWS if each.rule not in manual or each.manual not in manual] == []


@pytest.mark.parametrize("country", ["EE", "LV", "LU"])
def test_router_and_check_agree_on_every_track_of_a_real_file(shared_data, country):
    elements = read(unzipped(min(shared_data.rglob(f"{country}*.zip"))))
    tracks = [track for each in elements if each.kind is Kind.SECTION for track in each.parts]
    points = [station(*each.parts) for each in elements if each.kind is Kind.OPERATIONAL_POINT]
    assert tracks
    for train in map(Train.model_validate, ({}, STANDARD, FULL)):
        result = check_route(train, [*points, *(section(track, n) for n, track in enumerate(tracks))])
        spans = [(s.from_km, s.to_km) for _, s in result.having("incompatible") if s.where == "sections"]
        barred = [any(start <= n * 10 < end for start, end in spans) for n in range(len(tracks))]
        assert [
            verdict_of(train, track_profile(check_inputs_of(track))) == "incompatible" for track in tracks
        ] == barred
