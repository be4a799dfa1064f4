"""Which values hold for the section's track, which is the element `x` of 3,000 m."""

import pytest

from tests.harness.builders.railml import (
    along,
    at,
    measure,
    on,
    ref,
    speed,
    tag,
    two_stations,
)
from tests.harness.in_memory.railml import Converted, values

FIRST, REST = on("x", 0, 1000), on("x", 1000, 3000)
SYSTEMS = (
    tag("electrificationSystem", id="ac", voltage=15000, frequency=16.7),
    tag("electrificationSystem", id="dc", voltage=3000, frequency=0),
)


def of_section(name, *objects, **options):
    return values(Converted(two_stations(*objects, **options)).one("section_track"), name)


def stated(kind, attribute, *places):
    return [
        tag(kind, along(place), id=f"c{n}", **{attribute: value}) for n, (value, place) in enumerate(places)
    ]


def wire(id, system, place, *inside, type="overhead"):
    supply = ref("electrificationSystemRef", system) if system else ""
    return tag("electrificationSection", along(place), supply, *inside, id=id, contactLineType=type)


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ([(1.435, "x")], ["1435"]),
        ([(1435, "X")], ["1435"]),
        ([(1.435, FIRST), (1.435, REST)], ["1435"]),
        ([(1.435, "x"), (1.0, "x")], ["1000", "1435"]),
        ([(1.435, "x"), (1.0, FIRST)], ["1435"]),
        ([(1.435, FIRST)], []),
        ([(1.435, FIRST), (1.0, REST)], []),
        ([(1.435, on("x", "somewhere", 3000))], []),
        (
            [
                (
                    1.435,
                    on(
                        "X",
                        None,
                        None,
                        measure(10.6, "linearCoordinateBegin"),
                        measure(12, "linearCoordinateEnd"),
                    ),
                )
            ],
            [],
        ),
        ([(1.435, on("X", intrinsicCoordBegin=0.5, intrinsicCoordEnd=1))], []),
        ([(0.03, "x")], []),
    ],
)
def test_a_track_has_the_gauges_that_it_has_everywhere(places, expected):
    assert of_section("ITP_NomGauge", *stated("trackGauge", "value", *places)) == expected


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ([("GC", FIRST), ("GA", REST)], ["GA"]),
        ([("GC", "x"), ("GB", FIRST)], ["GB"]),
        ([("GC", "x"), ("DE3", "x")], ["GC", "DE3"]),
        ([("GC", FIRST), ("DE3", REST)], []),
        ([("GC", "x"), ("tiny", FIRST)], []),
    ],
)
def test_the_narrowest_loading_gauge_holds(places, expected):
    assert of_section("ILL_Gauging", *stated("loadingGauge", "code", *places)) == expected


def test_a_low_bridge_narrows_the_gauge_of_the_line():
    line = tag("line", along("X"), tag("linePerformance", ref("allowedLoadingGauge", "wide")), id="line")
    gauges = tag("loadingGauge", id="wide", code="GC"), tag("loadingGauge", id="low", code="G1")
    bridge = tag(
        "overCrossing", at("x", 70), ref("allowedLoadingGauge", "low"), id="b", constructionType="bridge"
    )
    assert of_section("ILL_Gauging", line, *gauges, without=["line"]) == ["GC"]
    assert of_section("ILL_Gauging", line, *gauges, bridge, without=["line"]) == ["G1"]


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ([wire("e", "ac", "x")], ["Overhead contact line (OCL)", "AC 15kV-16.7Hz"]),
        ([wire("e", "ac", FIRST), wire("f", "dc", REST)], ["Overhead contact line (OCL)"]),
        ([wire("e", "ac", "x"), wire("f", None, on("x", 10, 20), type="none")], ["Not electrified"]),
        ([wire("e", "ac", FIRST)], []),
    ],
)
def test_a_supply_counts_only_if_it_feeds_the_whole_track(sections, expected):
    track = Converted(two_stations(*SYSTEMS, *sections)).one("section_track")
    assert values(track, "ECS_SystemType") + values(track, "ECS_VoltFreq") == expected


def test_a_value_that_is_left_unknown_is_reported_on_its_track():
    remarks = Converted(two_stations(*stated("trackGauge", "value", (1.435, FIRST)))).remarks("main")
    assert "'Nominal track gauge' changes along it or covers only a part, so it is left unknown" in remarks


def test_the_wire_heights_are_the_extremes():
    heights = [
        tag("hasContactWire", minHeight=low, maxHeight=high) for low, high in ((5.2, 6.2), (4.95, 5.5))
    ]
    sections = wire("e", "ac", FIRST, heights[0]), wire("f", "ac", REST, heights[1])
    found = [of_section(name, *SYSTEMS, *sections) for name in ("ECS_MinWireHeight", "ECS_MaxWireHeight")]
    assert found == [["4.95 m"], ["6.2 m"]]


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ([speed("s", 120, "x"), speed("t", 60, REST)], ["120 km/h; from km 11.6: 60 km/h"]),
        ([speed("s", 120, "x", direction="normal"), speed("t", 100, "x", direction="reverse")], ["120 km/h"]),
        ([speed("s", 120, "x"), speed("t", 20, FIRST, isTemporary="true")], ["120 km/h"]),
        (
            [speed("s", 120, "x"), speed("t", 160, "x", inside=ref("validForSpeedProfile", "tilt"))],
            ["160 km/h"],
        ),
        ([speed("s", 120, "x", direction="normal")], []),
        ([speed("s", 120, FIRST)], []),
        ([speed("s", 120, "x"), speed("t", 160, on("x", "somewhere", 900))], []),
    ],
)
def test_the_speed_is_the_highest_of_any_train_place_by_place(sections, expected):
    assert of_section("IPP_MaxSpeed", *sections) == expected


def test_gradients_are_as_seen_from_the_start_of_the_section():
    curves = [
        tag("gradientCurve", along(FIRST, direction="normal"), id="g", curveType="straight", gradient=4),
        tag("gradientCurve", along(on("x", 1000, 1100)), id="h", curveType="arc"),
        tag("gradientCurve", along(on("x", 1100, 3000), direction="reverse"), id="i", gradient=2.5),
    ]
    assert of_section("ILL_GradProfile", *curves) == ["+4.0 ‰ from km 10.6, -2.5 ‰ from km 11.7"]
    assert of_section("ILL_GradProfile", *curves[:2]) == []


def test_train_protection_needs_to_cover_the_track_and_every_kind_of_detection_counts():
    systems = [("PZB90", "x"), ("ETCS L2", "x"), ("LS", FIRST)]
    detectors = [
        tag("trainDetectionElement", at("x", 5), id=t, type=t) for t in ("axleCounter", "insulatedRailJoint")
    ]
    objects = [*stated("trainProtectionElement", "trainProtectionSystem", *systems), *detectors]
    track = Converted(two_stations(*objects, tag("etcsArea", along("x"), id="z", mVersion=33))).one(
        "section_track"
    )
    names = ("CPO_LegacyTrainProtection", "CPE_Level", "CPE_MVersion", "CTD_DetectionSystem")
    assert [values(track, name) for name in names] == [
        ["PZB 90"],
        ["2"],
        ["2.1"],
        ["track circuit", "wheel detector"],
    ]


def test_a_value_with_a_validity_divides_its_track_into_periods():
    before = wire("e", "dc", "x", tag("isValid", to="2029-12-31"))
    after = wire("f", "ac", "x", tag("isValid", from_="2030-01-01"))
    tracks = Converted(two_stations(*SYSTEMS, before, after)).all("section_track")
    assert [(each.valid_from, each.valid_until, *values(each, "ECS_VoltFreq")) for each in tracks] == [
        (None, "2029-12-31", "DC 3kV"),
        ("2030-01-01", None, "AC 15kV-16.7Hz"),
    ]


def test_a_section_inherits_what_its_parent_states():
    parent = tag(
        "electrificationSection", ref("electrificationSystemRef", "dc"), id="p", contactLineType="overhead"
    )
    child = tag("electrificationSection", along("x"), id="c", belongsToParent="p")
    assert of_section("ECS_VoltFreq", *SYSTEMS, parent, child) == ["DC 3kV"]
