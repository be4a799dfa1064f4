"""Says how, and from which day, the values that an assessment rests on have changed."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import zip_longest

import msgspec

from rinf_contracts.records import compress, decompress
from rinf_contracts.successions import SuccessionView
from rinf_query.planning.assessments.bases import Basis, DatasetIndex, Identity
from rinf_query.planning.assessments.values import ElementValues, Reading, VehicleValues, later_starts
from rinf_query.planning.network.elements import GraphPoint

_NOT_GIVEN = "not given"
_Values = list[tuple[Identity, ElementValues]]


def pack_values(basis: Basis) -> bytes:
    return compress(msgspec.json.encode(sorted(basis.values())))


def unpack_values(packed: bytes) -> dict[Identity, ElementValues]:
    return dict(msgspec.json.decode(decompress(packed), type=_Values))


def first_change_after(basis: Basis, day: date) -> date | None:
    """Return the first later day on which a part begins, or takes other values that are already published."""
    days: list[date] = []
    for identity, values in basis.values():
        days += [each.since for part in values.values() for each in part if each.since and each.since > day]
        days += later_starts(basis.row, basis.index.descriptions[identity], day).values()
    return min(days, default=None)


def last_change_until(packed: bytes, day: date) -> date | None:
    """Return the day since which the values have been those of `day`, if there were others before."""
    parts = (part for values in unpack_values(packed).values() for part in values.values())
    return max((it.since for part in parts for it in part if it.since and it.since <= day), default=None)


def first_difference(before: dict[Identity, ElementValues], basis: Basis, today: date) -> date:
    """Return the first day on which the values are not those of `before`. Any day up to `today` means at once."""
    after, days = dict(basis.values()), []
    for identity in before.keys() | after.keys():
        old, new = before.get(identity, {}), after.get(identity, {})
        if old != new:
            starts = later_starts(basis.row, basis.index.descriptions.get(identity, ()), today)
            days += [starts.get(part, date.min) for part in new.keys() - old.keys()]
            days += [_parting_day(readings, new.get(part, [])) for part, readings in old.items()]
    return min(days, default=date.min)


def _parting_day(old: Sequence[Reading], new: Sequence[Reading]) -> date:
    for pair in zip_longest(old, new):
        if pair[0] != pair[1]:
            return min(each.since or date.min for each in pair if each)
    return date.max


def value_changes(before: dict[Identity, ElementValues], basis: Basis) -> Iterator[str]:
    after = dict(basis.values())
    for identity in sorted(before.keys() | after.keys()):
        old, new = before.get(identity, {}), after.get(identity, {})
        if old == new:
            continue
        element = _element(basis.index, identity)
        if not old and ("" in new or len(identity) > 1):
            yield f"{element} was added."
        elif identity not in basis.index.descriptions:
            view = SuccessionView.of(identity, basis.index.lineage.successions)
            yield f"{element} was {view.in_words if view and view.successors else 'withdrawn'}."
        else:
            for part in sorted(old.keys() | new.keys()):
                where = f"{element}, {part}" if part else element
                yield from _part_changes(where, old.get(part, []), new.get(part, []))


def _part_changes(where: str, old: Sequence[Reading], new: Sequence[Reading]) -> Iterator[str]:
    titles = sorted({title for reading in (*old, *new) for title, _ in reading.stated})
    pairs = [(title, _over_time(old, title), _over_time(new, title)) for title in titles]
    changed = [f"{where}: {title} from {was} to {now}." for title, was, now in pairs if was != now]
    if not changed and old != new:
        changed = [f"{where} was {'changed' if old and new else 'added' if new else 'withdrawn'}."]
    yield from changed


def _over_time(readings: Sequence[Reading], title: str) -> str:
    texts, last = [], None
    for since, stated in readings:
        if (words := dict(stated).get(title, _NOT_GIVEN)) != last:
            texts.append(f"{words} from {since}" if since else words)
        last = words
    return ", then ".join(texts) or _NOT_GIVEN


def _element(index: DatasetIndex, identity: Identity) -> str:
    def name(id: str) -> str:
        points = index.descriptions.get((id,), ())
        names = (each.name for each in points if isinstance(each, GraphPoint) and each.name)
        return next(names, id.strip())

    if len(identity) == 1:
        return f"Point {name(identity[0])}"
    line, start, end = identity
    return f"Section {name(start)} – {name(end)} of line {line.strip()}"


def vehicle_changes(before: VehicleValues, after: VehicleValues) -> list[str]:
    return [
        f"{field} from {_words(before.get(field))} to {_words(after.get(field))}."
        for field in sorted(before.keys() | after.keys())
        if before.get(field) != after.get(field)
    ]


def _words(value: object) -> str:
    match value:
        case None:
            return _NOT_GIVEN
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.10g}"
        case list():
            return ", ".join(map(_words, value)) or "none"
        case dict():
            return f"({', '.join(f'{key} {_words(each)}' for key, each in sorted(value.items()))})"
    return str(value)
