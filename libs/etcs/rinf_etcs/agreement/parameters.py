"""Compares a track's own parameters."""

import re
from collections.abc import Iterator

from rinf_contracts.catalogue import Code, RadioBlockCentre, load_catalogue
from rinf_contracts.etcs import Rbc
from rinf_contracts.etcs.checks import Aspect
from rinf_contracts.etcs.derived import Derived
from rinf_contracts.etcs.places import HIGHEST_IDENTITY
from rinf_contracts.network import Kind
from rinf_contracts.values import read_number
from rinf_etcs.agreement.track_pairs import Edit, Mismatch, RegisterValue, TrackPair

_TILTING_MM = 270
_RBCS_PER_NID_C = 2**14


def compare_speed(pair: TrackPair, derived: Derived) -> Iterator[Mismatch]:
    """Compare the highest speed on the track for a train that does not tilt. Only sections state one."""
    ids = {track.id for track in pair.tracks}
    profiles = [p for p in derived.speed_profiles if p.track in ids and p.cant_deficiency_mm < _TILTING_MM]
    highest = max((step.speed_kmh for profile in profiles for step in profile.steps), default=None)
    if highest is None or pair.element.kind is not Kind.SECTION:
        return
    stated, words = RegisterValue.of(pair.part, "IPP_MaxSpeed"), f"{highest} km/h"
    along = [point for entry in stated.entries for point in entry.children]
    if max((read_number(each.given) or 0 for each in [*stated.entries, *along]), default=None) == highest:
        return
    if along:
        yield pair.mismatch("speed", words, stated, advice="It varies along the track: correct it by hand.")
    elif highest > (stated.parameter.maximum or highest):
        yield pair.mismatch("speed", words, stated, advice="The register takes no such speed.")
    else:
        yield pair.mismatch("speed", words, stated, stated.set_edits(str(highest)))


def compare_class_b(pair: TrackPair) -> Iterator[Mismatch]:
    stated = RegisterValue.of(pair.part, "CPO_LegacyTrainProtection")
    given = [entry.given for entry in stated.entries if entry.given]
    # A layout names one system, so it cannot tell which of several is wrong.
    kept = given if len(given) > 1 else []
    yield from _compare_code(pair, "class_b_system", stated, pair.layout.line.class_b_system, *kept)


def compare_etcs(pair: TrackPair) -> Iterator[Mismatch]:
    if _is_equipped(pair):
        yield from _compare_level_and_baseline(pair)
        version = RegisterValue.of(pair.part, "CPE_MVersion")
        yield from _compare_code(pair, "etcs_version", version, pair.layout.line.etcs_version)
        yield from _compare_rbcs(pair)
        yield from _compare_big_metal_mass(pair)


def _is_equipped(pair: TrackPair) -> bool:
    """Return whether the track has ETCS. If a layout assigns tracks to RBCs, the others lie outside the area."""
    if not any(track.rbc for track in pair.layout.tracks):
        return True
    return bool(_rbcs_of(pair) or pair.on_track(pair.layout.level_borders))


def _find_code(stated: RegisterValue, text: str) -> Code | None:
    codes = load_catalogue().codes(stated.parameter)
    return codes.find(text) if codes else None


def _compare_code(
    pair: TrackPair, aspect: Aspect, stated: RegisterValue, text: str | None, *kept: str, **target: str
) -> Iterator[Mismatch]:
    if text is None:
        return
    if (code := _find_code(stated, text)) is None:
        advice = f"{text!r} is not in the code list of {stated.parameter.number}: use a code or label of it."
        yield pair.mismatch(aspect, text, stated, advice=advice)
    elif not stated.with_value(code.code):
        yield pair.mismatch(aspect, code.label, stated, stated.set_edits(*kept, code.code, **target))


def _compare_level_and_baseline(pair: TrackPair) -> Iterator[Mismatch]:
    """Compare level and baseline. A track with several levels has a Set for each, with that level's baseline."""
    line = pair.layout.line
    levels = RegisterValue.of(pair.part, "CPE_Level")
    baselines = RegisterValue.of(pair.part, "CPE_Baseline")
    code = _find_code(levels, str(line.etcs_level))
    assert code is not None
    sets = {entry.group for entry in [*levels.entries, *baselines.entries] if entry.group}
    if agreeing := levels.with_value(code.code):
        group = agreeing[0].group
    elif len(sets) > 1:
        group = f"ETCS level {code.label}"
        added: Edit = {"op": "add", "parameter": levels.parameter.number, "value": code.code, "set": group}
        yield pair.mismatch("etcs_level", code.label, levels, [added])
    else:
        group = None
        yield from _compare_code(pair, "etcs_level", levels, code.code)
    if group and len(sets) > 1:
        own = baselines._replace(entries=[entry for entry in baselines.entries if entry.group == group])
        yield from _compare_code(pair, "etcs_baseline", own, line.etcs_baseline, set=group)
    else:
        yield from _compare_code(pair, "etcs_baseline", baselines, line.etcs_baseline)


def _rbcs_of(pair: TrackPair) -> list[Rbc]:
    borders = pair.on_track(pair.layout.rbc_borders)
    ids = {track.rbc for track in pair.tracks} | {id for b in borders for id in (b.from_rbc, b.to_rbc)}
    return [rbc for rbc in pair.layout.rbcs if rbc.id in ids]


def _rbc_numbers(text: str) -> set[str]:
    """Return the identity that a value gives, or every number in one that is not in the parameter's form."""
    catalogue = load_catalogue()
    centre = catalogue.read(catalogue.find("CPE_IDRBC")[0], text)
    if isinstance(centre, RadioBlockCentre) and centre.identity is not None:
        return {str(centre.identity).lstrip("0")}
    return {number.lstrip("0") for number in re.findall(r"\d+", text)}


def _compare_rbcs(pair: TrackPair) -> Iterator[Mismatch]:
    """Compare the RBCs. A value may give an RBC's NID_RBC or its whole ETCS identity, and older ones in any form."""
    stated, country = RegisterValue.of(pair.part, "CPE_IDRBC"), pair.layout.line.nid_c or 0
    given = [entry.given for entry in stated.entries if entry.given]
    wanted, agrees = [], True
    for rbc in _rbcs_of(pair):
        if rbc.nid_rbc is None or not _is_identity(country, rbc.nid_rbc):
            continue
        identity = country * _RBCS_PER_NID_C + rbc.nid_rbc
        ids = {str(identity).lstrip("0"), str(rbc.nid_rbc).lstrip("0")}
        named = [text for text in given if ids & _rbc_numbers(text)]
        phones = [text for text in given if rbc.phone and _digits(rbc.phone) in _digits(text)]
        if named and (phones or not rbc.phone):
            wanted += named + phones
        else:
            wanted.append(f"{identity:08d} {rbc.phone or ''}".strip())
            agrees = False
    if not agrees:
        values = list(dict.fromkeys(wanted))
        yield pair.mismatch("rbc", ", ".join(values), stated, stated.set_edits(*values))


def _is_identity(nid_c: int, nid_rbc: int) -> bool:
    return 0 <= nid_c <= HIGHEST_IDENTITY["NID_C"] and 0 <= nid_rbc <= HIGHEST_IDENTITY["NID_RBC"]


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text).lstrip("0")


def _compare_big_metal_mass(pair: TrackPair) -> Iterator[Mismatch]:
    bridges = [bridge for bridge in pair.layout.bridges if bridge.big_metal_mass]
    present = bool(pair.on_track([*bridges, *pair.layout.big_metal_masses]))
    stated, answer = RegisterValue.of(pair.part, "CPE_BigMetalMass"), "Y" if present else "N"
    if not stated.with_value(answer):
        yield pair.mismatch("big_metal_mass", "yes" if present else "no", stated, stated.set_edits(answer))
