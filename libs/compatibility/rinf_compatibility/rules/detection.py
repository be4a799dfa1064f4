"""Rules on train detection and electromagnetic interference."""

from rinf_compatibility.facts import TrackFacts
from rinf_compatibility.rules.case import (
    COMPATIBLE,
    VERIFIED,
    CheckCase,
    RuleResult,
    incompatible,
    not_applicable,
    unknown,
)

_LOOPS_ONLY = not_applicable("Loops need no check.")
_NO_SPECIFIC_CHECK = "Not Applicable"
_LIMITS = ("CCD_IInterferenceMax", "CCD_TCVehicleImpedance", "CCD_ACMagFieldMax")
_STRUCTURED_LIMITS = {"CCD_ACMagFieldMax": "Maximum magnetic field", "CCD_TCVehicleImpedance": "Impedance"}
_WHETHER_LIMITS_EXIST = ("CEI_TSIMagneticFields", "CEI_TSITractionHarmonics")


def train_detection(case: CheckCase) -> RuleResult:
    if case.is_verified():
        return VERIFIED
    present = set(case.on_track("CTD_DetectionSystem")) - {"loop"}
    if present and (missing := present - set(case.on_vehicle("train_detection_systems"))):
        return incompatible(f"The vehicle was not assessed for: {', '.join(sorted(missing))}.")
    if case.track.has_gaps("CTD_DetectionSystem"):
        return case.missing("CTD_DetectionSystem")
    if not present:
        return _LOOPS_ONLY
    if _needs_specific_check(case.track):
        return unknown("This equipment needs a specific check." + case.cite("CTD_TCCheckDocRef"))
    return COMPATIBLE


def _needs_specific_check(track: TrackFacts) -> bool:
    """Return whether the manager names any equipment to check, even by a code that the register does not know."""
    named = (entry for entry in track.entries("CTD_TCCheck") if entry.applies == "Y" and entry.given)
    is_unknown = any(track.value_of("CTD_TCCheck", entry) is None for entry in named)
    return is_unknown or bool(set(track.values("CTD_TCCheck")) - {_NO_SPECIFIC_CHECK})


def influencing_unit(case: CheckCase) -> RuleResult:
    if all(coupled.vehicle.hauled for coupled in case.train.vehicles):
        return not_applicable("The train has no traction.")
    if _sets_no_limits(case.track):
        return not_applicable("The manager declares no limits on interference.")
    if set(case.on_track("CTD_DetectionSystem")) == {"loop"}:
        return _LOOPS_ONLY
    if case.track.does_not_apply("CCD_TSIFreqBandsDet"):
        return not_applicable("The manager declares no frequency bands for detection.")
    return unknown(
        "Read the vehicles' technical files, and sum their interference in each band." + _limits(case.track)
    )


def _limits(track: TrackFacts) -> str:
    """Return a sentence for each structured limit, to append to a reason."""
    sentences = (
        f" {title}: {limit.in_words()}."
        for name, title in _STRUCTURED_LIMITS.items()
        for limit in track.values(name)
    )
    return "".join(dict.fromkeys(sentences))


def _sets_no_limits(track: TrackFacts) -> bool:
    """Return whether no interference limits apply. XML files say only that: the schema has no place for limits."""
    if track.entries(*_LIMITS):
        return all(map(track.does_not_apply, _LIMITS))
    return not track.values("CCD_TSIFreqBandsDet") and all(
        track.does_not_apply(name) or (set(track.values(name)) == {"none"} and not track.has_gaps(name))
        for name in _WHETHER_LIMITS_EXIST
    )
