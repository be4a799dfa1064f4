"""The sheet of a request is an update as it stands."""

from datetime import date

import pytest

from rinf_validation.formats.source import UnreadableError
from tests.harness.in_memory.data_requests import Asking, as_csv, filled, rows_of
from tests.harness.in_memory.updates import errors
from tests.harness.networks import dataset, parameter, point, section, track

SECTION = ("1", "XTA", "XTB")
UNIT = {"gauges": ["GB"], "energy_supply_systems": ["DC 3kV"], "own_power": False, "gsmr": True}
GAUGING, CURVE, STANDSTILL, VOICE = "1.1.1.1.3.1.1", "1.1.1.1.3.7", "1.1.1.2.2.3", "1.1.1.3.3.9"


def asking_on(*tracks, **options):
    file = dataset(point("XTA"), point("XTB"), section("XTA", "XTB", *tracks))
    return Asking(file, "XTA", "XTB", UNIT, **options)


def answer(asking, number, *values):
    """Return the sheet with the parameter's row once for each value, and all other rows empty."""
    rows = rows_of(asking.sheet())
    [own] = (row for row in rows if row["parameter"] == number)
    return as_csv([*(row for row in rows if row is not own), *(own | {"value": each} for each in values)])


def given(asking, number, **day):
    found = asking.network.entries(SECTION, number, inside=["1"], **day)
    return [
        (each.given or each.applies, each.group) if each.group else each.given or each.applies
        for each in found
    ]


def status(asking, number):
    [found] = (
        it for each, it in zip(asking.asked, asking.statuses(), strict=True) if each.parameter == number
    )
    return found


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_sheet_that_is_not_filled_in_changes_nothing(format):
    asking = asking_on(track("1", parameter("ILL_Gauging", applicable="NYA")))
    assert asking.send(asking.sheet(format)).revisions == []


@pytest.mark.parametrize("number", [CURVE, GAUGING])
def test_not_applicable_is_an_answer_and_not_yet_available_is_none(number):
    asking = asking_on(track())
    asking.send(answer(asking, number, "NYA"))
    assert (given(asking, number), status(asking, number)) == (["NYA"], "open")
    asking.send(answer(asking, number, "N/A"))
    assert (given(asking, number), status(asking, number)) == (["N"], "provided")


def test_a_value_that_no_check_can_use_is_no_answer():
    asking = asking_on(track())
    asking.send(answer(asking, CURVE, 0))
    assert status(asking, CURVE) == "open"


def test_a_copied_row_adds_a_value_and_never_overwrites_the_first():
    asking = asking_on(track("1", parameter("CRG_Version", "30"), parameter("CRG_RadioCompVoice", "10")))
    asking.send(answer(asking, GAUGING, "GA", "GC"))
    asking.send(answer(asking, VOICE, "RSC-EU-0", "RSC-ES-01-V"))
    assert (given(asking, GAUGING), len(given(asking, VOICE)), "10" in given(asking, VOICE)) == (
        ["10", "30"],
        2,
        False,
    )
    [message] = errors(asking.network.send(answer(asking, CURVE, 300, 400))).values()
    assert "takes one value" in message


def test_a_value_goes_into_the_set_of_the_supply_that_the_train_takes():
    supplies = [
        parameter(id, value, set=name)
        for name, voltage in (("ac", "AC10"), ("dc", "DC30"))
        for id, value in (("ECS_SystemType", "10"), ("ECS_VoltFreq", voltage))
    ]
    asking = asking_on(track("1", *supplies, parameter("ECS_MaxStandstillCurrent", 80, set="ac")))
    assert {each.set for each in asking.asked if each.parameter == "1.1.1.2.2.4"} == {"dc"}
    asking.send(answer(asking, STANDSTILL, 200))
    assert (given(asking, STANDSTILL), status(asking, STANDSTILL)) == (
        [("80", "ac"), ("200", "dc")],
        "provided",
    )


def test_the_answer_for_a_past_day_leaves_the_later_description_alone():
    later = track("1", parameter("ILL_MinRadHorzCurve", 500), valid=("2021-01-01",))
    asking = asking_on(track("1", valid=("2020-01-01", "2020-12-31")), later, on=date(2020, 6, 1))
    asking.send(answer(asking, CURVE, 300))
    assert (given(asking, CURVE, on="2020-06-01"), given(asking, CURVE)) == (["300"], ["500"])
    assert status(asking, CURVE) == "provided"


def test_the_same_sheet_may_be_sent_again_with_more_filled_in():
    asking = asking_on(track())
    sheet = asking.sheet()
    for answers in ({GAUGING: "GC"}, {GAUGING: "GC", CURVE: 300}):
        asking.send(filled(sheet, lambda row, answers=answers: answers.get(row["parameter"], "")))
    assert (given(asking, GAUGING), given(asking, CURVE)) == (["30"], ["300"])


def test_a_value_on_a_section_that_the_route_has_left_stays_open():
    file = dataset(
        point("XTA"), point("XTB"), section("XTA", "XTB"), section("XTA", "XTB", line="2", length=20)
    )
    asking = Asking(file, "XTA", "XTB", UNIT)
    shorter = {"op": "set", "section": {"line": "2", "start": "XTA", "end": "XTB"}, "parameter": "SOLLength"}
    assert errors(asking.network.update(shorter | {"value": 5})) == {}
    assert status(asking, CURVE) == "open"


def test_a_new_part_needs_a_company_code():
    asking = asking_on(track())
    [row, *_] = (row for row in rows_of(asking.sheet()) if "new_part_manager" in row["notes"])
    with pytest.raises(UnreadableError, match="'about 99' is no company code"):
        asking.network.send(as_csv([row | {"track": "1", "value": "GC", "new_part_manager": "about 99"}]))
