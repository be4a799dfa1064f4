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
