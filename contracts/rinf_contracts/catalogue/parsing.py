"""Parses composite values. Each parser runs in linear time, and returns None for unreadable text."""

import re
from collections.abc import Callable

from rinf_contracts.catalogue.composites import (
    ContactStrip,
    Declaration,
    Gradient,
    GradientProfile,
    LoadCapability,
    RaisedPantographs,
    Separation,
    VerticalRadius,
)
from rinf_contracts.catalogue.model import Code
from rinf_contracts.values import read_number

FindCode = Callable[[str], Code | None]

# Every repetition is bounded, and callers collapse runs of whitespace first.
_UNSIGNED = r"\d{1,6}(?:[.,]\d{1,15})?"
_NUMBER = rf"[+-]?{_UNSIGNED}"


def _compile(expression: str) -> re.Pattern[str]:
    return re.compile(expression, re.ASCII | re.IGNORECASE)


_LOAD = _compile(r"(\w{1,8})(?: up to | ?[-/;+@] ?| )(\d{1,5})(?: ?km/h)?")
_STRIP = _compile(rf"(.{{1,100}}?):? ({_UNSIGNED})(?: ?%)?")
_GRADIENT = _compile(rf"([+-]? ?{_UNSIGNED})(?: ?\( ?({_NUMBER}) ?\)(?: ?[,;])? ?| ?[,;] ?|$)")
_PANTOGRAPHS = _compile(r"(\d{1,2})(?: ?[+;/] ?| )(\d{1,4})(?: ?[+;/] ?| )(\d{1,4})")
_RADIUS = _compile(r"(\d{1,6})(?: ?[+;/] ?| )(\d{1,6})")
_DECLARATION = re.compile(r"([A-Z]{2})/([^/]{14})/(19\d\d|20\d\d|2100)/(\d{6})", re.ASCII)
_AND = r" ?\+ ?"
_SEPARATION = _compile(
    rf"(?:(?:distance type )?(?P<type>MIN|MAX){_AND})?(?:length ?)?(?P<length>{_UNSIGNED})"
    rf"{_AND}(?:switch off breaker )?(?P<breaker>[YN]){_AND}(?:lower pantograph )?(?P<pantograph>[YN])"
    rf"(?:{_AND}(?:change supply system )?(?P<change>[YN]))?(?:{_AND}(?:km ?)?(?P<km>{_NUMBER})?)?"
)


def read_load_capability(text: str, find: FindCode) -> LoadCapability | None:
    if (match := _LOAD.fullmatch(text)) and (category := find(match[1])):
        return LoadCapability(category, int(match[2]))
    return None


def read_contact_strip(text: str, find: FindCode) -> ContactStrip | None:
    if material := find(text):
        return ContactStrip(material)
    if (match := _STRIP.fullmatch(text)) and (material := find(match[1])):
        return ContactStrip(material, read_number(match[2]))
    return None


def read_gradient_profile(text: str) -> GradientProfile | None:
    gradients: list[Gradient] = []
    position = 0
    while match := _GRADIENT.match(text, position):
        slope = float(match[1].replace(" ", "").replace(",", "."))
        gradients.append(Gradient(slope, float(match[2].replace(",", ".")) if match[2] else None))
        position = match.end()
    return GradientProfile(tuple(gradients)) if gradients and position == len(text) else None


def read_raised_pantographs(text: str) -> RaisedPantographs | None:
    match = _PANTOGRAPHS.fullmatch(text)
    return RaisedPantographs(*map(int, match.groups())) if match else None


def read_vertical_radius(text: str) -> VerticalRadius | None:
    match = _RADIUS.fullmatch(text)
    return VerticalRadius(*map(int, match.groups())) if match else None


def read_declaration(text: str) -> Declaration | None:
    match = _DECLARATION.fullmatch(text)
    return Declaration(match[1], match[2], int(match[3]), int(match[4])) if match else None


def read_separation(text: str) -> Separation | None:
    match = _SEPARATION.fullmatch(text.upper())
    if match is None:
        return None
    return Separation(
        length=float(match["length"].replace(",", ".")),
        switch_off_breaker=match["breaker"] == "Y",
        lower_pantograph=match["pantograph"] == "Y",
        change_supply_system=match["change"] == "Y" if match["change"] else None,
        kilometre=read_number(match["km"]),
        distance_type=match["type"],
    )
