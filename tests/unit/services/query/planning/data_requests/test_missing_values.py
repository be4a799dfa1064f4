"""A request asks for exactly what a check lacks, and one answer is enough."""

from datetime import date

import pytest

from rinf_compatibility.eratv.conversion import convert
from rinf_compatibility.routes.report import result_of
from tests.harness.builders.compatibility import FULL
from tests.harness.builders.track_railways import TrackPlan, on, passing_loop
from tests.harness.builders.track_railways import track as json_track
from tests.harness.in_memory.data_requests import Asking, filled
from tests.harness.networks import dataset, parameter, point, section, track

RAILCAR = {"own_power": True, "gauges": ["GB"], "track_gauges": [1435], "carries_passengers": False}
UNIT = {key: value for key, value in FULL.items() if key != "load_units"}
GAUGING, POINT_GAUGING, CURVE = "1.1.1.1.3.1.1", "1.2.1.0.3.4", "1.1.1.1.3.7"


def line(*tracks):
    return dataset(point("XTA"), point("XTB"), section("XTA", "XTB", *tracks))


def parts(asking, number):
    """Where a parameter is asked for, such as 'B 1' for track 1 of point B."""
    return [
        " ".join(["".join(each.element.identity[-2:]), *(step.id for step in each.path)])
        for each in asking.asked
        if each.parameter == number and not each.lacks
    ]


def platform(id, **parameters):
    return {"id": id, "manager": "0099", "parameters": parameters}


def open_for_the_manager(asking):
    return [row.name for row in result_of(asking.judge().findings).next_steps.open.manager]


def test_only_the_track_that_the_train_takes_is_asked_and_only_what_it_lacks():
    given = parameter("ILL_Gauging", "20"), parameter("ILL_MinRadHorzCurve", "0")
    asking = Asking(
        line(track("1", parameter("ITP_NomGauge", "20")), track("2", *given)), "XTA", "XTB", RAILCAR
    )
    assert (parts(asking, GAUGING), parts(asking, CURVE)) == ([], ["XTAXTB 2"])
    assert not any(each.parameter.startswith("1.1.1.2.") for each in asking.asked)


def test_one_answer_leaves_nothing_open_on_a_track_that_stated_nothing():
    plan = TrackPlan().section("AB", json_track("1", supply=None))
    for id in "AB":
        siding = {"id": "9", "manager": "0099"}
        plan.point(id, json_track("1", supply=None, platforms=[platform("P")]), sidings=[siding])
    asking = Asking(plan.file(), "A", "B", UNIT)
    after = {each.parameter: each.after for each in asking.asked}
    assert (after["1.1.1.2.2.1.1"], after["1.1.1.2.2.1.2"]) == (None, "1.1.1.2.2.1.1")
    assert (parts(asking, "1.2.1.0.6.5"), parts(asking, "1.2.2.0.2.1")) == (
        ["A 1 P", "B 1 P"],
        ["A 9", "B 9"],
    )
    asking.send(filled(asking.sheet()))
    assert (set(asking.statuses()), open_for_the_manager(asking)) == ({"provided"}, [])


def test_what_an_answer_makes_needless_may_stay_empty():
    asking = Asking(line(track()), "XTA", "XTB", UNIT)
    asking.send(filled(asking.sheet(), lambda row: "no" if row["parameter"] == "1.1.1.1.7.4" else ""))
    found = dict(zip((each.parameter for each in asking.asked), asking.statuses(), strict=True))
    assert (found["1.1.1.1.7.4"], found["1.1.1.1.7.5"], found[CURVE]) == ("provided", "not_needed", "open")


def test_a_locomotive_asks_for_no_platform_and_a_passed_point_for_no_siding():
    plan = TrackPlan().section("AB", json_track("1")).section("BC", json_track("1"))
    for id in "ABC":
        plan.point(id, json_track("1", platforms=[platform("P")]), sidings=[{"id": "9", "manager": "0099"}])
    asking = Asking(plan.file(), "A", "C", RAILCAR)
    assert (parts(asking, "1.2.1.0.6.4"), parts(asking, "1.2.2.0.2.1")) == ([], ["A 9", "C 9"])


def test_of_a_points_tracks_those_that_bar_the_train_are_not_asked():
    plan = TrackPlan().section("AB", json_track("1")).section("BC", json_track("1"))
    plan.point("B", json_track("1"), json_track("2", parameters={"ITP_NomGauge": "1000"}), json_track("3"))
    assert parts(Asking(plan.file(), "A", "C", RAILCAR), POINT_GAUGING) == ["B 1", "B 3"]


def test_on_linear_elements_a_track_beside_the_path_is_not_asked():
    assert parts(Asking(passing_loop().file(), "A", "C", RAILCAR), POINT_GAUGING) == ["A 1", "B 1", "C 1"]


def test_only_a_tunnel_that_needs_a_fire_category_is_asked():
    tunnels = [
        {"id": id, "manager": "0099", "parameters": {"ITU_Length": length, **more}}
        for id, length, more in (
            ("long", 1500, {}),
            ("short", 200, {}),
            ("known", 1500, {"ITU_FireCatReq": "A"}),
        )
    ]
    asking = Asking(TrackPlan().section("AB", json_track("1", tunnels=tunnels)).file(), "A", "B", UNIT)
    assert parts(asking, "1.1.1.1.8.10") == ["AB 1 long"]
    asking.send(filled(asking.sheet(), lambda row: "A" if row["tunnel"] else ""))
    assert "Tunnel fire" not in " ".join(open_for_the_manager(asking))


def test_the_sheet_adds_the_track_and_the_platform_that_a_stop_lacks():
    asking = Asking(line(track()), "XTA", "XTB", UNIT)
    assert {each.lacks for each in asking.asked} == {None, "point_track", "platform"}
    sheet = filled(asking.sheet())
    asking.send(sheet)
    [added] = asking.network.parts("XTA")[0].parts
    assert (added.value("OPTrackIMCode"), [each.identity() for each in added.parts]) == ("0099", [("P1",)])
    assert (set(asking.statuses()), open_for_the_manager(asking)) == ({"provided"}, [])
    assert asking.send(sheet).revisions == []


def test_a_gap_in_the_track_level_network_is_asked_for_and_stays_open():
    plan = passing_loop().section("AB", json_track("1", on("ab", end=1000)))
    asking = Asking(plan.file(), "A", "C", UNIT)
    asking.send(filled(asking.sheet()))
    still = [each for each, status in zip(asking.asked, asking.statuses(), strict=True) if status == "open"]
    assert [(each.element.identity, each.lacks) for each in still] == [(("B",), "linear_element")]


def test_where_the_standard_heads_are_none_the_other_heads_are_asked():
    wired = parameter("ECS_SystemType", "10"), parameter("ECS_VoltFreq", "DC30")
    asking = Asking(line(track("1", *wired, parameter("EPA_TSIHeads", "40"))), "XTA", "XTB", UNIT)
    assert (parts(asking, "1.1.1.2.3.1"), parts(asking, "1.1.1.2.3.2")) == ([], ["XTAXTB 1"])


@pytest.mark.long
def test_one_round_is_enough_from_praha_to_brno(shared_data):
    [export] = (shared_data / "vehicle-types").glob("*.xml")
    vehicle, file = convert(export.read_text()).vehicle, (shared_data / "national" / "CZ.zip").read_bytes()
    asking = Asking(file, "CZ57076", "CZ33295", vehicle, on=date(2024, 2, 1))
    groups = result_of(asking.judgement.findings).next_steps.open.manager
    assert {each.parameter for each in asking.asked} == {number for row in groups for number in row.missing}
    # Nothing, not yet available, the code 'not defined', and a radius of 0.
    assert {each.stated for each in asking.asked} == {(), ("NYA ",), ("Y 10",), ("Y 0",)}
    assert set(asking.statuses()) == {"open"}
    asking.send(filled(asking.sheet()))
    assert (set(asking.statuses()), open_for_the_manager(asking)) == ({"provided"}, [])
