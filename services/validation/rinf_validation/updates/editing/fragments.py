"""Applies a point or section that was sent as an XML element."""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from rinf_contracts.differences.grouping import by_parameter, by_step, step_to
from rinf_contracts.network import LAYOUTS, REFERENCE_TAG, ElementKey, Kind, Part, describe, key_of
from rinf_contracts.values import Period, validity
from rinf_validation.datasets.id_matching import format_list
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.formats.updates.source import XmlFragment
from rinf_validation.rules.update import AmbiguousTargetError, InvalidChangeError
from rinf_validation.updates.editing.lists import with_entries
from rinf_validation.updates.editing.paths import edit_at
from rinf_validation.updates.editing.periods import ALWAYS, clip, coalesce, edit_during, valid_in, withdraw
from rinf_validation.updates.editing.windows import shared_days


def apply_fragment(copy: WorkingCopy, fragment: XmlFragment, window: Period) -> None:
    """Replace, merge or withdraw an element within `window`. Raises `UpdateError`."""
    new, line = fragment.located.element, fragment.located.line(fragment.located.element)
    key = copy.existing(key_of(new)) if fragment.action == "replace" else copy.find(*key_of(new))
    if fragment.action == "replace":
        new = _with_identity(new, key)
        overlapped = [part for part in copy[key] if validity(part).overlaps(validity(new))]
        others = [part for part in copy[key] if not validity(part).overlaps(validity(new))]
        new = _with_references(new, overlapped)
        new = clip(new, shared_days(validity(new), window))
        parts = coalesce([*others, *withdraw(overlapped, window), new])
    elif not valid_in(copy[key], window):
        raise InvalidChangeError(f"The {describe(*key)} is not valid in the effective period. Change that.")
    elif fragment.action == "merge":
        parts = _merge(new, copy[key], window)
    else:
        parts = withdraw(copy[key], window)
        if key.kind is Kind.OPERATIONAL_POINT:
            copy.withdrawn_points.add(key)
    copy.put(key, parts, line=line)


def _with_identity(element: Part, key: ElementKey) -> Part:
    """Return the element with its identity spelt as in the dataset."""
    if element.identity() == key.identity:
        return element
    ids = dict(zip(LAYOUTS[key.kind].identity, key.identity, strict=True))
    return replace(
        element, entries=[replace(e, value=ids[e.tag]) if e.tag in ids else e for e in element.entries]
    )


def _with_references(new: Part, old: Sequence[Part]) -> Part:
    """Keep the net references of the parts that stay, since XML cannot state them."""
    if not old:
        return new
    references = [
        entry for entry in old[-1].entries if entry.tag == REFERENCE_TAG and entry not in new.entries
    ]
    inner = by_step(part for description in old for part in description.parts)
    parts = [
        _with_references(part, valid_in(inner.get(step_to(part), []), validity(part))) for part in new.parts
    ]
    return replace(new, entries=[*new.entries, *references], parts=parts)


def _merge(new: Part, descriptions: list[Part], window: Period) -> list[Part]:
    if not descriptions:
        return [clip(new, shared_days(validity(new), window))]
    if len(descriptions) > 1 or window != ALWAYS:  # Then its dates say which days it is about.
        own = validity(new)
        if not (own.is_empty or own.overlaps(window)) and _merge(new, descriptions, own) == descriptions:
            return descriptions  # It only repeats what is published for other days.
        window = shared_days(own, window)
    else:
        old = descriptions[0]
        first, last = new.valid_from or old.valid_from, new.valid_until or old.valid_until
        descriptions = [replace(old, valid_from=first, valid_until=last)]
    descriptions = edit_during(descriptions, window, partial(_overwrite, new))
    for inner in new.parts:
        descriptions = edit_at(descriptions, (step_to(inner),), window, partial(_merge, inner))
    return descriptions


def _overwrite(new: Part, old: Part) -> Part:
    present = by_parameter(old)
    for name, entries in by_parameter(new).items():
        if entries[0].tag in LAYOUTS[old.kind].identity:
            continue
        replaced = present.get(name, [])
        old_sets, new_sets = ({entry.group for entry in each} for each in (replaced, entries))
        if new_sets != {None}:
            replaced = [entry for entry in replaced if entry.group in new_sets]
        elif len(old_sets) > 1:
            choices = format_list(repr(group) for group in old_sets if group)
            raise AmbiguousTargetError(
                f"Give {name} a Set, since it stands in several. The choices are: {choices}."
            )
        elif replaced:
            entries = [replace(entry, set=replaced[0].set) for entry in entries]
        old = with_entries(old, replaced, entries)
    return old
