"""Applies one change to the working copy."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from msgspec.structs import replace

from rinf_contracts.catalogue.applicability import LINK
from rinf_contracts.differences import Step
from rinf_contracts.json_format import InvalidJson, Subsets, part_from_json
from rinf_contracts.json_format.shapes import SLOTS
from rinf_contracts.network import HEADER_KEY, LAYOUTS, ElementKey, Kind, Part, describe
from rinf_contracts.updates import EVERY, Change, Operation
from rinf_contracts.values import Period, validity
from rinf_validation.datasets.id_matching import listed, loose
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.rules.update import AMBIGUOUS_TARGET, IMPOSSIBLE_CHANGE, UNKNOWN_TARGET, Refused
from rinf_validation.updates.editing.entries import ParameterEdit
from rinf_validation.updates.editing.paths import Edit, Path, Selector, edited_at, resolve
from rinf_validation.updates.editing.periods import (
    ALWAYS,
    applies_in,
    edited_in,
    limited_to,
    rejoined,
    withdraw,
)
from rinf_validation.updates.editing.selectors import selectors_of
from rinf_validation.updates.editing.stretches import sections_between


def named_element(change: Change) -> ElementKey:
    if name := change.section or change.stretch:
        return ElementKey(Kind.SECTION, (name.line, name.start, name.end))
    return ElementKey(Kind.OPERATIONAL_POINT, (change.point or "",))


def apply_change(copy: WorkingCopy, change: Change, window: Period, line: int | None) -> None:
    """Raises `Refused`."""
    named = named_element(change)
    selectors = selectors_of(change, named.kind)
    if change.stretch:
        _apply_along(copy, sections_between(copy, change.stretch, window), change, selectors, window, line)
    elif change.op is Operation.ADD and change.content is not None and not selectors:
        key = copy.existing(named)
        new = _content(copy, change, key.kind, key.identity)
        copy.put(key, _add(new, copy[key], window), line=line)
    else:
        _apply(copy, copy.find(*named), change, selectors, window, line)


def _apply_along(
    copy: WorkingCopy,
    sections: Sequence[ElementKey],
    change: Change,
    selectors: list[Selector],
    window: Period,
    line: int | None,
) -> None:
    if change.parameter is None:
        raise Refused(
            IMPOSSIBLE_CHANGE, "Only a parameter can be changed along a stretch. Name each section."
        )
    if selectors:  # By law, a link's tracks have no parameters.
        sections = [
            key
            for key in sections
            if any((part.value("SOLNature") or "").strip() != LINK for part in copy[key])
        ]
    misses = []
    for key in sections:
        try:
            resolve(copy[key], selectors, window)
        except Refused as miss:
            if miss.rule is not UNKNOWN_TARGET:
                raise
            misses.append(miss)  # Not every section has a second track, or a tunnel.
        else:
            _apply(copy, key, change, selectors, window, line)
    if len(misses) == len(sections):
        only_links = Refused(UNKNOWN_TARGET, "The stretch has only link sections. Name another.")
        raise misses[0] if misses else only_links


def _apply(
    copy: WorkingCopy,
    key: ElementKey,
    change: Change,
    selectors: list[Selector],
    window: Period,
    line: int | None,
) -> None:
    descriptions = copy[key]
    if not any(applies_in(part, window) for part in descriptions):
        raise Refused(
            IMPOSSIBLE_CHANGE,
            f"The {describe(*key)} is not valid in the effective period, only {_periods(descriptions)}. "
            "Change the period, or the validity.",
        )
    kind = selectors[-1].kind if selectors else key.kind
    number = None
    if change.parameter is not None:
        parameter_edit = ParameterEdit(kind, change)
        number = parameter_edit.parameter.number
        if kind is Kind.POINT_RULES:  # Rules have no validity dates in XML, so their point is split.
            descriptions = edited_in(descriptions, window, partial(_with_rules, parameter_edit))
        else:
            for path in resolve(descriptions, selectors, window):
                descriptions = edited_at(descriptions, path, window, partial(edited_in, edit=parameter_edit))
    else:
        for path in _part_paths(descriptions, change, selectors, window):
            identity = (path[-1].id,) if path else key.identity
            descriptions = edited_at(descriptions, path, window, _part_edit(copy, change, kind, identity))
        if change.op is Operation.WITHDRAW and kind is Kind.OPERATIONAL_POINT:
            copy.withdrawn_points.add(key)
    copy.put(key, descriptions, line=line, parameter=number)


def _with_rules(edit: ParameterEdit, point: Part) -> Part:
    def edit_or_create(rules: list[Part], window: Period) -> list[Part]:
        return [new for old in rules or [Part(Kind.POINT_RULES)] if (new := edit(old)).entries]

    return edited_at([point], (Step(Kind.POINT_RULES, ""),), ALWAYS, edit_or_create)[0]


def _part_paths(
    descriptions: list[Part], change: Change, selectors: list[Selector], window: Period
) -> list[Path]:
    if change.op is not Operation.ADD:
        return resolve(descriptions, selectors, window)
    kind, id = selectors[-1]
    if not (id or "").strip() or id == EVERY:
        raise Refused(IMPOSSIBLE_CHANGE, f"A new {LAYOUTS[kind].noun} needs an ID of its own. Give it one.")
    return [(*path, Step(kind, (id or "").strip())) for path in resolve(descriptions, selectors[:-1], window)]


def _part_edit(copy: WorkingCopy, change: Change, kind: Kind, identity: Sequence[str]) -> Edit:
    if change.op is Operation.WITHDRAW:
        return withdraw
    if change.op is Operation.SET_VALIDITY:
        return partial(_set_validity, change)
    return partial(_add if change.op is Operation.ADD else _replace, _content(copy, change, kind, identity))


def _content(copy: WorkingCopy, change: Change, kind: Kind, identity: Sequence[str]) -> Part:
    """The part that the change brings. Its identity is the one that the change names."""
    written = dict(change.content or {})
    for tag, id in zip(LAYOUTS[kind].identity, identity, strict=True):
        field = SLOTS[kind][tag].key
        if loose(str(written.get(field, id))) != loose(id):
            raise Refused(
                IMPOSSIBLE_CHANGE,
                f"The content's {field} is not {id!r}, which the change names. Leave it out.",
            )
        written[field] = id
    header = [subset for part in copy[HEADER_KEY] for subset in part.parts]
    try:
        part = part_from_json(kind, written, Subsets(header))
    except InvalidJson as error:
        error.path = ("content", *error.path)
        raise Refused(IMPOSSIBLE_CHANGE, str(error)) from None
    known = {subset.identity()[0].strip() for subset in header}
    if unknown := {name.strip() for inner in part.walk() for name in inner.subsets} - known:
        raise Refused(
            UNKNOWN_TARGET, f"The dataset has no subset {listed(unknown)}. It has: {listed(known)}."
        )
    return part


def _add(new: Part, descriptions: list[Part], window: Period) -> list[Part]:
    new = limited_to(new, window)
    if any(validity(part).overlaps(validity(new)) for part in descriptions):
        raise Refused(
            IMPOSSIBLE_CHANGE,
            f"The {describe(new.kind, new.identity())} exists already, {_periods(descriptions)}. "
            "Use replace, or give it other validity dates.",
        )
    return rejoined([*descriptions, new])


def _replace(new: Part, descriptions: list[Part], window: Period) -> list[Part]:
    """Content with no dates of its own keeps those of what it replaces."""
    if new.valid_from is None and new.valid_until is None:
        return edited_in(
            descriptions,
            window,
            lambda old: replace(new, valid_from=old.valid_from, valid_until=old.valid_until),
        )
    return rejoined([*withdraw(descriptions, window), limited_to(new, window)]) if descriptions else []


def _set_validity(change: Change, descriptions: list[Part], window: Period) -> list[Part]:
    """Of several descriptions, the first takes the start and the last the end. Those left outside go."""
    if window != ALWAYS:
        raise Refused(AMBIGUOUS_TARGET, "set_validity brings its own dates. Send it without effective dates.")
    wanted = Period(change.valid_from or date.min, change.valid_until or date.max)
    ordered = sorted(descriptions, key=validity)
    nearest = ordered[-1:] if ordered and validity(ordered[-1]).last < wanted.first else ordered[:1]
    kept = [part for part in ordered if validity(part).overlaps(wanted)] or nearest
    for field, index in (("valid_from", 0), ("valid_until", -1)):
        day: date | None = getattr(change, field)
        if kept and field in change.model_fields_set:
            kept[index] = replace(kept[index], **{field: day and day.isoformat()})
    return kept


def _periods(descriptions: Sequence[Part]) -> str:
    return listed(
        f"from {part.valid_from or 'any day'} until {part.valid_until or 'further notice'}"
        for part in descriptions
    )
