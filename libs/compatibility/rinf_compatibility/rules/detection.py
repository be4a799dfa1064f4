"""Whether the line detects the train, and is not disturbed by it."""

from rinf_compatibility.facts import Facts
from rinf_compatibility.rules.case import (
    COMPATIBLE,
    VERIFIED,
    Case,
    Ruling,
    incompatible,
    not_applicable,
    unknown,
)

_LOOPS_ONLY = not_applicable("Loops need no check.")
_LIMITS = ("CCD_IInterferenceMax", "CCD_TCVehicleImpedance", "CCD_ACMagFieldMax")
_WHETHER_LIMITS_EXIST = ("CEI_TSIMagneticFields", "CEI_TSITractionHarmonics")


def train_detection(case: Case) -> Ruling:
    if case.is_verified():
        return VERIFIED
    present = set(case.stated("CTD_DetectionSystem")) - {"loop"}
    if present and (missing := present - set(case.own("train_detection_systems"))):
        return incompatible(f"The vehicle was not assessed for: {', '.join(sorted(missing))}.")
    if case.track.has_gaps("CTD_DetectionSystem"):
        return case.lacks("CTD_DetectionSystem")
    if not present:
        return _LOOPS_ONLY
    if case.track.values("CTD_TCCheck"):
        return unknown("This equipment needs a specific check." + case.to_read("CTD_TCCheckDocRef"))
    return COMPATIBLE


def influencing_unit(case: Case) -> Ruling:
    if all(coupled.vehicle.hauled for coupled in case.train.vehicles):
        return not_applicable("The train has no traction.")
    if _sets_no_limits(case.track):
        return not_applicable("The manager declares no limits on interference.")
    if set(case.stated("CTD_DetectionSystem")) == {"loop"}:
        return _LOOPS_ONLY
    if case.track.does_not_apply("CCD_TSIFreqBandsDet"):
        return not_applicable("The manager declares no frequency bands for detection.")
    return unknown("Read the vehicles' technical files, and sum their interference in each band.")


def _sets_no_limits(track: Facts) -> bool:
    """The XML schema has no place for the limits, so its files say only whether there are any."""
    if track.entries(*_LIMITS):
        return all(map(track.does_not_apply, _LIMITS))
    return not track.values("CCD_TSIFreqBandsDet") and all(
        track.does_not_apply(name) or (set(track.values(name)) == {"none"} and not track.has_gaps(name))
        for name in _WHETHER_LIMITS_EXIST
    )
