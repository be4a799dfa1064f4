"""Compares the parts of an element before and after."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import zip_longest

from msgspec.structs import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences.grouping import by_parameter, by_step
from rinf_contracts.differences.model import Difference, DifferenceKind, Step
from rinf_contracts.network import Entry, Part, same_content
from rinf_contracts.values import Period, joined, validity

Path = tuple[Step, ...]


def compare(before: Sequence[Part], after: Sequence[Part]) -> list[Difference]:
    """Each list holds one element's parts, one for each period of validity. Empty if they say the same."""
    found = list(_between(before, after, ()))
    if not found and not same_content(before, after):
        return [Difference(DifferenceKind.NOTATION, (), Period())]
    return _with_periods_joined(found) if len(found) > 1 else found


def kind_of_change(differences: Iterable[Difference]) -> DifferenceKind:
    """What happened to the element as a whole. A track that comes or goes changes its values."""
    kinds = {
        DifferenceKind.VALUES
        if difference.path and difference.kind in (DifferenceKind.ADDED, DifferenceKind.WITHDRAWN)
        else difference.kind
        for difference in differences
    }
    return next((kind for kind in DifferenceKind if kind in kinds), DifferenceKind.NOTATION)


def _between(before: Sequence[Part], after: Sequence[Part], path: Path) -> Iterator[Difference]:
    if before == after:
        return
    for old, new in _matched(_successions(before), _successions(after)):
        if not path and before and after and not (old and new):
            # The element stays, with one more or one fewer description of the same days.
            yield from (Difference(DifferenceKind.VALUES, path, period) for period in _days(old or new))
        else:
            yield from _over_time(old, new, path)


def _successions(parts: Sequence[Part]) -> list[list[Part]]:
    """Parts with one ID follow each other in time. Those that share days are namesakes, and kept apart."""
    successions: list[list[Part]] = []
    for part in parts:
        for succession in successions:
            if not any(validity(part).overlaps(validity(other)) for other in succession):
                succession.append(part)
                break
        else:
            successions.append([part])
    return successions


def _matched(before: list[list[Part]], after: list[list[Part]]) -> Iterator[tuple[list[Part], list[Part]]]:
    """Namesakes that say the same belong together, whatever their order. The rest pair up in order."""
    if len(before) > 1 or len(after) > 1:
        before, after = list(before), list(after)
        for content in (list, _undated):
            contents = [content(old) for old in before]
            for new in list(after):
                if (said := content(new)) in contents:
                    position = contents.index(said)
                    del contents[position]
                    after.remove(new)
                    yield before.pop(position), new
    yield from zip_longest(before, after, fillvalue=[])


def _undated(parts: Sequence[Part]) -> list[Part]:
    return [replace(part, valid_from=None, valid_until=None, parts=_undated(part.parts)) for part in parts]


def _over_time(before: Sequence[Part], after: Sequence[Part], path: Path) -> Iterator[Difference]:
    old_days, new_days = _days(before), _days(after)
    if not before or not after:
        kind = DifferenceKind.ADDED if after else DifferenceKind.WITHDRAWN
        yield from (Difference(kind, path, period) for period in new_days or old_days)
        return
    if old_days != new_days:
        yield Difference(DifferenceKind.VALIDITY, path, Period(), valid_before=old_days, valid_after=new_days)
    for old, new, days in _pairs(before, after):
        for difference in _inside(old, new, path):
            shared = difference.period.within(days)
            if not shared.is_empty:
                yield replace(difference, period=shared)
            # A part outside its holder's validity has changed all the same.
            elif len(before) == len(after) == 1:
                yield difference


def _days(parts: Sequence[Part]) -> tuple[Period, ...]:
    return joined(map(validity, parts))


def _pairs(before: Sequence[Part], after: Sequence[Part]) -> Iterator[tuple[Part, Part, Period]]:
    """Each new description with what applied on the same days, or else with the last one before it."""
    for new in after:
        if new in before:
            continue
        days = validity(new)
        overlapping = [old for old in before if validity(old).overlaps(days)]
        if len(overlapping) > 1:
            yield from ((old, new, days.within(validity(old))) for old in overlapping)
        else:
            earlier = overlapping or [old for old in before if validity(old) <= days] or before[:1]
            yield max(earlier, key=validity), new, days


def _inside(old: Part, new: Part, path: Path) -> Iterator[Difference]:
    if old.entries != new.entries:
        yield from _in_entries(old, new, path)
    if old.parts != new.parts:
        old_parts, new_parts = by_step(old.parts), by_step(new.parts)
        for step in {**new_parts, **old_parts}:
            yield from _between(old_parts.get(step, ()), new_parts.get(step, ()), (*path, step))


def _in_entries(old: Part, new: Part, path: Path) -> Iterator[Difference]:
    old_entries, new_entries = by_parameter(old), by_parameter(new)
    for parameter in {**new_entries, **old_entries}:
        before, after = old_entries.get(parameter, []), new_entries.get(parameter, [])
        if before != after and Counter(before) != Counter(after):
            same = _meaning(old, before) == _meaning(new, after)
            kind = DifferenceKind.NOTATION if same else DifferenceKind.VALUES
            yield Difference(kind, path, Period(), parameter, tuple(before), tuple(after))


def _meaning(part: Part, entries: Sequence[Entry]) -> set[Hashable]:
    catalogue = load_catalogue()
    sets_matter = len({entry.group for entry in entries}) > 1
    meanings: set[Hashable] = set()
    for entry in entries:
        parameter = catalogue.of_entry(part.kind, entry)
        reading = catalogue.read_entry(parameter, entry) if parameter and entry.applies == "Y" else None
        content = (entry.given, entry.attributes, entry.children) if reading is None else reading
        meanings.add((entry.applies, content, entry.group if sets_matter else None))
    return meanings


def _with_periods_joined(differences: Iterable[Difference]) -> list[Difference]:
    periods = defaultdict(list)
    for difference in differences:
        periods[replace(difference, period=Period())].append(difference.period)
    return [
        replace(difference, period=period) for difference, days in periods.items() for period in joined(days)
    ]
