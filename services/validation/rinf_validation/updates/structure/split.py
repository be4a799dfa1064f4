"""Splits a section at a point."""

from collections.abc import Sequence
from decimal import Decimal

from rinf_contracts.catalogue.composites import figure
from rinf_contracts.json_format import InvalidJson, part_from_json
from rinf_contracts.network import REFERENCE_TAG, ElementKey, Entry, Kind, Part, describe
from rinf_contracts.successions import Succession
from rinf_contracts.topology.references import NetReference, reference_entry
from rinf_contracts.updates import Change
from rinf_contracts.values import Period, joined, validity
from rinf_validation.datasets.id_matching import format_list
from rinf_validation.rules.update import InvalidChangeError, UnknownTargetError
from rinf_validation.updates.editing.lists import with_entries
from rinf_validation.updates.editing.periods import ALWAYS, clip, edit_during, withdraw
from rinf_validation.updates.structure.connections import reconnect
from rinf_validation.updates.structure.editor import PLACE_UNKNOWN, Editor, as_new, length_km, with_fields
from rinf_validation.updates.structure.placed.cut import Cut, kilometres_of, place_cut
from rinf_validation.updates.structure.placed.halves import Divider
from rinf_validation.updates.structure.placed.references import ReferenceCutter
from rinf_validation.updates.structure.rename import require_unused

_POINT_DEFAULTS = {"taf_tap_code": {"applicability": "NYA"}}


def split(editor: Editor, change: Change, window: Period) -> None:
    assert change.section is not None
    key = editor.copy.find(Kind.SECTION, (change.section.line, change.section.start, change.section.end))
    line, start, end = key.identity
    descriptions = editor.descriptions(key, window)
    periods = joined(map(validity, descriptions))
    point, described = _point(editor, change, key, periods)
    whole = Period(periods[0].first, periods[-1].last)
    starts, ends = editor.ends(start, whole), editor.ends(end, whole)
    own_km = kilometres_of(described, line)
    km = own_km[0] if change.km is None and len(own_km) == 1 else change.km
    cut = place_cut(
        _one_length(descriptions),
        kilometres_of(starts, line),
        kilometres_of(ends, line),
        km,
        change.distance_km,
    )
    if own_km and cut.km not in own_km:
        raise InvalidChangeError(
            f"The {describe(*point)} lies at km {format_list(map(figure, own_km))} of the line. Give that as km."
        )
    halves, places = [], []
    for description in descriptions:
        network = editor.network_under([description, *starts, *ends], validity(description))
        divider = Divider(cut, ReferenceCutter(network, cut, starts, ends))
        halves.append(divider.halves(as_new(description)))
        places += divider.references.places
        for detail in dict.fromkeys(divider.unplaced):
            editor.warn(PLACE_UNKNOWN, key, detail[:300])
    location = [] if own_km or cut.km is None else [_railway_location(line, cut.km)]
    for days in periods:
        described = edit_during(described, days, lambda part: _placed(part, location, places))
    editor.copy.put(point, described, line=editor.line)
    _replace_section(editor, key, point.identity[0], halves, cut, window)


def _point(
    editor: Editor, change: Change, section: ElementKey, periods: Sequence[Period]
) -> tuple[ElementKey, list[Part]]:
    """Return the point at which the section is split, with its descriptions."""
    id = (change.at or "").strip()
    if not id or id in map(str.strip, section.identity[1:]):
        raise InvalidChangeError("Give in at the ID of a point that is no end of the section.")
    key = editor.copy.existing(ElementKey(Kind.OPERATIONAL_POINT, (id,)))
    if change.content is None:
        if not editor.copy[key]:
            raise UnknownTargetError(
                f'The dataset has no point {id}. Describe it in content: {{"name": …, "type": …, "position": …}}.'
            )
        uncovered = [clip(Part(key.kind), days) for days in periods]
        for part in editor.copy[key]:
            uncovered = withdraw(uncovered, validity(part))
        if uncovered:
            raise InvalidChangeError(
                f"The point {id} is not valid on all days of the section. Give effective dates within its validity."
            )
        return key, editor.copy[key]
    if editor.copy[key]:
        raise InvalidChangeError(
            f"The dataset has a point {id}. Leave out content to split there, or choose another ID."
        )
    require_unused(editor, id)
    if str(change.content.get("id", id)).strip() != id:
        raise InvalidChangeError(f"The content's id is not {id!r}, which at names. Leave it out.")
    try:
        part = part_from_json(key.kind, {**_POINT_DEFAULTS, **change.content, "id": id})
    except InvalidJson as error:
        error.path = ("content", *error.path)
        raise InvalidChangeError(str(error)) from None
    if validity(part) != ALWAYS:
        raise InvalidChangeError(
            "The new point is valid while its sections are. Give effective dates instead."
        )
    return key, [clip(part, days) for days in periods]


def _one_length(descriptions: Sequence[Part]) -> float:
    lengths = {length_km(part) or 0 for part in descriptions}
    if len(lengths) > 1:
        raise InvalidChangeError(
            f"The section's length changes with time: {format_list(map(figure, sorted(lengths)))} km. "
            "Split it once for each length, with effective dates."
        )
    if (length := lengths.pop()) <= 0:
        raise InvalidChangeError("The section has no length to divide. Set its length first.")
    return length


def _railway_location(line: str, km: float) -> Entry:
    return Entry(tag="OPRailwayLocation", attributes=(("Kilometer", figure(km)), ("NationalIdentNum", line)))


def _placed(point: Part, location: list[Entry], places: Sequence[NetReference]) -> Part:
    """Give the point its kilometre and, unless it has its own, its place on the linear elements."""
    has_references = any(entry.tag == REFERENCE_TAG for part in point.walk() for entry in part.entries)
    new = location + ([] if has_references else list(dict.fromkeys(map(reference_entry, places))))
    return with_entries(point, [], new) if new else point


def _replace_section(
    editor: Editor, key: ElementKey, point: str, halves: Sequence[list[Part]], cut: Cut, window: Period
) -> None:
    line, start, end = old = key.identity
    first = Decimal(figure(cut.distance_km))
    lengths = float(first), float(Decimal(figure(cut.length_km)) - first)
    identities = (line, start, point), (line, point, end)
    editor.remove(key, [window])
    for half, (new, length) in enumerate(zip(identities, lengths, strict=True)):
        values = {"SOLOPStart": new[1], "SOLOPEnd": new[2], "SOLLength": figure(length)}
        editor.add(ElementKey(Kind.SECTION, new), [with_fields(each[half], values) for each in halves])
        reconnect(editor, (start, end)[half], {old: new}, window)
        piece = {"from_m": round(half * lengths[0] * 1000, 3), "length_m": round(length * 1000, 3)}
        editor.record(window, Succession(how="split", predecessor=old, successor=new, **piece))
    if ElementKey(Kind.OPERATIONAL_POINT, (point,)) not in editor.copy.stored:
        at = round(lengths[0] * 1000, 3)
        editor.record(window, Succession(how="split", predecessor=old, successor=(point,), from_m=at))
