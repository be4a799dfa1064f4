"""Compares the parts of an element before and after."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import zip_longest

from msgspec.structs import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.composites import GradientProfile
from rinf_contracts.differences._timeline import Timeline
from rinf_contracts.differences.grouping import by_changed_parameter, by_step
from rinf_contracts.differences.model import Difference, DifferenceKind, Step
from rinf_contracts.differences.topology import entry_meaning
from rinf_contracts.network import Entry, Part, same_content
from rinf_contracts.values import Period, joined, validity

Path = tuple[Step, ...]


def compare(before: Sequence[Part], after: Sequence[Part]) -> list[Difference]:
    """Return the differences between two states of an element. Each state has one part per period of validity."""
    found = list(_compare_parts(before, after, ()))
    if not found and not same_content(before, after):
        return [Difference(DifferenceKind.NOTATION, (), Period())]
    return _merge_periods(found) if len(found) > 1 else found


def kind_of_change(differences: Iterable[Difference]) -> DifferenceKind:
    """Classify the change to an element as a whole. Adding or withdrawing a track counts as `values`."""
    kinds = {
        DifferenceKind.VALUES
        if difference.path and difference.kind in (DifferenceKind.ADDED, DifferenceKind.WITHDRAWN)
        else difference.kind
        for difference in differences
    }
    return next((kind for kind in DifferenceKind if kind in kinds), DifferenceKind.NOTATION)


def _compare_parts(before: Sequence[Part], after: Sequence[Part], path: Path) -> Iterator[Difference]:
    if before == after:
        return
    for old, new in _pair_up(_timelines(before), _timelines(after)):
        if not path and before and after and not (old and new):
            # The element remains, but has gained or lost a duplicate for the same days.
            yield from (Difference(DifferenceKind.VALUES, path, period) for period in _periods(old or new))
        else:
            yield from _compare_timelines(old, new, path)


def _timelines(parts: Sequence[Part]) -> list[list[Part]]:
    """Chain the parts with one ID in time. Parts whose periods overlap are duplicates, and get separate timelines."""
    if len(parts) == 1:
        return [list(parts)]
    timelines: list[Timeline] = []
    for part in parts:
        days = validity(part)
        free = next((timeline for timeline in timelines if not timeline.overlapping(days)), None)
        if free is None:
            timelines.append(free := Timeline())
        free.add(part)
    return [timeline.parts for timeline in timelines]


def _pair_up(before: list[list[Part]], after: list[list[Part]]) -> Iterator[tuple[list[Part], list[Part]]]:
    """Pair old and new timelines: those with equal content first, in any order, then the rest by position."""
    if len(before) > 1 or len(after) > 1:
        before, after = list(before), list(after)
        for content in (list, _undated):
            contents = [content(old) for old in before]
            for new in list(after):
                if (new_content := content(new)) in contents:
                    position = contents.index(new_content)
                    del contents[position]
                    after.remove(new)
                    yield before.pop(position), new
    yield from zip_longest(before, after, fillvalue=[])


def _undated(parts: Sequence[Part]) -> list[Part]:
    return [replace(part, valid_from=None, valid_until=None, parts=_undated(part.parts)) for part in parts]


def _compare_timelines(before: Sequence[Part], after: Sequence[Part], path: Path) -> Iterator[Difference]:
    old_days, new_days = _periods(before), _periods(after)
    if not before or not after:
        kind = DifferenceKind.ADDED if after else DifferenceKind.WITHDRAWN
        yield from (Difference(kind, path, period) for period in new_days or old_days)
        return
    if old_days != new_days:
        yield Difference(DifferenceKind.VALIDITY, path, Period(), valid_before=old_days, valid_after=new_days)
    for old, new, days in _pair_parts(before, after):
        for difference in _compare_contents(old, new, path):
            shared = difference.period.within(days)
            if not shared.is_empty:
                yield replace(difference, period=shared)
            # Report a changed part even if it lies outside its parent's period of validity.
            elif len(before) == len(after) == 1:
                yield difference


def _periods(parts: Sequence[Part]) -> tuple[Period, ...]:
    return joined(map(validity, parts))


def _pair_parts(before: Sequence[Part], after: Sequence[Part]) -> Iterator[tuple[Part, Part, Period]]:
    """Pair each new part with the old parts valid on the same days, or else with the latest one before it."""
    timeline = Timeline()
    for old in before:
        timeline.add(old)
    for new in after:
        if new in timeline:
            continue
        days = validity(new)
        overlapping = timeline.overlapping(days)
        if len(overlapping) > 1:
            yield from ((old, new, days.within(validity(old))) for old in overlapping)
        else:
            yield overlapping[0] if overlapping else timeline.latest_before(days), new, days


def _compare_contents(old: Part, new: Part, path: Path) -> Iterator[Difference]:
    if old.entries != new.entries:
        yield from _compare_entries(old, new, path)
    if old.parts != new.parts:
        old_parts, new_parts = by_step(old.parts), by_step(new.parts)
        for step in {**new_parts, **old_parts}:
            yield from _compare_parts(old_parts.get(step, ()), new_parts.get(step, ()), (*path, step))


def _compare_entries(old: Part, new: Part, path: Path) -> Iterator[Difference]:
    old_entries, new_entries = by_changed_parameter(old, new)
    for parameter in {**new_entries, **old_entries}:
        before, after = old_entries.get(parameter, []), new_entries.get(parameter, [])
        if before != after and Counter(before) != Counter(after):
            same = _normalise(old, before) == _normalise(new, after)
            kind = DifferenceKind.NOTATION if same else DifferenceKind.VALUES
            yield Difference(kind, path, Period(), parameter, tuple(before), tuple(after))


def _normalise(part: Part, entries: Sequence[Entry]) -> set[Hashable]:
    catalogue = load_catalogue()
    sets_matter = len({entry.group for entry in entries}) > 1
    normalised: set[Hashable] = set()
    stretches: Counter[GradientProfile] = Counter()
    for entry in entries:
        parameter = catalogue.of_entry(part.kind, entry)
        reading: Hashable | None = None
        if entry.applies == "Y":
            reading = catalogue.read_entry(parameter, entry) if parameter else entry_meaning(part.kind, entry)
        if isinstance(reading, GradientProfile) and any(each.kilometre is None for each in reading.gradients):
            stretches[reading] += 1  # With no kilometre, the same gradient again is another stretch.
            reading = reading, stretches[reading]
        content = (entry.given, entry.attributes, entry.children) if reading is None else reading
        normalised.add((entry.applies, content, entry.group if sets_matter else None))
    return normalised


def _merge_periods(differences: Iterable[Difference]) -> list[Difference]:
    periods = defaultdict(list)
    for difference in differences:
        periods[replace(difference, period=Period())].append(difference.period)
    return [
        replace(difference, period=period) for difference, days in periods.items() for period in joined(days)
    ]
