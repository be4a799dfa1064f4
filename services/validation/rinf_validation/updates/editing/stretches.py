"""Finds the sections of a line between two of its points."""

from collections import defaultdict, deque
from collections.abc import Mapping
from itertools import pairwise
from typing import TypeVar

from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.updates import SectionName
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import best_matches, format_list, loose_id
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.rules.update import AmbiguousTargetError, UnknownTargetError
from rinf_validation.updates.editing.periods import applies_in

Node = TypeVar("Node")


def sections_between(copy: WorkingCopy, stretch: SectionName, window: Period) -> list[ElementKey]:
    sections = [key for key in copy.keys() if key.kind is Kind.SECTION]  # noqa: SIM118
    links: dict[str, dict[str, list[ElementKey]]] = defaultdict(lambda: defaultdict(list))
    for key in best_matches([stretch.line], sections, lambda key: key.identity[:1]):
        if any(applies_in(part, window) for part in copy[key]):
            first, second = map(loose_id, key.identity[1:])
            links[first][second].append(key)
            links[second][first].append(key)
    start, end, line = loose_id(stretch.start), loose_id(stretch.end), f"line {stretch.line!r}"
    for id in (stretch.start, stretch.end):
        if loose_id(id) not in links:
            raise UnknownTargetError(
                f"No valid section of {line} ends at {id!r}. Correct the line or the point."
            )
    way = shortest_path(links, start, end)
    if len(way) < 2:
        raise UnknownTargetError(
            f"The sections of {line} do not lead from {stretch.start} to {stretch.end}. Name a stretch with no gap."
        )
    if other := alternative_path(links, way):
        choices = format_list(" - ".join(points).upper() for points in (way, other))
        raise AmbiguousTargetError(
            f"There are several ways along {line} from {stretch.start} to {stretch.end}. "
            f"Name the sections that are meant. Two of the choices are: {choices}."
        )
    return [key for first, second in pairwise(way) for key in links[first][second]]


def alternative_path(links: Mapping[Node, Mapping[Node, object]], path: list[Node]) -> list[Node]:
    """Return another path between the same ends, or [] if this is the only one."""
    detours = (shortest_path(links, path[0], path[-1], without=set(pair)) for pair in pairwise(path))
    return next(filter(None, detours), [])


def shortest_path(
    links: Mapping[Node, Mapping[Node, object]], start: Node, end: Node, without: set[Node] | None = None
) -> list[Node]:
    """Return the path with the fewest links, or []. `without` is a pair of neighbours whose link is not used."""
    reached: dict[Node, Node | None] = {start: None}
    waiting = deque([start])
    while waiting and end not in reached:
        point = waiting.popleft()
        for following in links[point]:
            if following not in reached and {point, following} != without:
                reached[following] = point
                waiting.append(following)
    way = [end] if end in reached else []
    while way and (previous := reached[way[-1]]) is not None:
        way.append(previous)
    return way[::-1]
