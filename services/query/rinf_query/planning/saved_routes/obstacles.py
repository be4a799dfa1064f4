"""Compares the obstacles of two checks place by place, so that one which only grew or shrank is told as such."""

from itertools import groupby

from rinf_compatibility import CheckOutcome
from rinf_query.planning.saved_routes.outlook import Obstacle, Standing
from rinf_query.planning.saved_routes.ways import Way


def obstacles_only_in(one: Standing, other: Standing) -> list[Obstacle]:
    """Return the obstacles of one standing, each without the places where the other has the same."""
    keys = {obstacle.key for obstacle in other.obstacles}
    differing = [obstacle for obstacle in one.obstacles if obstacle.key not in keys]
    if not (one.way and one.way.km) or one.has_left(other):
        return differing
    return [part for obstacle in differing for part in _rest(obstacle, other.obstacles, one.way)]


def _rest(obstacle: Obstacle, others: list[Obstacle], way: Way) -> list[Obstacle]:
    places = _places(obstacle, way)
    if obstacle.outcome is CheckOutcome.UNKNOWN or not places:
        return [obstacle]
    shared = {place for each in others if _kind(each) == _kind(obstacle) for place in _places(each, way)}
    parts = []
    for is_shared, group in groupby(places, shared.__contains__):
        if not is_shared:
            run = list(group)
            start, end = run[0], run[-1] + (obstacle.where == "sections")
            ends = {"from_id": way.points[start], "from_name": way.names[start], "from_km": way.km[start]}
            ends |= {"to_id": way.points[end], "to_name": way.names[end], "to_km": way.km[end]}
            parts.append(obstacle.model_copy(update=ends))
    return parts


def _kind(obstacle: Obstacle) -> tuple[str, ...]:
    return obstacle.check, obstacle.where, obstacle.outcome, obstacle.track_value, obstacle.reason


def _places(obstacle: Obstacle, way: Way) -> range:
    """Return the indexes of its legs, or of its points. Empty if the way does not pass both of its ends."""
    start, end = _index(way, obstacle.from_id, obstacle.from_km), _index(way, obstacle.to_id, obstacle.to_km)
    return range(0) if start is None or end is None else range(start, end + (obstacle.where == "points"))


def _index(way: Way, id: str, km: float) -> int | None:
    passes = (index for index, each in enumerate(way.points) if each == id.strip())
    return min(passes, key=lambda index: abs(way.km[index] - km), default=None)
