"""Writes the text of an alert on a changed verdict."""

from collections.abc import Iterator, Sequence
from datetime import date

from rinf_compatibility import CheckOutcome
from rinf_query.planning.saved_routes.causes import day_text
from rinf_query.planning.saved_routes.obstacles import obstacles_only_in
from rinf_query.planning.saved_routes.outlook import Obstacle, OutlookChange, Verdict
from rinf_query.planning.saved_routes.ways import (
    SpeedChange,
    Way,
    WayRestriction,
    new_restrictions,
    speed_changes,
)

_MAX_OBSTACLES = 5
_MAX_CHANGES = 6
_MAX_NAMES = 3
_VERDICTS = {
    Verdict.UNCHECKED: "open",
    Verdict.UNKNOWN: "undecided for lack of data",
    Verdict.NO_ROUTE: "without a route",
}


def worst_change(changes: Sequence[OutlookChange]) -> OutlookChange:
    """Return the change with the worst verdict, and of several the earliest."""
    return max(changes, key=lambda change: change.after.verdict.severity)


def summary(name: str, change: OutlookChange, today: date) -> str:
    cause = f". {change.causes[0]}" if change.causes and change.after.way else ""
    return f"{name}: {_headline(change, today)}{cause}"


def lines(changes: Sequence[OutlookChange], today: date) -> list[str]:
    texts = []
    for change in changes[:_MAX_CHANGES]:
        if len(changes) > 1:
            headline = _headline(change, today)
            texts.append(f"{headline[0].upper()}{headline[1:]}:")
        texts.extend(_details(change))
    if more := len(changes[_MAX_CHANGES:]):
        texts.append(f"Later periods that have changed too: {more}.")
    return texts


def _headline(change: OutlookChange, today: date) -> str:
    before, after = change.before, change.after
    days = "from today" if change.first_day <= today else f"from {day_text(change.first_day)}"
    days += f" until {day_text(change.last_day)}" if change.last_day else ""
    verdict, was = verdict_text(after.verdict), verdict_text(before.verdict)
    fixed = "mended, " * (before.verdict.blocks and not after.verdict.blocks)
    if after.way and after.has_left(before):
        news = f"still {verdict}" if verdict == was else f"{verdict} (the old one was {was})"
        return f"{fixed}takes another way {days}, which is {news}"
    slower = [each for each in _speed_changes(change) if each.after < each.before]
    cut = f", and the line speed falls to {min(each.after for each in slower):g} km/h" if slower else ""
    if not cut and (imposed := _new_restrictions(change)):
        cut = f", and a temporary restriction sets {imposed[0].speed_kmh} km/h"
    if before.verdict is not after.verdict:
        return f"{fixed}{verdict} {days} (was {was}){cut}"
    if before.is_stranded != after.is_stranded and not (
        before.seeking_alternative or after.seeking_alternative
    ):
        news = "the alternative is gone" if after.is_stranded else "there is now an alternative"
    else:
        news = "the reasons have changed"
    return f"still {verdict} {days}, but {cut.removeprefix(', and ') or news}"


def _details(change: OutlookChange) -> Iterator[str]:
    before, after = change.before, change.after
    has_moved = after.has_left(before)
    if after.way and (has_moved or before.way is None):
        yield " ".join([*change.causes, _new_way(after.way, before.way)])
    elif after.why_no_route:
        yield " ".join([*change.causes, after.why_no_route])
    if way := after.way:
        yield from _truncate([_speed_text(way, each) for each in _speed_changes(change)])
    yield from _truncate(
        [
            f"Run at no more than {each.speed_kmh} km/h (restriction {each.id}, {each.extent})."
            for each in _new_restrictions(change)
        ]
    )
    fresh = obstacles_only_in(after, before)
    if after.verdict.blocks or not before.verdict.blocks:
        texts = [_explain(each) for each in fresh or after.obstacles * after.verdict.blocks]
        yield from _truncate([f"On the new way: {text}" if has_moved else text for text in texts])
    # An improved verdict reveals obstacles that the worse one hid. They are not reported as new.
    if after.verdict.severity <= before.verdict.severity and not has_moved:
        yield from _truncate([_gone(each, change) for each in obstacles_only_in(before, after)])
    if before.verdict.blocks and not after.verdict.blocks and fresh:
        names = list(dict.fromkeys(each.name for each in fresh))
        more = f" and {len(names) - _MAX_NAMES} more" * (len(names) > _MAX_NAMES)
        yield f"Still to settle: {'; '.join(names[:_MAX_NAMES])}{more}."
    if other := after.alternative:
        usual = before.way if has_moved else after.way
        extra = other.length_km - usual.length_km if usual else other.extra_km
        yield (
            f"Best alternative: {_via(other, usual)}, {other.length_km:,.1f} km "
            f"({extra:+,.1f} km{' on the old way' * has_moved}), {verdict_text(other.verdict)}."
        )
    elif after.verdict is Verdict.INCOMPATIBLE and not after.seeking_alternative:
        yield "No other route was found that this train can run."


def _new_way(way: Way, old: Way | None) -> str:
    if old is None:
        return f"The route now runs {_via(way, None)}: {way.length_km:,.1f} km."
    return (
        f"The old way ran {_via(old, way)}: {old.length_km:,.1f} km. The route now runs {_via(way, old)}: "
        f"{way.length_km:,.1f} km ({way.length_km - old.length_km:+,.1f} km)."
    )


def _speed_changes(change: OutlookChange) -> list[SpeedChange]:
    old, new = change.before.way, change.after.way
    return speed_changes(old, new) if old and new else []


def _new_restrictions(change: OutlookChange) -> list[WayRestriction]:
    """Return them with the lowest speed first."""
    old, new = change.before.way, change.after.way
    return sorted(new_restrictions(old, new), key=lambda each: each.speed_kmh) if old and new else []


def _speed_text(way: Way, change: SpeedChange) -> str:
    start, end, verb = (
        change.legs.start,
        change.legs.stop,
        "falls" if change.after < change.before else "rises",
    )
    return (
        f"The line speed {verb} from {change.before:g} to {change.after:g} km/h, from {way.names[start]} to "
        f"{way.names[end]} (km {way.km[start]:,.1f} to {way.km[end]:,.1f})."
    )


def _gone(obstacle: Obstacle, change: OutlookChange) -> str:
    if obstacle.outcome is CheckOutcome.UNKNOWN:
        return f"No longer open: {obstacle.name}."
    way = change.after.way
    slower = [each.legs for each in _speed_changes(change) if each.after < each.before]
    spans = [(way.km[legs.start], way.km[legs.stop]) for legs in slower] if way else []
    is_slower = any(start < obstacle.to_km and obstacle.from_km < end for start, end in spans)
    if is_slower and obstacle.outcome is CheckOutcome.RESTRICTED and "km/h" in obstacle.reason:
        return f"The lower line speed replaces a condition: {_place(obstacle)}. It was: {obstacle.reason}"
    return f"No longer {obstacle.outcome}: {_place(obstacle)}. It was: {obstacle.reason}"


def _truncate(texts: list[str]) -> Iterator[str]:
    yield from texts[:_MAX_OBSTACLES]
    if more := len(texts[_MAX_OBSTACLES:]):
        yield f"And {more} more like these."


def _explain(obstacle: Obstacle) -> str:
    values = f"Track: {obstacle.track_value}. Vehicle: {obstacle.vehicle_value}."
    return f"{obstacle.outcome.capitalize()}: {_place(obstacle)}. {values} {obstacle.reason}"


def _place(at: Obstacle) -> str:
    if at.from_id == at.to_id:
        return f"{at.name}, in {at.from_name} (km {at.from_km:,.1f})"
    return f"{at.name}, from {at.from_name} to {at.to_name} (km {at.from_km:,.1f} to {at.to_km:,.1f})"


def _via(way: Way, usual: Way | None) -> str:
    known = {way.points[0], way.points[-1], *(usual.points if usual else ())}
    names = [name for id, name in zip(way.points, way.names, strict=True) if id not in known]
    if len(names) > _MAX_NAMES:
        names = [names[0], names[len(names) // 2], names[-1]]
    if names:
        return f"via {', '.join(names)}"
    own = [line for line in dict.fromkeys(way.lines) if line and not (usual and line in usual.lines)]
    return f"over line {', '.join(own[:_MAX_NAMES])}" if own else "directly"


def verdict_text(verdict: Verdict) -> str:
    return _VERDICTS.get(verdict, verdict.value)
