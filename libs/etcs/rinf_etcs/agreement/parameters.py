"""Compares a track's own parameters."""

import re
from collections.abc import Iterator

from rinf_contracts.catalogue import Code, load_catalogue
from rinf_contracts.etcs import Rbc
from rinf_contracts.etcs.checks import Aspect
from rinf_contracts.etcs.derived import Derived
from rinf_contracts.etcs.places import HIGHEST_IDENTITY
from rinf_contracts.network import Kind
from rinf_contracts.values import read_number
from rinf_etcs.agreement.track_pairs import Edit, Found, Pair, Stated

_TILTING_MM = 270
_RBCS_IN_A_COUNTRY = 2**14


def speed(pair: Pair, derived: Derived) -> Iterator[Found]:
    """The highest anywhere on the track, for a train that does not tilt. Only sections state one."""
    ids = {track.id for track in pair.tracks}
    profiles = [p for p in derived.speed_profiles if p.track in ids and p.cant_deficiency_mm < _TILTING_MM]
    highest = max((step.speed_kmh for profile in profiles for step in profile.steps), default=None)
    if highest is None or pair.element.kind is not Kind.SECTION:
        return
    stated, words = Stated.of(pair.part, "IPP_MaxSpeed"), f"{highest} km/h"
    along = [point for entry in stated.entries for point in entry.children]
    if max((read_number(each.given) or 0 for each in [*stated.entries, *along]), default=None) == highest:
        return
    if along:
        yield pair.differs("speed", words, stated, advice="It varies along the track: correct it by hand.")
    elif highest > (stated.parameter.maximum or highest):
        yield pair.differs("speed", words, stated, advice="The register takes no such speed.")
    else:
        yield pair.differs("speed", words, stated, stated.replaced_by(str(highest)))


def class_b_system(pair: Pair) -> Iterator[Found]:
    stated = Stated.of(pair.part, "CPO_LegacyTrainProtection")
    given = [entry.given for entry in stated.entries if entry.given]
    # A layout names one system, so it cannot tell which of several is wrong.
    yield from _coded(
        pair, "class_b_system", stated, pair.layout.line.class_b_system, given * (len(given) > 1)
    )


def etcs(pair: Pair) -> Iterator[Found]:
    if _is_equipped(pair):
        yield from _level_and_baseline(pair)
        yield from _coded(
            pair, "etcs_version", Stated.of(pair.part, "CPE_MVersion"), pair.layout.line.etcs_version
        )
        yield from _rbcs(pair)
        yield from _big_metal_mass(pair)


def _is_equipped(pair: Pair) -> bool:
    """Where a layout tells the tracks of its RBCs, the others lie outside the area."""
    if not any(track.rbc for track in pair.layout.tracks):
        return True
    return bool(_rbcs_of(pair) or pair.on_it(pair.layout.level_borders))


def _code(stated: Stated, text: str) -> Code | None:
    codes = load_catalogue().codes(stated.parameter)
    return codes.find(text) if codes else None


def _coded(
    pair: Pair, aspect: Aspect, stated: Stated, text: str | None, kept: list[str] | None = None, **target: str
) -> Iterator[Found]:
    if text is None:
        return
    if (code := _code(stated, text)) is None:
        advice = f"{text!r} is not in the code list of {stated.parameter.number}: use a code or label of it."
        yield pair.differs(aspect, text, stated, advice=advice)
    elif not stated.saying(code.code):
        yield pair.differs(aspect, code.label, stated, stated.replaced_by(*kept or (), code.code, **target))


def _level_and_baseline(pair: Pair) -> Iterator[Found]:
    """A track with several levels has a Set for each, which holds that level's baseline."""
    line = pair.layout.line
    levels, baselines = Stated.of(pair.part, "CPE_Level"), Stated.of(pair.part, "CPE_Baseline")
    code = _code(levels, str(line.etcs_level))
    assert code is not None
    sets = {entry.group for entry in [*levels.entries, *baselines.entries] if entry.group}
    if agreeing := levels.saying(code.code):
        group = agreeing[0].group
    elif len(sets) > 1:
        group = f"ETCS level {code.label}"
        added: Edit = {"op": "add", "parameter": levels.parameter.number, "value": code.code, "set": group}
        yield pair.differs("etcs_level", code.label, levels, [added])
    else:
        group = None
        yield from _coded(pair, "etcs_level", levels, code.code)
    if group and len(sets) > 1:
        own = baselines._replace(entries=[entry for entry in baselines.entries if entry.group == group])
        yield from _coded(pair, "etcs_baseline", own, line.etcs_baseline, None, set=group)
    else:
        yield from _coded(pair, "etcs_baseline", baselines, line.etcs_baseline)


def _rbcs_of(pair: Pair) -> list[Rbc]:
    borders = pair.on_it(pair.layout.rbc_borders)
    ids = {track.rbc for track in pair.tracks} | {id for b in borders for id in (b.from_rbc, b.to_rbc)}
    return [rbc for rbc in pair.layout.rbcs if rbc.id in ids]


def _rbcs(pair: Pair) -> Iterator[Found]:
    """The parameter is free text, so an RBC counts as named by its NID_RBC or by its whole ETCS identity."""
    stated, country = Stated.of(pair.part, "CPE_IDRBC"), pair.layout.line.nid_c or 0
    given = [entry.given for entry in stated.entries if entry.given]
    wanted, agrees = [], True
    for rbc in _rbcs_of(pair):
        if rbc.nid_rbc is None or not _is_identity(country, rbc.nid_rbc):
            continue
        identity = country * _RBCS_IN_A_COUNTRY + rbc.nid_rbc
        ids = {str(identity).lstrip("0"), str(rbc.nid_rbc).lstrip("0")}
        named = [text for text in given if ids & {n.lstrip("0") for n in re.findall(r"\d+", text)}]
        phones = [text for text in given if rbc.phone and _digits(rbc.phone) in _digits(text)]
        if named and (phones or not rbc.phone):
            wanted += named + phones
        else:
            wanted.append(f"{identity:08d} {rbc.phone or ''}".strip())
            agrees = False
    if not agrees:
        values = list(dict.fromkeys(wanted))
        yield pair.differs("rbc", ", ".join(values), stated, stated.replaced_by(*values))


def _is_identity(nid_c: int, nid_rbc: int) -> bool:
    return 0 <= nid_c <= HIGHEST_IDENTITY["NID_C"] and 0 <= nid_rbc <= HIGHEST_IDENTITY["NID_RBC"]


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text).lstrip("0")


def _big_metal_mass(pair: Pair) -> Iterator[Found]:
    bridges = [bridge for bridge in pair.layout.bridges if bridge.big_metal_mass]
    present = bool(pair.on_it([*bridges, *pair.layout.big_metal_masses]))
    stated, answer = Stated.of(pair.part, "CPE_BigMetalMass"), "Y" if present else "N"
    if not stated.saying(answer):
        yield pair.differs("big_metal_mass", "yes" if present else "no", stated, stated.replaced_by(answer))
