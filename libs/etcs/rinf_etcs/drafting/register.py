"""Surveys the network model, which a dataset holds and a railML file is converted to."""

from collections.abc import Iterable, Iterator, Sequence

from rinf_contracts.catalogue import Code, SignalLocation
from rinf_contracts.network import Kind, Part
from rinf_contracts.topology import fields
from rinf_contracts.topology.references import PointReference, places_in, references_of
from rinf_contracts.values import read_number
from rinf_etcs.drafting.notes import Notes, label
from rinf_etcs.drafting.site import Site
from rinf_etcs.drafting.survey import Fields, KilometreMark, SpotObject, StretchObject, Survey, SwitchSpot
from rinf_etcs.drafting.track_values import readings, slopes, speed_limits
from rinf_topology.elements import name_of, text_of

SIGNAL_KIND_ASSUMED = "A signal of no known type is a block signal. Correct its `kind`."
PROTECTION_ASSUMED = "A level crossing is protected, and has no width. Correct `protected` and `width_m`."

_SIGNALS = (Kind.SIGNAL, Kind.SECTION_SIGNAL, Kind.POINT_SIGNAL)
_TUNNELS = (Kind.SECTION_TUNNEL, Kind.POINT_TUNNEL, Kind.SIDING_TUNNEL)
_SIGNAL_KINDS = {
    "home": "entry",
    "exit": "exit",
    "intermediate": "route",
    "block": "block",
    "protection": "protecting",
    "shunting": "shunting",
}
_AREA_KINDS = {"NonStoppingArea": "non_stopping", "RadioHole": "radio_hole"}
_NID_RBC_VALUES = 2**14


def survey_register(elements: Sequence[Part], site: Site, notes: Notes) -> Survey:
    survey = Survey(marks=_kilometre_marks(elements))
    chosen = set(map(id, site.holders))
    for element in elements:
        for part in element.walk():
            if part.kind in _ADDERS and not _ADDERS[part.kind](survey, site, part) and id(element) in chosen:
                noun = part.kind.rpartition("_")[2]
                message = f"A {noun} has no net reference" + (
                    " or no direction." if noun == "signal" else "."
                )
                notes.add("not_taken", message, part.identity()[0])
    for use in site.chosen_uses:
        survey.speeds += speed_limits(use, survey.marks)
        survey.slopes += slopes(use, survey.marks, notes)
    running = [use.track for use in site.chosen_uses if use.track and use.track.kind is Kind.SECTION_TRACK]
    for key, name in (("etcs_version", "CPE_MVersion"), ("class_b_system", "CPO_LegacyTrainProtection")):
        labels = {each.label for track in running for each in readings(track, name) if isinstance(each, Code)}
        survey.line[key] = labels.pop() if len(labels) == 1 else None
    return survey


def _kilometre_marks(elements: Sequence[Part]) -> dict[str, list[KilometreMark]]:
    posts = {}
    found: dict[str, dict[KilometreMark, None]] = {}
    for post in (each for each in elements if each.kind is Kind.KILOMETRE_POST):
        if (km := read_number(text_of(post, fields.KILOMETRE))) is not None:
            system = text_of(post, fields.SYSTEM) or ""
            posts[text_of(post, fields.ID)] = system, km
            for element, offset, _ in _spots(post):
                found.setdefault(element, {})[KilometreMark(offset, system, km)] = None
    references = (reference for each in elements for part in each.walk() for reference in references_of(part))
    for place in (place for reference in references for place in places_in(reference)):
        for coordinate in place.line_coordinates:
            if place.element and place.offset_m is not None and coordinate.post in posts:
                system, km = posts[coordinate.post]
                mark = KilometreMark(place.offset_m, system, round(km + (coordinate.offset_m or 0) / 1000, 6))
                found.setdefault(place.element.strip(), {})[mark] = None
    return {id: sorted(mark for mark in marks if abs(mark.km) < 9000) for id, marks in found.items()}


def _spots(part: Part) -> Iterator[tuple[str, float, str | None]]:
    for reference in references_of(part):
        if isinstance(reference, PointReference) and reference.element and reference.offset_m is not None:
            yield reference.element.strip(), reference.offset_m, reference.direction


def _add_signal(survey: Survey, site: Site, part: Part) -> bool:
    types = [each.code.partition("-")[0] for each in readings(part, "SIG_Type") if isinstance(each, Code)]
    kind, name = next(filter(None, map(_SIGNAL_KINDS.get, types)), None), label(name_of(part))
    stated: Fields = {"kind": kind or "block", "name": name}
    signals = [
        SpotObject("signals", name, element, offset, stated, forward, None if kind else SIGNAL_KIND_ASSUMED)
        for element, offset, direction in _spots(part)
        for forward in _facing(part, direction, survey.marks.get(element, []))
    ]
    survey.spots += signals
    return bool(signals)


def _facing(signal: Part, direction: str | None, marks: list[KilometreMark]) -> Iterable[bool]:
    """Return the directions on its element that a signal faces. Its orientation is relative to the kilometres."""
    if direction:
        return {"normal": [True], "reverse": [False], "both": [True, False]}[direction]
    own = [mark.km for mark in marks if mark.system == marks[0].system]
    for location in readings(signal, "SIG_LocDir"):
        if isinstance(location, SignalLocation) and own and own[0] != own[-1]:
            return (
                [True, False]
                if location.direction == "B"
                else [(location.direction == "N") == (own[0] < own[-1])]
            )
    return []


def _add_structure(survey: Survey, site: Site, part: Part) -> bool:
    stretches = [each for each in site.stretches(part) if each.start != each.end]
    name = name_of(part) if part.kind is Kind.BRIDGE else label(part.identity()[0])
    if part.kind is Kind.PLATFORM:
        found = StretchObject("platforms", name, stretches, {})
    elif part.kind is Kind.BRIDGE:
        assumption = "A bridge is no big metal mass, and trains may stop on it."
        found = StretchObject("bridges", name, stretches or site.stretches(part), {}, assumption)
    else:
        found = StretchObject(
            "tunnels", name, stretches, {"tunnel_id": name}, "A tunnel is a non-stopping area."
        )
    survey.stretches.append(found)
    return bool(stretches)


def _add_area(survey: Survey, site: Site, part: Part) -> bool:
    for entry in part.entries:
        if entry.tag == fields.AREA_TYPES.tag:
            kind = _AREA_KINDS.get(entry.given or "")
            survey.stretches.append(
                StretchObject("areas" if kind else "", name_of(part), site.stretches(part), {"kind": kind})
            )
    return True


def _add_level_crossing(survey: Survey, site: Site, part: Part) -> bool:
    name = label(name_of(part))
    stretches = site.stretches(part)
    for each in [each for each in stretches if each.start == each.end] or stretches:
        stated: Fields = {"name": name, "width_m": round(each.high - each.low, 3) or None}
        middle = (each.low + each.high) / 2
        survey.spots.append(
            SpotObject("level_crossings", name, each.element, middle, stated, None, PROTECTION_ASSUMED)
        )
    return True


def _add_switch(survey: Survey, site: Site, part: Part) -> bool:
    survey.switches += [
        SwitchSpot(name_of(part), each.element, each.start) for each in site.stretches(part)[:1]
    ]
    return True


def _add_centre(survey: Survey, site: Site, part: Part) -> bool:
    stretches = site.stretches(part)
    if not stretches or any(step.piece in site.uses for each in stretches for step in site.graph.steps(each)):
        number, phone = text_of(part, fields.CENTRE_ID) or "", text_of(part, fields.PHONE)
        nid_rbc = int(number) % _NID_RBC_VALUES if number.isdecimal() and len(number) <= 8 else None
        survey.rbcs.append({"id": name_of(part), "nid_rbc": nid_rbc, "phone": phone and label(phone)})
    return True


_ADDERS = {
    **dict.fromkeys(_SIGNALS, _add_signal),
    **dict.fromkeys((*_TUNNELS, Kind.PLATFORM, Kind.BRIDGE), _add_structure),
    Kind.SPECIAL_AREA: _add_area,
    Kind.LEVEL_CROSSING: _add_level_crossing,
    Kind.SWITCH: _add_switch,
    Kind.RADIO_BLOCK_CENTRE: _add_centre,
}
"""Each returns whether the part has a place."""
