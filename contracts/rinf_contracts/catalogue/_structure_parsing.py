"""Parses the values of `structures`. Each parser runs in linear time, and returns None for unreadable text."""

import re
from typing import Literal

from rinf_contracts.catalogue.model import Code
from rinf_contracts.catalogue.parsing import FindCode
from rinf_contracts.catalogue.structures import (
    BrakeModel,
    DetectionLimitation,
    DistanceMarks,
    MagneticField,
    RadioBlockCentre,
    SignalLocation,
    TunnelArea,
    VehicleImpedance,
)

# Every repetition is bounded, and callers collapse runs of whitespace first.
_UNSIGNED = r"\d{1,6}(?:[.,]\d{1,15})?"
_KILOMETRE = rf"(?:km ?)?([+-]?{_UNSIGNED})"
_AND = r"(?: ?[+;/] ?|, | )"


def _compile(expression: str) -> re.Pattern[str]:
    return re.compile(expression, re.ASCII | re.IGNORECASE)


_SIDES: dict[str, Literal["L", "R", "LR"]] = {
    **dict.fromkeys(("l", "left"), "L"),
    **dict.fromkeys(("r", "right"), "R"),
    **dict.fromkeys(("lr", "l/r", "both", "left and right"), "LR"),
}
# The numbers are those of the vocabulary's list of orientations.
_DIRECTIONS: dict[str, Literal["N", "O", "B"]] = {
    **dict.fromkeys(("n", "normal", "00"), "N"),
    **dict.fromkeys(("o", "opposite", "01"), "O"),
    **dict.fromkeys(("b", "both", "02"), "B"),
}
_MARKS = _compile(
    rf"(\d{{1,5}})(?: ?m)?(?:{_AND}([a-z0-9][\w ,-]{{0,100}}?))??(?:{_AND}({'|'.join(_SIDES)}))?"
)
_SIGNAL = _compile(rf"(?:{_KILOMETRE}{_AND})?(n|o|b|normal|opposite|both)|(0[012])")
# "12+500" is refused: it is how many railways write km 12.5.
_AREA = _compile(rf"(?!(?:km ?)?\d{{1,6}}\+\d{{3}}$){_KILOMETRE}{_AND}({_UNSIGNED})(?: ?m)?")
_PHONE = r"\+?\d(?:[ -]?[\dF]){8,15}"
_PHONE_ALONE = _compile(r"\+\d(?: ?\d){8,15}|\d[\dF]{8,15}|[\dF]{4}(?: [\dF]{4}){3}|F{16}")
_CENTRE = _compile(
    rf"(?:(?P<country>\d{{1,4}}) ?[+/] ?(?P<centre>\d{{1,5}})|(?P<identity>\d{{4}} \d{{4}}|\d{{1,8}}))"
    rf"(?:(?: (?=\+[1-9])|{_AND})(?P<phone>{_PHONE}|F{{16}}))?"
)
_CENTRES_PER_COUNTRY = 2**14
_VARIABLE = _compile(
    r"([A-Z]_NV[A-Z0-9_]{1,20}|[A-Z]_VALIDNV|NID_C|NID_PACKET|N_ITER|L_PACKET|Q_DIR|Q_SCALE)"
    r"((?: ?\(\w{1,3}(?:, ?\w{1,3})?\))?) ?[=:] ?([+-]?\d{1,6}(?:[.,]\d{1,6})?)(?: ?[;,+] ?| |$)"
)
_FIELD = _compile(rf"(?:x ?=? ?)?(\d{{1,6}}){_AND}(?:y ?=? ?)?(\d{{1,6}}){_AND}(?:z ?=? ?)?(\d{{1,6}})")
_IMPEDANCE = _compile(rf"(.{{1,40}}?){_AND}({_UNSIGNED})(?: ?nF)?{_AND}({_UNSIGNED})(?: ?mH)?")
_LIMITATION = _compile(rf"([YN])(?:{_AND}([1-8]))?")


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def read_distance_marks(text: str, find: FindCode) -> DistanceMarks | None:
    match = _MARKS.fullmatch(text)
    if match is None or not (match[2] or match[3]) or not int(match[1]):
        return None
    names = filter(None, map(str.strip, (match[2] or "").split(",")))
    # The list is known only in part, so any number of its form is accepted.
    found = [find(name) or (Code(name, name) if re.fullmatch("[0-9]{2}", name) else None) for name in names]
    if not all(found):
        return None
    appearances = tuple(dict.fromkeys(filter(None, found)))
    return DistanceMarks(int(match[1]), appearances, _SIDES[match[3].lower()] if match[3] else None)


def read_signal_location(text: str) -> SignalLocation | None:
    match = _SIGNAL.fullmatch(text)
    if match is None:
        return None
    return SignalLocation(
        _DIRECTIONS[(match[2] or match[3]).lower()], _number(match[1]) if match[1] else None
    )


def read_tunnel_area(text: str) -> TunnelArea | None:
    match = _AREA.fullmatch(text)
    return TunnelArea(_number(match[1]), _number(match[2])) if match else None


def read_radio_block_centre(text: str) -> RadioBlockCentre | None:
    if _PHONE_ALONE.fullmatch(text):
        return RadioBlockCentre(phone=_compact(text))
    match = _CENTRE.fullmatch(text)
    if match is None or int(match["centre"] or 0) >= _CENTRES_PER_COUNTRY:
        return None
    if match["identity"]:
        identity = int(_compact(match["identity"]))
    else:
        identity = int(match["country"]) * _CENTRES_PER_COUNTRY + int(match["centre"])
    return RadioBlockCentre(identity, _compact(match["phone"]) if match["phone"] else None)


def _compact(digits: str) -> str:
    return digits.upper().replace(" ", "").replace("-", "")


def read_brake_model(text: str) -> BrakeModel | None:
    variables: list[tuple[str, float]] = []
    position = 0
    while match := _VARIABLE.match(text, position):
        variables.append((match[1].upper() + match[2].replace(" ", ""), _number(match[3])))
        position = match.end()
    return BrakeModel(tuple(variables)) if variables and position == len(text) else None


def read_magnetic_field(text: str) -> MagneticField | None:
    match = _FIELD.fullmatch(text)
    return MagneticField(*map(int, match.groups())) if match else None


def read_vehicle_impedance(text: str, find: FindCode) -> VehicleImpedance | None:
    if (match := _IMPEDANCE.fullmatch(text)) and (supply := find(match[1])):
        return VehicleImpedance(supply, _number(match[2]), _number(match[3]))
    return None


def read_detection_limitation(text: str) -> DetectionLimitation | None:
    match = _LIMITATION.fullmatch(text)
    return (
        DetectionLimitation(match[1].upper() == "Y", int(match[2]) if match[2] else None) if match else None
    )
