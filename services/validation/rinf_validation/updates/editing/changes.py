"""Applies one change to the working copy."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial

from msgspec.structs import replace

from rinf_contracts.catalogue.applicability import LINK
from rinf_contracts.differences import Step
from rinf_contracts.json_format import InvalidJson, Subsets, part_from_json
from rinf_contracts.json_format.shapes import SLOTS
from rinf_contracts.network import HEADER_KEY, LAYOUTS, TOPOLOGY_KINDS, ElementKey, Kind, Part, describe
from rinf_contracts.updates import EVERY, STRUCTURAL, Change, Operation
from rinf_contracts.values import Period, validity
from rinf_validation.datasets.id_matching import format_list, loose_id, loose_short_id
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.rules.update import AmbiguousTargetError, InvalidChangeError, UnknownTargetError
from rinf_validation.updates.editing.fields import value_edit
from rinf_validation.updates.editing.paths import Edit, Path, Selector, edit_at, resolve
from rinf_validation.updates.editing.periods import ALWAYS, clip, edit_during, insert, valid_in, withdraw
from rinf_validation.updates.editing.selectors import selectors_of
from rinf_validation.updates.editing.short_ids import with_full_ids
from rinf_validation.updates.editing.stretches import sections_between
from rinf_validation.updates.editing.windows import shared_days


def named_element(change: Change) -> ElementKey:
    if name := change.section or change.stretch:
        return ElementKey(Kind.SECTION, (name.line, name.start, name.end))
    if change.point is not None:
        return ElementKey(Kind.OPERATIONAL_POINT, (change.point,))
    if change.op in STRUCTURAL:
        return HEADER_KEY
    kinds = (kind for kind in TOPOLOGY_KINDS if kind is not Kind.SIGNAL and getattr(change, kind) is not None)
    kind = next(kinds, Kind.SIGNAL)
    return ElementKey(kind, (getattr(change, kind),))


def apply_change(copy: WorkingCopy, change: Change, window: Period, line: int | None) -> None:
    """Apply one change within `window`. Raises `UpdateError`."""
    change = with_full_ids(change, copy.full_id)
    named = named_element(change)
    selectors = selectors_of(change, named.kind)
    if change.stretch:
        sections = sections_between(copy, change.stretch, window)
        for key in _with_target(copy, sections, change, selectors, window):
            _apply(copy, key, change, selectors, window, line)
    elif change.op is Operation.ADD and change.content is not None and not selectors:
        if named.kind in TOPOLOGY_KINDS:
            named = ElementKey(named.kind, (copy.full_id(named.kind, named.identity[0].strip()),))
        key = copy.existing(named)
        new = _content(copy, change, key.kind, key.identity)
        copy.put(key, _add(new, copy[key], window), line=line)
    else:
        _apply(copy, copy.find(*named), change, selectors, window, line)


def _with_target(
    copy: WorkingCopy, keys: list[ElementKey], change: Change, selectors: list[Selector], window: Period
) -> Iterator[ElementKey]:
    """Yield the sections of a stretch that have the selected part, or raise `UpdateError` if none has."""
    if change.parameter is None:
        raise InvalidChangeError("Only a parameter can be changed along a stretch. Name each section.")
    if selectors:  # By law, a link's tracks have no parameters.
        keys = [
            key for key in keys if any((part.value("SOLNature") or "").strip() != LINK for part in copy[key])
        ]
    if not keys:
        raise UnknownTargetError("The stretch has only link sections. Name another.")
    misses = []
    for key in keys:
        try:
            resolve(copy[key], selectors, window)
        except UnknownTargetError as miss:
            misses.append(miss)  # Not every section has a second track, or a tunnel.
        else:
            yield key
    if len(misses) == len(keys):
        raise misses[0]


def _apply(
    copy: WorkingCopy,
    key: ElementKey,
    change: Change,
    selectors: list[Selector],
    window: Period,
    line: int | None,
) -> None:
    descriptions = copy[key]
    if not valid_in(descriptions, window):
        raise InvalidChangeError(
            f"The {describe(*key)} is not valid in the effective period, only {_describe_periods(descriptions)}. "
            "Change the period, or the validity."
        )
    kind = selectors[-1].kind if selectors else key.kind
    number = None
    if change.parameter is not None or change.references is not None:
        number, edit = value_edit(kind, change)
        if kind is Kind.POINT_RULES:  # Rules have no validity dates in XML, so their point is split.
            descriptions = edit_during(descriptions, window, partial(_edit_point_rules, edit))
        else:
            for path in resolve(descriptions, selectors, window):
                descriptions = edit_at(descriptions, path, window, partial(edit_during, edit=edit))
    else:
        for path in _part_paths(descriptions, change, selectors, window):
            identity = (path[-1].id,) if path else key.identity
            descriptions = edit_at(descriptions, path, window, _part_edit(copy, change, kind, identity))
        if change.op is Operation.WITHDRAW and kind is Kind.OPERATIONAL_POINT:
            copy.withdrawn_points.add(key)
    copy.put(key, descriptions, line=line, parameter=number)


def _edit_point_rules(edit: Callable[[Part], Part], point: Part) -> Part:
    def edit_or_create(rules: list[Part], window: Period) -> list[Part]:
        return [new for old in rules or [Part(Kind.POINT_RULES)] if (new := edit(old)).entries]

    return edit_at([point], (Step(Kind.POINT_RULES, ""),), ALWAYS, edit_or_create)[0]


def _part_paths(
    descriptions: list[Part], change: Change, selectors: list[Selector], window: Period
) -> list[Path]:
    if change.op is not Operation.ADD:
        return resolve(descriptions, selectors, window)
    kind, id = selectors[-1]
    if not (id or "").strip() or id == EVERY:
        raise InvalidChangeError(f"A new {LAYOUTS[kind].noun} needs an ID of its own. Give it one.")
    return [(*path, Step(kind, (id or "").strip())) for path in resolve(descriptions, selectors[:-1], window)]


def _part_edit(copy: WorkingCopy, change: Change, kind: Kind, identity: Sequence[str]) -> Edit:
    if change.op is Operation.WITHDRAW:
        return withdraw
    if change.op is Operation.SET_VALIDITY:
        return partial(_set_validity, change)
    return partial(_add if change.op is Operation.ADD else _replace, _content(copy, change, kind, identity))


def _content(copy: WorkingCopy, change: Change, kind: Kind, identity: Sequence[str]) -> Part:
    """Parse the part that the change brings, giving it the identity that the change names."""
    written = dict(change.content or {})
    for tag, id in zip(LAYOUTS[kind].identity, identity, strict=True):
        field = SLOTS[kind][tag].key
        if loose_id(str(written.get(field, id))) not in (loose_id(id), loose_short_id(id)):
            raise InvalidChangeError(
                f"The content's {field} is not {id!r}, which the change names. Leave it out."
            )
        written[field] = id
    header = [subset for part in copy[HEADER_KEY] for subset in part.parts]
    try:
        part = part_from_json(kind, written, Subsets(header))
    except InvalidJson as error:
        error.path = ("content", *error.path)
        raise InvalidChangeError(str(error)) from None
    known = {subset.identity()[0].strip() for subset in header}
    if unknown := {name.strip() for inner in part.walk() for name in inner.subsets} - known:
        raise UnknownTargetError(
            f"The dataset has no subset {format_list(unknown)}. It has: {format_list(known)}."
        )
    return part


def _add(new: Part, descriptions: list[Part], window: Period) -> list[Part]:
    new = clip(new, shared_days(validity(new), window))
    if any(validity(part).overlaps(validity(new)) for part in valid_in(descriptions, validity(new))):
        raise InvalidChangeError(
            f"The {describe(new.kind, new.identity())} exists already, {_describe_periods(descriptions)}. "
            "Use replace, or give it other validity dates."
        )
    return insert(descriptions, new)


def _replace(new: Part, descriptions: list[Part], window: Period) -> list[Part]:
    """Replace the descriptions by `new`. If it has no dates of its own, it keeps theirs."""
    if new.valid_from is None and new.valid_until is None:
        return edit_during(
            descriptions,
            window,
            lambda old: replace(new, valid_from=old.valid_from, valid_until=old.valid_until),
        )
    new = clip(new, shared_days(validity(new), window))
    return insert(withdraw(descriptions, window), new) if descriptions else []


def _set_validity(change: Change, descriptions: list[Part], window: Period) -> list[Part]:
    """Set the start on the first description and the end on the last, dropping those left outside."""
    if window != ALWAYS:
        raise AmbiguousTargetError("set_validity brings its own dates. Send it without effective dates.")
    wanted = Period(change.valid_from or date.min, change.valid_until or date.max)
    ordered = sorted(descriptions, key=validity)
    nearest = ordered[-1:] if ordered and validity(ordered[-1]).last < wanted.first else ordered[:1]
    kept = [part for part in ordered if validity(part).overlaps(wanted)] or nearest
    for field, index in (("valid_from", 0), ("valid_until", -1)):
        day: date | None = getattr(change, field)
        if kept and field in change.model_fields_set:
            kept[index] = replace(kept[index], **{field: day and day.isoformat()})
    return kept


def _describe_periods(descriptions: Sequence[Part]) -> str:
    return format_list(
        f"from {part.valid_from or 'any day'} until {part.valid_until or 'further notice'}"
        for part in descriptions
    )
