"""Puts what edited triples describe in place of the old descriptions, for a period or for good."""

from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import chain
from operator import itemgetter

from msgspec.structs import replace

from rinf_contracts.differences.grouping import by_step
from rinf_contracts.network import Entry, Part, same_content
from rinf_contracts.values import Period, validity
from rinf_validation.updates.editing.paths import with_parts
from rinf_validation.updates.editing.periods import ALWAYS, applies_in, clip, coalesce, inner_window, withdraw


def replace_during(old: Sequence[Part], new: Sequence[Part], window: Period) -> list[Part]:
    """Replace one part's descriptions within the window. Only what differs is split; the rest keeps its order."""
    if same_content(old, new):
        return list(old)
    left, result = dict(enumerate(old)), []
    by_period: dict[Period, deque[int]] = defaultdict(deque)
    for index, part in left.items():
        by_period[validity(part)].append(index)
    for part in new:
        if twins := by_period[validity(part)]:
            result += _replace_part(left.pop(twins.popleft()), part, window)
        elif applies_in(part, window):
            result.append(clip(part, window))
    result += withdraw(list(left.values()), window)
    return result if window == ALWAYS else coalesce(result)


def _replace_part(old: Part, new: Part, window: Period) -> list[Part]:
    if not applies_in(old, window):
        return [old]
    inside = inner_window(old, window)
    before, after = by_step(old.parts), by_step(new.parts)
    inner = [replace_during(before.get(step, []), after.get(step, []), inside) for step in before | after]
    if same_content([replace(old, parts=[])], [replace(new, parts=[])]):
        return [with_parts(old, inner)]
    changed = with_parts(replace(new, entries=_keep_order(old.entries, new.entries)), inner)
    return [*withdraw([old], window), clip(changed, window)]


def _keep_order(old: Sequence[Entry], new: Sequence[Entry]) -> list[Entry]:
    """Sort the new entries so that each stands where the old value stood."""
    places: dict[Entry, deque[int]] = defaultdict(deque)
    for place, entry in enumerate(old):
        places[entry].append(place)
    kept = [places[entry].popleft() if places[entry] else None for entry in new]
    vacated: dict[str, deque[int]] = defaultdict(deque)
    for place in sorted(chain.from_iterable(places.values())):
        vacated[old[place].name].append(place)
    last = {entry.name: place for place, entry in enumerate(old)}

    def rank(entry: Entry, place: int | None) -> float:
        if place is None and vacated[entry.name]:
            return vacated[entry.name].popleft()
        return last.get(entry.name, len(old)) + 0.5 if place is None else place

    ranked = [(rank(entry, place), entry) for entry, place in zip(new, kept, strict=True)]
    return [entry for _, entry in sorted(ranked, key=itemgetter(0))]
