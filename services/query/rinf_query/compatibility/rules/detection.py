"""Whether the line detects the train, and is not disturbed by it."""

from rinf_query.compatibility.rules.case import (
    COMPATIBLE,
    VERIFIED,
    Case,
    Ruling,
    incompatible,
    not_applicable,
    unknown,
)

_LOOPS_ONLY = not_applicable("Loops need no check.")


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
    if set(case.stated("CTD_DetectionSystem")) == {"loop"}:
        return _LOOPS_ONLY
    if case.track.does_not_apply("CCD_TSIFreqBandsDet"):
        return not_applicable("The manager declares no frequency bands for detection.")
    return unknown("Read the vehicles' technical files, and sum their interference in each band.")
