"""A changed verdict in plain words."""

from collections.abc import Iterator, Sequence
from datetime import date

from rinf_query.planning.saved_routes.outlook import Obstacle, Turn, Verdict, Way

_MOST_OBSTACLES = 5
_MOST_TURNS = 6
_MOST_NAMES = 3
_VERDICTS = {
    Verdict.UNCHECKED: "open",
    Verdict.UNKNOWN: "undecided for lack of data",
    Verdict.NO_ROUTE: "without a route",
}


def leading(turns: Sequence[Turn]) -> Turn:
    """The earliest of the worst."""
    return max(turns, key=lambda turn: turn.after.verdict.severity)


def summary(name: str, turn: Turn, today: date) -> str:
    return f"{name}: {_headline(turn, today)}"


def lines(turns: Sequence[Turn], today: date) -> list[str]:
    told = []
    for turn in turns[:_MOST_TURNS]:
        if len(turns) > 1:
            headline = _headline(turn, today)
            told.append(f"{headline[0].upper()}{headline[1:]}:")
        told.extend(_details(turn))
    if more := len(turns[_MOST_TURNS:]):
        told.append(f"Later periods that have changed too: {more}.")
    return told


def _headline(turn: Turn, today: date) -> str:
    before, after = turn.before, turn.after
    days = "from today" if turn.first_day <= today else f"from {_day(turn.first_day)}"
    days += f" until {_day(turn.last_day)}" if turn.last_day else ""
    if before.verdict is not after.verdict:
        mended = "mended, " * (before.verdict.blocks and not after.verdict.blocks)
        return f"{mended}{_word(after.verdict)} {days} (was {_word(before.verdict)})"
    if before.way and after.way and before.way.points != after.way.points:
        news = "it takes another way"
    elif before.is_stranded != after.is_stranded:
        news = "the alternative is gone" if after.is_stranded else "there is now an alternative"
    else:
        news = "the reasons have changed"
    return f"still {_word(after.verdict)} {days}, but {news}"


def _details(turn: Turn) -> Iterator[str]:
    before, after = turn.before, turn.after
    old, new = ({obstacle.key for obstacle in standing.obstacles} for standing in (before, after))
    if after.why_no_route:
        yield after.why_no_route
    if after.way and (before.way is None or before.way.points != after.way.points):
        extra = f" ({after.way.length_km - before.way.length_km:+,.1f} km)" if before.way else ""
        yield f"The route now runs {_via(after.way, before.way)}: {after.way.length_km:,.1f} km{extra}."
    # A better verdict brings to light what the worse one hid, which is no news.
    if after.verdict.severity <= before.verdict.severity:
        gone = [obstacle for obstacle in before.obstacles if obstacle.key not in new]
        yield from _some([f"No longer {each.outcome}: {_place(each)}." for each in gone])
    fresh = [obstacle for obstacle in after.obstacles if obstacle.key not in old]
    if after.verdict.blocks or not before.verdict.blocks:
        yield from _some([_explained(each) for each in fresh or after.obstacles * after.verdict.blocks])
    elif fresh:
        names = list(dict.fromkeys(each.name for each in fresh))
        more = f" and {len(names) - _MOST_NAMES} more" * (len(names) > _MOST_NAMES)
        yield f"Still to settle: {'; '.join(names[:_MOST_NAMES])}{more}."
    if other := after.alternative:
        yield (
            f"Best alternative: {_via(other, after.way)}, {other.length_km:,.1f} km "
            f"({other.extra_km:+,.1f} km), {_word(other.verdict)}."
        )
    elif after.verdict is Verdict.INCOMPATIBLE:
        yield "No other route was found that this train can run."


def _some(told: list[str]) -> Iterator[str]:
    yield from told[:_MOST_OBSTACLES]
    if more := len(told[_MOST_OBSTACLES:]):
        yield f"And {more} more like these."


def _explained(obstacle: Obstacle) -> str:
    values = f"Track: {obstacle.track_value}. Vehicle: {obstacle.vehicle_value}."
    return f"{obstacle.outcome.capitalize()}: {_place(obstacle)}. {values} {obstacle.reason}"


def _place(at: Obstacle) -> str:
    if at.from_id == at.to_id:
        return f"{at.name}, in {at.from_name} (km {at.from_km:,.1f})"
    return f"{at.name}, from {at.from_name} to {at.to_name} (km {at.from_km:,.1f} to {at.to_km:,.1f})"


def _via(way: Way, usual: Way | None) -> str:
    known = {way.points[0], way.points[-1], *(usual.points if usual else ())}
    names = [name for id, name in zip(way.points, way.names, strict=True) if id not in known]
    if len(names) > _MOST_NAMES:
        names = [names[0], names[len(names) // 2], names[-1]]
    return f"via {', '.join(names)}" if names else "over other sections"


def _word(verdict: Verdict) -> str:
    return _VERDICTS.get(verdict, verdict.value)


def _day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
