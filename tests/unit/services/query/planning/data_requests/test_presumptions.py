"""Conformity is presumed only where a harmonised parameter is all that a row waits for."""

from uuid import UUID

import pytest
from msgspec.structs import replace

from rinf_compatibility import check_route
from rinf_compatibility.routes.stretches import Place
from rinf_contracts.vehicles import Train
from rinf_query.api.datasets.presumptions.models import NewPresumption
from rinf_query.planning.presumptions.ruling import Declared, Presumptions
from tests.harness import networks
from tests.harness.builders.compatibility import FULL, section
from tests.harness.in_memory.data_requests import Asking

ID = UUID(int=7)
AUTHORISED = FULL | {"area_of_use": ["CZ"]}
GAUGE, RUNNING, WHEEL, CURVE, HEAD = 2, 9, 11, 13, 26
WHEELS, RADIUS = "ISC_MinWheelDiaFixObtuseCrossings", "ILL_MinRadHorzCurve"


def ruling(train, *names, dataset="CZ", country="CZ"):
    numbers = NewPresumption(parameters=list(names), reason="-").parameters
    declared = Declared(ID, dataset, country, tuple(numbers), "One design rule")
    return Presumptions.of([declared], Train.model_validate(train))


def found(number, *names, track="", train=AUTHORISED, **where):
    stretch = replace(section(track), place=Place("CZ", ("1", "CZ0", "CZ1")))
    rulings = [ruling(train, *names, **where)]
    [result] = check_route(Train.model_validate(train), [stretch], rulings).rows[number - 1].stretches
    return result


def test_the_row_says_that_it_is_presumed_and_why():
    result = found(WHEEL, WHEELS)
    assert (result.outcome, result.presumption, result.open_to) == ("compatible", ID, ())
    assert "presumed for a vehicle authorised in CZ" in result.reason
    assert '(1.1.1.1.5.2) harmonised over its network ("One design rule")' in result.reason
    assert found(CURVE, WHEELS).outcome == "unknown"


@pytest.mark.parametrize(
    "options",
    [
        {"train": FULL},
        {"train": FULL | {"area_of_use": ["SK"]}},
        {"train": {"vehicles": [AUTHORISED, FULL]}},
        {"dataset": "CZ-other"},
    ],
)
def test_it_holds_only_for_authorised_vehicles_on_that_network(options):
    assert found(WHEEL, WHEELS, **options).outcome == "unknown"


@pytest.mark.parametrize(("diameter", "outcome"), [(900, "incompatible"), (330, "compatible")])
def test_values_that_can_be_compared_are(diameter, outcome):
    result = found(WHEEL, WHEELS, track=f"{WHEELS}={diameter}")
    assert (result.outcome, result.presumption) == (outcome, None)


@pytest.mark.parametrize("track", [f"{WHEELS}=900", ""])
def test_a_value_that_the_vehicle_leaves_out_is_not_presumed(track):
    bare = {"area_of_use": ["CZ"]}
    result = found(WHEEL, WHEELS, track=track, train=bare)
    assert (result.outcome, result.open_to) == ("unknown", ("vehicle",))
    assert result.missing_fields == ("min_wheel_diameter_mm",)
    assert found(GAUGE, "ILL_Gauging", track="ILL_Gauging=GA", train=bare).missing_fields == ("gauges",)


def test_a_manual_check_stays_open():
    result = found(GAUGE, "ILL_Gauging", track="ILL_GaugeCheckLoc=km 3")
    assert (result.outcome, result.open_to) == ("unknown", ("manual",))
    assert "need a specific check" in result.reason


def test_a_condition_stays_and_another_missing_value_too():
    result = found(RUNNING, "ITP_RailInclination", track="ITP_CantDeficiency=200")
    assert (result.outcome, len(result.conditions)) == ("restricted", 1)
    assert found(RUNNING, "ITP_RailInclination").missing_parameters == ("1.1.1.1.4.2",)


def test_a_row_that_first_needs_the_supply_is_not_presumed():
    assert found(HEAD, "EPA_TSIHeads").outcome == "unknown"
    assert found(HEAD, "EPA_TSIHeads", track="ECS_SystemType=10; ECS_VoltFreq=DC 3kV").outcome == "compatible"


@pytest.mark.parametrize(
    ("restriction", "outcome"),
    [
        ({"coded_restrictions": [{"min_curve_radius_m": 300}]}, "unknown"),
        ({"coded_restrictions": [{"min_curve_radius_m": 300, "countries": ["AT"]}]}, "compatible"),
        ({"non_coded_restrictions": [{"text": "No reverse curves.", "row": CURVE}]}, "unknown"),
    ],
)
def test_a_restriction_of_the_authorisation_is_not_presumed_away(restriction, outcome):
    assert found(CURVE, RADIUS, train=AUTHORISED | restriction).outcome == outcome


@pytest.mark.parametrize("name", ["ECS_VoltFreq", "CTD_DetectionSystem", "IPP_LoadCap", "ILR_MagneticBrakes"])
def test_what_other_checks_or_the_driver_need_cannot_be_declared(name):
    with pytest.raises(ValueError, match="cannot be presumed"):
        NewPresumption(parameters=[name], reason="The same everywhere")


def test_a_presumed_value_is_not_asked_for():
    file, vehicle = networks.dataset(*networks.railway_line("XTA", "XTB")), FULL | {"area_of_use": ["XT"]}
    rulings = [ruling(vehicle, WHEELS, "ITP_RailInclination", dataset="XT", country="XT")]
    before, after = (
        {each.parameter for each in Asking(file, "XTA", "XTB", vehicle, rulings=given).asked}
        for given in ((), rulings)
    )
    assert before - after == {"1.1.1.1.5.2", "1.1.1.1.4.3"}
