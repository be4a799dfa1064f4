"""The sections of a line between two of its points."""

from collections import defaultdict, deque
from collections.abc import Mapping
from itertools import pairwise
from typing import TypeVar

from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.updates import SectionName
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import closest, listed, loose
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.rules.update import AMBIGUOUS_TARGET, UNKNOWN_TARGET, Refused
from rinf_validation.updates.editing.periods import applies_in

Node = TypeVar("Node")


def sections_between(copy: WorkingCopy, stretch: SectionName, window: Period) -> list[ElementKey]:
    sections = [key for key in copy.keys() if key.kind is Kind.SECTION]  # noqa: SIM118
    links: dict[str, dict[str, list[ElementKey]]] = defaultdict(lambda: defaultdict(list))
    for key in closest([stretch.line], sections, lambda key: key.identity[:1]):
        if any(applies_in(part, window) for part in copy[key]):
            first, second = map(loose, key.identity[1:])
            links[first][second].append(key)
            links[second][first].append(key)
    start, end, line = loose(stretch.start), loose(stretch.end), f"line {stretch.line!r}"
    for id in (stretch.start, stretch.end):
        if loose(id) not in links:
            raise Refused(
                UNKNOWN_TARGET, f"No valid section of {line} ends at {id!r}. Correct the line or the point."
            )
    way = way_along(links, start, end)
    if len(way) < 2:
        raise Refused(
            UNKNOWN_TARGET,
            f"The sections of {line} do not lead from {stretch.start} to {stretch.end}. Name a stretch with no gap.",
        )
    if other := alternative_path(links, way):
        choices = listed(" - ".join(points).upper() for points in (way, other))
        raise Refused(
            AMBIGUOUS_TARGET,
            f"There are several ways along {line} from {stretch.start} to {stretch.end}. "
            f"Name the sections that are meant. Two of the choices are: {choices}.",
        )
    return [key for first, second in pairwise(way) for key in links[first][second]]


def alternative_path(links: Mapping[Node, Mapping[Node, object]], path: list[Node]) -> list[Node]:
    """Return another path between the same ends, or [] if this is the only one."""
    detours = (way_along(links, path[0], path[-1], without=set(pair)) for pair in pairwise(path))
    return next(filter(None, detours), [])


def way_along(
    links: Mapping[Node, Mapping[Node, object]], start: Node, end: Node, without: set[Node] | None = None
) -> list[Node]:
    """Empty if there is none. `without` is a pair of neighbours whose link is not to be used."""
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
