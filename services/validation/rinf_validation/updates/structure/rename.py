"""Gives a point or a line another ID, in all that refers to it."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from msgspec.structs import replace

from rinf_contracts.network import LAYOUTS, ElementKey, Entry, Kind, Part
from rinf_contracts.successions import Succession
from rinf_contracts.topology import fields
from rinf_contracts.updates import Change
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import best_matches, format_list, loose_id
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.rules.update import AmbiguousTargetError, InvalidChangeError, UnknownTargetError
from rinf_validation.updates.editing.periods import edit_during, valid_in
from rinf_validation.updates.structure.connections import Identity, reconnect
from rinf_validation.updates.structure.editor import POINT_SHARED, Editor, as_new, length_km, with_fields


def rename(editor: Editor, change: Change, window: Period) -> None:
    if not (new := (change.to or "").strip()):
        raise InvalidChangeError("The new ID is empty. Give one in to.")
    if change.line is None:
        _rename_point(editor, editor.copy.find(Kind.OPERATIONAL_POINT, [change.point or ""]), new, window)
    else:
        _rename_line(editor, find_line(editor.copy, change.line), new, window)


def find_line(copy: WorkingCopy, given: str) -> str:
    """Return the line that a text names, without padding. Raises `UpdateError`."""
    lines = {key.identity[0].strip() for key in copy.keys() if key.kind is Kind.SECTION}  # noqa: SIM118
    found = best_matches([given], sorted(lines), lambda line: [line])
    if len(found) > 1:
        raise AmbiguousTargetError(
            f"Write the line {given!r} exactly. The choices are: {format_list(found)}."
        )
    if not found:
        raise UnknownTargetError(f"The dataset has no line {given!r}. It has: {format_list(sorted(lines))}.")
    return found[0]


def require_unused(editor: Editor, id: str, point: ElementKey | None = None) -> None:
    """Refuse an ID that another point has, or had until it was renamed. `point` is the one that is to get it."""
    same = [
        key for key in editor.copy.at_point(id, Kind.OPERATIONAL_POINT) if key != point and editor.copy[key]
    ]
    others = editor.other_ids(id)
    if point and point.identity[0].strip() in others:
        return
    if same and any(key.identity[0].strip() == id for key in same):
        raise InvalidChangeError(f"The dataset has a point {id} already. Choose another ID.")
    if others and not (point and point.identity[0].strip() == id) and not editor.was_taken_back(id):
        raise InvalidChangeError(
            f"{id} is another ID of the point {format_list(sorted(others))}, and watched routes, "
            "subscriptions and speed restrictions may still know it by that. Choose another ID."
        )
    if id in editor.elsewhere.points:
        editor.warn(POINT_SHARED, ElementKey(Kind.OPERATIONAL_POINT, (id,)))


def _rename_point(editor: Editor, point: ElementKey, new: str, window: Period) -> None:
    if point.identity == (new,):
        return
    if point.identity[0].strip() != new:
        editor.require_own(point, "renamed")
    require_unused(editor, new, point)
    renamed = {
        key: (key.identity[0], *(new if editor.is_end(id, point) else id for id in key.identity[1:]))
        for key in editor.sections_at(point, window)
    }
    _move(editor, {point: (new,), **renamed}, window)


def _rename_line(editor: Editor, line: str, new: str, window: Period) -> None:
    copy = editor.copy
    sections = [key for key in copy.keys() if key.kind is Kind.SECTION and valid_in(copy[key], window)]  # noqa: SIM118
    if new != line and any(key.identity[0].strip() == new for key in sections):
        raise InvalidChangeError(
            f"The dataset has a line {new} already. Choose another ID, or rename that first."
        )
    renamed = {key: (new, *key.identity[1:]) for key in sections if key.identity[0].strip() == line}
    if not renamed:
        raise InvalidChangeError(
            f"No section of line {line} is valid in the effective period. Change the period."
        )
    # A point may spell its line otherwise than the sections do, unless that is the spelling of another line.
    others = {key.identity[0].strip() for key in sections} - {line}

    def is_line(text: str | None) -> bool:
        return loose_id(text or "") == loose_id(line) and (text or "").strip() not in others

    _move(editor, renamed, window)
    for key in list(copy.keys()):
        if key.kind in (Kind.OPERATIONAL_POINT, Kind.POSITIONING_SYSTEM):
            old = copy[key]
            if (parts := edit_during(old, window, partial(_on_line, is_line, new))) != old:
                copy.put(key, parts, line=editor.line)


def _on_line(is_line: Callable[[str | None], bool], line: str, part: Part) -> Part:
    def renamed(entry: Entry) -> Entry:
        if entry.tag == "OPRailwayLocation" and is_line(entry.attribute("NationalIdentNum")):
            return replace(
                entry, attributes=tuple((dict(entry.attributes) | {"NationalIdentNum": line}).items())
            )
        is_field = part.kind is Kind.POSITIONING_SYSTEM and entry.tag == fields.LINE.tag
        return replace(entry, value=line) if is_field and is_line(entry.value) else entry

    return replace(part, entries=list(map(renamed, part.entries)))


def _move(editor: Editor, identities: Mapping[ElementKey, Identity], window: Period) -> None:
    """Put the elements under their new identities for the window."""
    moved = {key: editor.descriptions(key, window) for key, new in identities.items() if new != key.identity}
    for key in moved:
        editor.remove(key, [window])
    for key, parts in moved.items():
        new = identities[key]
        values = dict(zip(LAYOUTS[key.kind].identity, new, strict=True))
        is_doubled = bool(editor.copy[key])
        renamed = [with_fields(as_new(part) if is_doubled else part, values) for part in parts]
        editor.add(ElementKey(key.kind, new), renamed)
        metres = _longest_m(parts)
        editor.record(
            window, Succession(how="renamed", predecessor=key.identity, successor=new, length_m=metres)
        )
    sections = {key.identity: identities[key] for key in moved if key.kind is Kind.SECTION}
    for point in dict.fromkeys(id for new in sections.values() for id in new[1:]):
        reconnect(editor, point, sections, window)


def _longest_m(descriptions: Iterable[Part]) -> float:
    return round(max(max(length_km(part) or 0, 0) for part in descriptions) * 1000, 3)
