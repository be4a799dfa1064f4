"""Writes the text of an alert on a changed verdict."""

from collections.abc import Iterator, Sequence
from datetime import date

from rinf_query.planning.saved_routes.outlook import Obstacle, OutlookChange, Verdict, Way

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
    return f"{name}: {_headline(change, today)}"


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
    days = "from today" if change.first_day <= today else f"from {_day_text(change.first_day)}"
    days += f" until {_day_text(change.last_day)}" if change.last_day else ""
    if before.verdict is not after.verdict:
        fixed = "mended, " * (before.verdict.blocks and not after.verdict.blocks)
        return f"{fixed}{_verdict_text(after.verdict)} {days} (was {_verdict_text(before.verdict)})"
    if before.way and after.way and before.way.points != after.way.points:
        news = "it takes another way"
    elif before.is_stranded != after.is_stranded:
        news = "the alternative is gone" if after.is_stranded else "there is now an alternative"
    else:
        news = "the reasons have changed"
    return f"still {_verdict_text(after.verdict)} {days}, but {news}"


def _details(change: OutlookChange) -> Iterator[str]:
    before, after = change.before, change.after
    old, new = ({obstacle.key for obstacle in standing.obstacles} for standing in (before, after))
    if after.why_no_route:
        yield after.why_no_route
    if after.way and (before.way is None or before.way.points != after.way.points):
        extra = f" ({after.way.length_km - before.way.length_km:+,.1f} km)" if before.way else ""
        yield f"The route now runs {_via(after.way, before.way)}: {after.way.length_km:,.1f} km{extra}."
    # An improved verdict reveals obstacles that the worse one hid. They are not reported as new.
    if after.verdict.severity <= before.verdict.severity:
        gone = [obstacle for obstacle in before.obstacles if obstacle.key not in new]
        yield from _truncate([f"No longer {each.outcome}: {_place(each)}." for each in gone])
    fresh = [obstacle for obstacle in after.obstacles if obstacle.key not in old]
    if after.verdict.blocks or not before.verdict.blocks:
        yield from _truncate([_explain(each) for each in fresh or after.obstacles * after.verdict.blocks])
    elif fresh:
        names = list(dict.fromkeys(each.name for each in fresh))
        more = f" and {len(names) - _MAX_NAMES} more" * (len(names) > _MAX_NAMES)
        yield f"Still to settle: {'; '.join(names[:_MAX_NAMES])}{more}."
    if other := after.alternative:
        yield (
            f"Best alternative: {_via(other, after.way)}, {other.length_km:,.1f} km "
            f"({other.extra_km:+,.1f} km), {_verdict_text(other.verdict)}."
        )
    elif after.verdict is Verdict.INCOMPATIBLE:
        yield "No other route was found that this train can run."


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
    return f"via {', '.join(names)}" if names else "over other sections"


def _verdict_text(verdict: Verdict) -> str:
    return _VERDICTS.get(verdict, verdict.value)


def _day_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
