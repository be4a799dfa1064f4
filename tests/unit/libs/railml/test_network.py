"""How net elements become points, sections and tracks."""

import pytest

from rinf_contracts.topology.references import references_of
from tests.harness.builders.railml import (
    along,
    at,
    element,
    measure,
    name,
    on,
    point,
    railml,
    ref,
    relation,
    tag,
    track,
    two_stations,
)
from tests.harness.in_memory.railml import Converted, values
from tests.harness.in_memory.routing import Railway


def double_line(*more):
    """Two tracks from Aston to Brill, with a crossover half way."""
    return railml(
        *(element(f"{row}{n}", 2000, (2 * n, 2 * n + 2)) for row in "ud" for n in range(4)),
        element("cross", 80),
        *(relation(f"{row}{n}", 1, f"{row}{n + 1}", 0) for row in "ud" for n in range(3)),
        relation("u1", 1, "cross", 0),
        relation("cross", 1, "d2", 0),
        point("aston", at("u0", 100), along("u0", "d0", kind="areaLocation")),
        point("brill", at("u3", 100), along("u3", "d3", kind="areaLocation")),
        track("up", "u0", "u1", "u2", "u3", mainDirection="normal"),
        track("down", "d0", "d1", "d2", "d3", mainDirection="reverse"),
        track("crossover", "cross", type="connectingTrack"),
        *more,
    )


def test_only_the_micro_level_becomes_linear_elements():
    converted = Converted(two_stations())
    assert converted.ids("linear_element") == ["a1", "a2", "a3", "b1", "b2", "b3", "x"]
    assert len(converted.all("net_relation")) == 7
    assert "meso or macro" in converted.remarks("A") and "meso or macro" in converted.remarks("A-X")


def test_a_track_through_two_stations_is_divided_among_them_and_their_section():
    converted = Converted(two_stations())
    section = converted.one("section")
    assert (section.identity(), section.value("SOLLength")) == (("7", "XRASTON", "XRBRILL"), "3.7")
    assert converted.lies_on(converted.one("section_track")) == [("x", 0, 3000)]
    aston = converted.all("operational_point")[0]
    assert {track.identity()[0]: converted.lies_on(track) for track in aston.parts} == {
        "1": [("a1", 0, 400), ("a3", 0, 200)],
        "2": [("a2", 0, 400)],
    }
    assert converted.ids("siding") == ["9"]
    assert converted.elements[-1].entries[0].attribute("Code") == "XR"
    assert Railway(R=two_stations()).route("XRASTON", "XRBRILL").length_km == pytest.approx(3.7)


@pytest.mark.parametrize(
    "location",
    [
        at("x", 1000),
        at("x", intrinsicCoord=1 / 3),
        at("X", None, "both", measure(11.6)),
        at("X", intrinsicCoord=1 / 3),
    ],
    ids=["offset", "intrinsic", "kilometre on a collection", "intrinsic on a collection"],
)
def test_a_halt_on_the_open_line_divides_it_however_it_is_placed(location):
    converted = Converted(two_stations(point("halt", location, type="stoppingPoint")))
    assert converted.ids("section") == ["7 XRASTON XRHALT", "7 XRHALT XRBRILL"]
    assert sorted(map(converted.lies_on, converted.all("section_track"))) == [
        [("x", 0, 1000)],
        [("x", 1000, 3000)],
    ]


def test_a_double_line_has_two_tracks_and_its_crossover_is_none_of_them():
    converted = Converted(double_line())
    tracks = {track.identity()[0]: track for track in converted.all("section_track")}
    assert converted.lies_on(tracks["up"]) == [("u1", 0, 2000), ("u2", 0, 2000)]
    assert {id: values(track, "SOLTrackDirection") for id, track in tracks.items()} == {
        "up": ["N"],
        "down": ["O"],
    }
    assert "on no section's track" in converted.remarks("crossover")


def test_a_loop_beside_a_point_that_is_only_a_spot_belongs_to_it():
    converted = Converted(
        railml(
            *(
                element(id, length)
                for id, length in {"w": 5000, "through": 600, "loop": 610, "e": 5000}.items()
            ),
            *(relation(*ends) for id in ("through", "loop") for ends in (("w", 1, id, 0), (id, 1, "e", 0))),
            *(
                point(id, at(*place))
                for id, place in {"a": ("w", 0), "b": ("through", 300), "c": ("e", 5000)}.items()
            ),
            track("main", "w", "through", "e"),
            track("passing", "loop", type="secondaryTrack"),
        )
    )
    assert converted.ids("section") == ["unknown XRA XRB", "unknown XRB XRC"]
    assert converted.ids("point_track") == ["passing"]
    assert "on no <line>" in converted.remarks("a")


@pytest.mark.parametrize(("navigability", "directions"), [("AB", ["N"]), ("BA", ["O"]), ("None", [])])
def test_a_section_obeys_navigability(navigability, directions):
    converted = Converted(two_stations(relation("x", 1, "b3", 0, navigability), without=["x-b3"]))
    assert [values(each, "SOLTrackDirection")[0] for each in converted.all("section_track")] == directions


def test_a_track_that_is_not_in_operation_gives_no_section():
    state = tag("infrastructureState", tag("elementState", refersToElement="down", value="planned"), id="s")
    converted = Converted(double_line(state))
    assert converted.ids("section_track") == ["up"]
    assert "d1" not in converted.ids("linear_element") and "planned" in converted.remarks("down")


def test_a_file_with_no_micro_level_gives_sections_and_no_linear_elements():
    level = tag("level", *(ref("networkResource", id) for id in "ALB"), descriptionLevel="Macro")
    ends = ref("beginsInOP", "a"), ref("endsInOP", "b"), tag("length", value=8200, type="physical")
    file = railml(
        *map(element, "ALB"),
        tag("network", level, id="n"),
        point("a", at("A")),
        point("b", at("B")),
        tag("line", along("L"), *ends, tag("linePerformance", maxSpeed=90), id="L9"),
        tag("trackGauge", tag("networkLocation", networkRef="n"), id="g", value=1.435),
    )
    converted = Converted(file)
    track = converted.one("section_track")
    assert not converted.all("linear_element") and not references_of(track)
    assert (values(track, "IPP_MaxSpeed"), values(track, "ITP_NomGauge")) == (["90 km/h"], ["1435"])
    assert Railway(R=file).route("XRA", "XRB").length_km == 8.2


def test_a_point_without_a_rinf_designator_gets_an_id_that_survives_new_xml_ids():
    def made_up(id, register):
        designator = tag("designator", register=register, entry="HLT")
        converted = Converted(two_stations(point(id, at("x", 900), designator, rinf=False)))
        (found,) = (each for each in converted.ids("operational_point") if each.startswith("ZZHLT"))
        assert found in converted.remarks(id)
        return found

    assert made_up("one", "RL100") == made_up("two", "RL100") != made_up("one", "DB640")


def test_a_missing_length_comes_from_the_kilometres_or_stays_unknown():
    converted = Converted(two_stations(element("x", None, (10.6, 13.6)), element("b2"), without=["x", "b2"]))
    lengths = {part.identity()[0]: part.value("Length") for part in converted.all("linear_element")}
    assert (lengths["x"], lengths["b2"]) == ("3000", None)
    assert "from its kilometres" in converted.remarks("x")


@pytest.mark.parametrize(
    ("system", "x", "y", "position"),
    [
        ("epsg:4326", 50.08, 14.43, (50.08, 14.43)),
        ("urn:ogc:def:crs:EPSG::4326", 14.43, 50.08, (50.08, 14.43)),
        ("EPSG:25832", 500_000, 5_761_038, (52.0, 9.0)),
        ("epsg:4326", 10, 300, None),
        ("epsg:25832", 10, 300, None),
        ("screen", 14.43, 50.08, None),
    ],
)
def test_only_geographic_coordinates_are_positions(system, x, y, position):
    place = at("x", 900, "both", tag("geometricCoordinate", positioningSystemRef="g", x=x, y=y))
    converted = Converted(
        two_stations(tag("geometricPositioningSystem", id="g", crsDefinition=system), point("h", place))
    )
    entry = converted.all("operational_point")[-1].field("OPGeographicLocation")
    if position:
        assert [float(entry.attribute(axis)) for axis in ("Latitude", "Longitude")] == pytest.approx(
            position, abs=1e-4
        )
    else:
        assert entry is None and "<geometricCoordinate>" in converted.remarks("h")


def test_a_line_string_on_a_track_is_the_course_of_its_element():
    line = '<lineString srsName="EPSG:4326"><posList>50 14 50.001 14.002</posList></lineString>'
    spur = track("spur", on("b2", keeps="false"), type="sidingTrack", inside=tag("gmlLocations", line))
    parts = Converted(two_stations(spur, without=["spur"])).all("linear_element")
    assert [part.value("Geometry") for part in parts if part.value("Geometry")] == [
        "LINESTRING(14.0020000 50.0010000, 14.0000000 50.0000000)"
    ]


def test_what_stands_on_the_tracks_is_filed_under_them():
    converted = Converted(
        two_stations(
            tag("platformEdge", name("P1"), along(on("a1", 50, 250)), id="edge", height=0.76),
            tag("platform", along(on("b1", 0, 120)), id="old", height=100),
            tag(
                "overCrossing",
                name("Hill"),
                along(on("x", 2800), on("b3", 0, 50)),
                id="t",
                constructionType="tunnel",
            ),
            tag("overCrossing", at("x", 20), id="road", constructionType="bridge"),
            tag("underCrossing", along(on("x", 100, 220)), id="river", constructionType="bridge"),
            tag("signalIS", name("A"), at("x", 2500, "reverse"), tag("isTrainMovementSignal"), id="s"),
            tag("signalIL", ref("refersTo", "s"), id="il", function="entry"),
            tag("restrictionArea", along(on("x", 5, 50)), id="hole", type="radioHole"),
            tag("levelCrossingIS", at("x", 700), id="lx"),
            tag(
                "radioBlockCentre",
                tag("etcsGeneralData", nidCountry=81, nidRBC=12, nidRadio="0x4912FFF"),
                id="rbc",
            ),
        )
    )
    assert [
        values(each, "IPL_Height") + values(each, "IPL_Length") for each in converted.all("platform")
    ] == [
        ["760", "200 m"],
        ["other", "120 m"],
    ]
    assert [values(converted.one(kind), "ITU_Length") for kind in ("section_tunnel", "point_tunnel")] == [
        ["250 m"]
    ] * 2
    assert converted.ids("bridge") == ["river"] and "not taken" in converted.remarks("road")
    signal = converted.one("section_signal")
    assert (values(signal, "SIG_Type"), references_of(signal)[0].direction) == (["Home signal"], "reverse")
    assert next(entry.value for entry in signal.entries if entry.id == "SIG_LocDir") == "13.1 + O"
    assert converted.one("special_area").value("AreaType") == "RadioHole"
    assert values(converted.one("section_track"), "IHS_LevelCrossing") == ["yes"]
    centre = converted.one("radio_block_centre")
    assert (centre.value("RBCIdentification"), centre.value("Phone")) == ("01327116", "4912")


def test_a_location_that_leads_nowhere_is_reported():
    converted = Converted(two_stations(tag("switchIS", at("gone", 0), id="w"), relation("x", 0, "gone", 0)))
    assert "'gone'" in converted.remarks("w") and "not taken" in converted.remarks("x-gone")
    assert not converted.all("switch")


def test_of_two_tracks_in_one_place_the_newer_is_taken_and_the_other_reported():
    old = track("old", "a2", inside=tag("isValid", to="2019-12-31"))
    converted = Converted(two_stations(old, track("new", "a2"), without=["loop"]))
    assert converted.ids("point_track") == ["1", "1", "new"]
    assert "Other tracks cover all of it" in converted.remarks("old")
