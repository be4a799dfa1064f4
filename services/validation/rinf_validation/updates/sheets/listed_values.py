"""Compares the values that a sheet lists for a part with the published ones, and gives the changes between them."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.network import Entry, Part, describe
from rinf_contracts.updates import EVERY, Change, Operation
from rinf_contracts.values import Period, validity
from rinf_validation.datasets.id_matching import best_matches, format_list
from rinf_validation.formats.updates.source import BETWEEN_COMPONENTS, UNSTATED, Listing
from rinf_validation.rules.update import AmbiguousTargetError, InvalidChangeError
from rinf_validation.updates.editing.paths import Selector
from rinf_validation.updates.editing.periods import ALWAYS, valid_in
from rinf_validation.updates.editing.selectors import selectors_of
from rinf_validation.updates.sheets.cell_values import (
    completed,
    marker_in,
    meanings_of_entry,
    meanings_of_text,
    values_in,
)

_PORTAL_ALWAYS = Period(date(1970, 1, 1), date(3100, 12, 31))
"""The dates that the portal shows for an element that has none."""


def period_meant(descriptions: Sequence[Part], listing: Listing) -> Period | None:
    """Return the days that a row's validity selects, or None if it is new to the element. Raises `UpdateError`."""
    stated = _without_placeholders(listing.validity)
    parts = [part for each in descriptions for part in each.walk()]
    for part in descriptions if listing.sets_validity else parts:
        if _without_placeholders(own := validity(part)) == stated != ALWAYS:
            namesakes = sum((each.kind, each.identity()) == (part.kind, part.identity()) for each in parts)
            return own if namesakes > 1 else ALWAYS
    if stated == ALWAYS:
        return ALWAYS
    if listing.sets_validity and len(descriptions) == 1:
        return None
    periods = format_list(
        f"{part.valid_from or 'any day'} to {part.valid_until or 'open'}" for part in descriptions
    )
    raise AmbiguousTargetError(
        f"The row's validity is none of those of the {describe(descriptions[0].kind, descriptions[0].identity())}: "
        f"{periods}. Correct the dates, or change them in a sheet with the operation set_validity."
    )


def validity_change(change: Change, listing: Listing) -> Change:
    stated = _without_placeholders(listing.validity)
    days = {"valid_from": stated.first, "valid_until": stated.last}
    given = {
        name: day for (name, day), unbounded in zip(days.items(), ALWAYS, strict=True) if day != unbounded
    }
    return Change.model_validate(
        {"op": Operation.SET_VALIDITY, "point": change.point, "section": change.section, **given}
    )


def _without_placeholders(days: Period) -> Period:
    return Period(
        date.min if days.first <= _PORTAL_ALWAYS.first else days.first,
        date.max if days.last >= _PORTAL_ALWAYS.last else days.last,
    )


def changes_to(
    descriptions: Sequence[Part], change: Change, cells: dict[str, int], window: Period
) -> Iterator[Change]:
    """Yield what gives the change's parameter the values of the cells, and nothing if it has them already."""
    parameter = load_catalogue()[change.parameter or ""]
    texts = list(dict.fromkeys(text for cell in cells for text in values_in(parameter, cell)))
    selectors = selectors_of(change, descriptions[0].kind)
    parts = _parts_at(descriptions, selectors, window)
    added, removed = _compare(parameter, texts, parts)
    if not (added or removed) or (
        not parts and all(map(marker_in, texts))
    ):  # Such as a tunnel that is not there.
        return
    if window == ALWAYS and len(parts) > 1:  # A sheet of today's values must not undo one that is announced.
        today = datetime.now(UTC).date()
        if not any(_compare(parameter, texts, _parts_at(descriptions, selectors, Period(today, today)))):
            return
    is_partial = any(UNSTATED in text for text in texts)
    if len(parts) == 1 and len(added) == 1 and not marker_in(added[0]) and (len(removed) == 1 or is_partial):
        has_others = len(load_catalogue().index(parts[0]).get(parameter.number, ())) > 1
        values = {entry.given: completed(parameter, added[0], entry) for entry in removed}
        is_whole = all(UNSTATED not in new for new in values.values())
        if values and is_whole and (not has_others or None not in values):
            for old, new in values.items():
                yield change.model_copy(update={"value": new, "old_value": old if has_others else None})
            return
    yield change.model_copy(update=_replacement(parameter, texts, cells))


def _replacement(parameter: Parameter, texts: list[str], cells: dict[str, int]) -> dict[str, object]:
    name = f"{parameter.number} ({parameter.name})"
    if any(UNSTATED in text for text in texts):
        raise InvalidChangeError(f"The sheet gives only a part of {name}. Add and fill in its other columns.")
    if len(texts) > 1 and (not parameter.repeats or any(map(marker_in, texts))):
        given = format_list(
            f"{cell.replace(BETWEEN_COMPONENTS, ' ')!r} in row {line}" for cell, line in cells.items()
        )
        advice = "Make the rows agree" + (
            ", or edit a template, which names each Set" * bool(parameter.set_group)
        )
        raise InvalidChangeError(f"The sheet gives {name} several values: {given}. {advice}.")
    if marker := marker_in(texts[0]):
        return {"op": marker, "value": None}
    return {"value": texts if parameter.repeats else texts[0]}


def _compare(parameter: Parameter, texts: list[str], parts: list[Part]) -> tuple[list[str], list[Entry]]:
    """Return the texts that no entry has, and the entries that no text gives, if the portal can show them."""
    catalogue = load_catalogue()
    entries = [entry for part in parts for entry in catalogue.index(part).get(parameter.number, ())]
    published = {entry: meanings_of_entry(parameter, entry) for entry in entries}
    given = {
        text: {
            meaning
            for each in _spellings(parameter, text, entries)
            for meaning in meanings_of_text(parameter, each)
        }
        for text in texts
    }
    all_published, all_given = set().union(*published.values()), set().union(*given.values())
    shown = (entry for entry in entries if catalogue.read_entry(parameter, entry) is not None)
    return (
        [text for text in texts if given[text].isdisjoint(all_published)],
        [entry for entry in shown if published[entry].isdisjoint(all_given)],
    )


def _spellings(parameter: Parameter, text: str, entries: list[Entry]) -> set[str]:
    return {completed(parameter, text, entry) for entry in entries} if UNSTATED in text else {text}


def _parts_at(descriptions: Sequence[Part], selectors: Sequence[Selector], window: Period) -> list[Part]:
    parts = valid_in(descriptions, window)
    for kind, id in selectors:
        parts = valid_in([part for holder in parts for part in holder.parts if part.kind is kind], window)
        if id is not None and id != EVERY:
            parts = best_matches([id], parts, lambda part: part.identity())
    return parts
