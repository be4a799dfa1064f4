import pytest

from tests.harness.builders.compatibility import FULL, row, section

CIRCUITS = "CTD_DetectionSystem=track circuit; "
NO_RULES = "CEI_TSIMagneticFields=n/a; CEI_TSITractionHarmonics=none"


@pytest.mark.parametrize(
    ("vehicles", "outcome"),
    [([{"hauled": True}], "not_applicable"), ([{"hauled": True}, FULL], "unknown"), ([{}], "unknown")],
)
def test_only_a_train_known_to_have_no_traction_is_spared_the_check(vehicles, outcome):
    assert row(7, {"vehicles": vehicles}, section(CIRCUITS)).outcome == outcome


@pytest.mark.parametrize(
    ("said", "outcome"),
    [
        (NO_RULES, "not_applicable"),
        ("CCD_IInterferenceMax=n/a; CCD_TCVehicleImpedance=n/a; CCD_ACMagFieldMax=n/a", "not_applicable"),
        ("CCD_IInterferenceMax=n/a", "unknown"),
        ("CEI_TSITractionHarmonics=none", "unknown"),
        ("CEI_TSIMagneticFields=NYA; CEI_TSITractionHarmonics=none", "unknown"),
        ("CEI_TSIMagneticFields=n/a; CEI_TSITractionHarmonics=TSI compliant", "unknown"),
        (f"{NO_RULES}; CCD_IInterferenceMax=2", "unknown"),
    ],
)
def test_only_a_track_declared_to_have_no_limits_spares_the_check(said, outcome):
    assert row(7, FULL, section(CIRCUITS + said)).outcome == outcome


def test_the_reason_gives_the_limits_to_check_against():
    reason = row(7, FULL, section(CIRCUITS + "CCD_ACMagFieldMax=93 85 98")).stretches[0].reason
    assert reason.endswith("Maximum magnetic field: X 93, Y 85, Z 98 dBµA/m.")


@pytest.mark.parametrize(
    ("equipment", "outcome"),
    [("n/a", "compatible"), ("NotApplicable", "compatible"), ("AT_TC_100", "unknown"), ("999", "unknown")],
)
def test_any_named_detection_equipment_calls_for_its_check(equipment, outcome):
    vehicle = {"vehicles": [{"train_detection_systems": ["track circuit"]}]}
    assert row(5, vehicle, section(f"{CIRCUITS}CTD_TCCheck={equipment}")).outcome == outcome
