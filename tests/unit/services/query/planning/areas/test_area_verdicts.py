"""The verdict of each section, and the kilometres."""

import io
import itertools
import random
from datetime import date

import pytest

from rinf_chassis.admission import Progress
from rinf_cli.sample import generate
from rinf_query.planning.areas.cache import AreaCache
from rinf_query.planning.areas.survey import SurveyMemory
from rinf_query.planning.trains.examples import examples
from tests.harness.builders.track_railways import ELECTRIC, UNWIRED, passing_loop
from tests.harness.in_memory.areas import (
    area_job,
    assert_agrees_with_single_checks,
    check_area,
    rows_of,
    settling_all_but,
    verdicts,
)
from tests.harness.in_memory.routing import Railway
from tests.harness.in_memory.updates import Network
from tests.harness.networks import dataset, parameter, point, section, track
from tests.unit.services.query.planning.tracks.test_random_networks import Tangle

GB = {"gauges": ["GB"], "own_power": True}
ONLY_THE_GAUGE = [settling_all_but(2)]
PASSENGERS = GB | {"carries_passengers": True, "platform_heights": ["550"], "length_m": 100}


def gauged(gauge, id="1", *more, **options):
    return track(id, parameter("ILL_Gauging", {"GA": "10", "GB": "20"}[gauge]), *more, **options)


def station_track(gauge="20", id="1", platform_m=None):
    platform = (
        '<OPTrackPlatform><OPTrackPlatformIMCode Value="0099"/><OPTrackPlatformIdentification Value="1"/>'
        f"{parameter('IPL_Length', platform_m, tag='OPTrackPlatformParameter')}</OPTrackPlatform>"
    )
    return (
        f'<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="{id}"/>'
        f"{parameter('ILL_Gauging', gauge, tag='OPTrackParameter')}{platform if platform_m else ''}</OPTrack>"
    )


def railway(*elements, points="ABCDE"):
    return Railway(XT=dataset(*(point(id, inside=station_track()) for id in points), *elements))


def test_every_verdict_is_present_and_each_section_counts_once_on_its_best_track():
    network = railway(
        section("A", "B", gauged("GA", "1"), gauged("GB", "2"), length=1),
        section("B", "C", gauged("GA"), length=20),
        section("C", "D", length=300),
        section("D", "E", track(speed=None), nature="20", length=4000),
    )
    check = check_area(network, GB, rulings=ONLY_THE_GAUGE).check
    assert check.length_km == {"compatible": 4001, "restricted": 0, "unknown": 300, "incompatible": 20}
    assert [
        (each.row, each.outcome, each.open_to, each.missing, each.length_km) for each in check.causes
    ] == [
        (2, "incompatible", [], [], 20),
        (2, "unknown", ["manager"], ["1.1.1.1.3.1.1"], 300),
    ]


def test_only_a_section_with_a_track_of_that_day_counts():
    network = railway(
        section("A", "B", gauged("GB"), length=1, valid=("2020-01-01", "2026-05-31")),
        section("A", "B", gauged("GA"), length=2, valid=("2026-06-01",)),
        section("B", "C", gauged("GB", valid=("2020-01-01", "2026-05-31")), length=30),
    )
    by_day = [check_area(network, GB, on=date(2026, *day)).check.length_km for day in ((5, 31), (6, 1))]
    assert [(each["unknown"], each["incompatible"]) for each in by_day] == [(31, 0), (0, 2)]


def test_a_dataset_that_has_lapsed_is_named_with_its_last_day():
    check = check_area(railway(section("A", "B", valid=("2020-01-01", "2024-12-31"))), GB).check
    assert set(check.length_km.values()) == {0}
    assert "XT is left out. It has lapsed: it was last valid on 2024-12-31" in check.remarks[0]


def test_datasets_narrow_the_area():
    network = Railway(
        XT=dataset(point("A"), point("B"), section("A", "B", length=1)),
        XU=dataset(point("B"), point("C"), section("B", "C", length=20), country="XU"),
    )
    totals = [sum(check_area(network, GB, datasets=each).check.length_km.values()) for each in ((), ["XU"])]
    assert totals == [21, 20]


def test_the_tracks_and_the_platforms_of_an_end_count_also_on_a_link():
    network = railway(
        point("N", inside=station_track("10")),
        point("S", inside=station_track(platform_m=60)),
        point("L", inside=station_track(platform_m=160)),
        point("M", inside=station_track(platform_m=170)),
        section("N", "L", track(speed=None), nature="20"),
        section("S", "L", gauged("GB")),
        section("M", "L", gauged("GB")),
        points="",
    )
    found = verdicts(check_area(network, PASSENGERS, rulings=ONLY_THE_GAUGE))
    assert found == {("N", "L"): "incompatible", ("S", "L"): "restricted", ("M", "L"): "compatible"}


def test_where_each_direction_has_its_own_track_the_worse_one_counts():
    mild = parameter("IPP_TempRange", "10")
    tracks = gauged("GB", "1", mild, direction="10"), gauged("GB", "2", direction="20")
    network, vehicle = railway(section("A", "B", *tracks)), GB | {"temperature_ranges": ["T1"]}
    compared = assert_agrees_with_single_checks(network, vehicle, rulings=[settling_all_but(19)])
    assert compared == ["compatible", "unknown"]


def test_a_vehicle_is_not_compatible_outside_its_area_of_use():
    ids = ("CZ1", "CZ2", "EU1", "SK1")
    network = railway(*(section(*ends, gauged("GB")) for ends in itertools.pairwise(ids)), points=ids)
    result = check_area(network, GB | {"area_of_use": ["CZ"]})
    manual = [
        any(gap.kind == "manual" for o in result.summaries[n] if o.row == 9 for gap in o.gaps)
        for n in result.summary_numbers
    ]
    assert manual == [False, False, True]


@pytest.mark.parametrize("seed", range(6))
def test_random_sections_have_the_rows_of_their_single_checks(seed):
    chance = random.Random(seed)

    def tracks():
        return [
            track(
                str(number),
                *chance.choice(
                    [[], [parameter("ILL_Gauging", "10")], *[[parameter("ILL_Gauging", "20")]] * 3]
                ),
                *chance.choice([[], [parameter("IPP_TempRange", chance.choice(["10", "20"]))]]),
                speed=chance.choice([80, 120]),
                direction=chance.choice(["10", "20", "30"]),
            )
            for number in range(chance.choice([1, 2, 3]))
        ]

    def inside():
        gauges = chance.choices(["10", "20", "20"], k=chance.choice([0, 1, 2]))
        return "".join(
            station_track(each, n, chance.choice([None, 60, 160, 170])) for n, each in enumerate(gauges)
        )

    ids = [f"P{number}" for number in range(12)]
    sections = [section(*ends, *tracks()) for ends in itertools.pairwise(ids)]
    network = railway(*(point(id, inside=inside()) for id in ids), *sections, points="")
    vehicle = PASSENGERS | {"temperature_ranges": ["T1"]}
    assert (
        len(assert_agrees_with_single_checks(network, vehicle, rulings=[settling_all_but(2, 19, 33)])) == 22
    )


@pytest.mark.parametrize("with_topology", [False, True])
def test_the_sample_network_has_the_rows_of_its_single_checks(with_topology):
    [country], file = generate(size=16, seed=3, countries=1), io.BytesIO()
    (country.write_with_topology if with_topology else country.write)(file)
    network, compared = Railway(XA=file.getvalue()), []
    for name in ("dc-multiple-unit", "diesel-railcar", "freight-train"):
        compared += assert_agrees_with_single_checks(network, examples()[name].vehicle, every=2)
    assert {"compatible", "restricted", "incompatible"} <= set(compared)


@pytest.mark.parametrize("seed", range(12))
def test_no_section_of_a_random_topology_is_better_than_its_single_check(seed):
    assert assert_agrees_with_single_checks(Tangle(seed).railway, ELECTRIC, exactly=False)


@pytest.mark.parametrize(
    ("tracks", "verdict"),
    [({"loop": UNWIRED}, "compatible"), ({"main": UNWIRED, "loop": UNWIRED}, "incompatible")],
)
def test_on_linear_elements_a_station_counts_by_the_track_that_the_train_takes(tracks, verdict):
    result = check_area(passing_loop(**tracks).railway(), ELECTRIC, rulings=[settling_all_but(21)])
    assert set(verdicts(result).values()) == {verdict}


def test_a_section_that_the_topology_lets_no_train_onto_is_not_compatible():
    network = passing_loop().join("a> <ab", navigability="None").railway()
    result = check_area(network, ELECTRIC, rulings=[settling_all_but(21)])
    assert verdicts(result) == {("A", "B"): "unknown", ("B", "C"): "compatible"}
    assert rows_of(result, 0)[21] == "unknown"


def test_what_is_remembered_of_one_version_does_not_outlive_a_change():
    def file(gauge, in_point):
        return dataset(
            point("A"),
            point("B"),
            point("C", inside=station_track(in_point)),
            section("A", "B", gauged(gauge), length=1),
            section("B", "C", gauged("GB"), length=20),
        )

    memory, lengths = SurveyMemory(), []
    for values in (("GB", "20"), ("GA", "20"), ("GB", "10"), ("GB", "20")):
        check = check_area(Railway(XT=file(*values)), GB, memory=memory, depot="A").check
        lengths.append((check.length_km["incompatible"], check.reach.not_incompatible.length_km))
    assert lengths == [(0, 21), (1, 0), (20, 1), (0, 21)]


def test_a_new_version_is_checked_only_where_it_differs():
    checked = []

    def counting(findings, place):
        checked.append(place.dataset)
        return findings

    network, memory = railway(section("CZ1", "CZ2"), points=["CZ1", "CZ2"]), SurveyMemory()
    check_area(network, GB, memory=memory, rulings=[counting])
    checked.clear()
    network.add("XU", Network(dataset(point("SK1"), point("SK2"), section("SK1", "SK2"))).elements)
    check = check_area(network, GB, memory=memory, rulings=[counting]).check
    assert (set(checked), check.length_km["unknown"]) == ({"XU"}, 20)


async def test_each_example_is_still_remembered_after_the_others_were_checked():
    checked, cache = [], AreaCache()

    def counting(findings, place):
        checked.append(place.dataset)
        return findings

    network = railway(section("CZ1", "CZ2"), points=["CZ1", "CZ2"])
    for added in ("XU", "XV"):
        checked.clear()
        network.add(
            added,
            Network(
                dataset(point(f"{added}1"), point(f"{added}2"), section(f"{added}1", f"{added}2"))
            ).elements,
        )
        for example in examples().values():
            result = await cache.result(area_job(network, example.vehicle, rulings=[counting]), Progress())
    assert (set(checked), sum(result.check.length_km.values())) == ({"XV"}, 30)
