"""Chooses the points and sections that a layout is started from."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from rinf_contracts.network import Kind, Part
from rinf_contracts.values import read_number
from rinf_etcs.drafting.notes import DraftError


class Selection(NamedTuple):
    """A point is named by its ID or its name. With nothing chosen, the whole network is taken."""

    points: Sequence[str] = ()
    line: str | None = None
    start: str | None = None
    end: str | None = None


def identity(element: Part) -> list[str]:
    return [text.strip() for text in element.identity()]


def point_name(point: Part) -> str:
    return (point.value("OPName") or "").strip() or identity(point)[0]


def choose(elements: Sequence[Part], selection: Selection) -> list[Part] | None:
    """Return the chosen points and sections, or None for the whole network."""
    if not any(selection):
        return None
    if bool(selection.start) != bool(selection.end):
        raise DraftError("A stretch of line has two ends. Give both `from` and `to`.")
    points = {identity(each)[0]: each for each in elements if each.kind is Kind.OPERATIONAL_POINT}
    sections = every_section = [each for each in elements if each.kind is Kind.SECTION]
    if line := (selection.line or "").strip().casefold():
        sections = [each for each in sections if identity(each)[0].casefold() == line]
        if not sections:
            known = ", ".join(sorted({identity(each)[0] for each in every_section})[:10])
            raise DraftError(
                f"No section is on line {selection.line!r}. The lines include: {known or 'none'}."
            )
    named = {_find(points, text) for text in selection.points}
    if selection.start and selection.end:
        start, end = _find(points, selection.start), _find(points, selection.end)
        chosen = _shortest_way(sections, start, end)
        ids = {start, end}
    else:
        chosen, ids = ([] if named else sections), set()
    chosen += [each for each in sections if named.issuperset(identity(each)[1:])]
    ids |= named | {id for each in chosen for id in identity(each)[1:]}
    return [*(point for id, point in points.items() if id in ids), *chosen]


def _find(points: dict[str, Part], text: str) -> str:
    wanted = text.strip().casefold()
    found = [id for id in points if id.casefold() == wanted] or [
        id for id, point in points.items() if point_name(point).casefold() == wanted
    ]
    if len(found) > 1:
        raise DraftError(
            f"Several points are called {text!r}. Give one of their IDs: {', '.join(found[:10])}."
        )
    if not found:
        near = sorted(points, key=lambda id: wanted not in point_name(points[id]).casefold())[:5]
        known = ", ".join(f"{point_name(points[id])} ({id})" for id in near)
        raise DraftError(f"No point has the ID or name {text!r}. The points include: {known or 'none'}.")
    return found[0]


def _shortest_way(sections: Sequence[Part], start: str, end: str) -> list[Part]:
    onward: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for index, section in enumerate(sections):
        _, one, other = identity(section)
        onward[one].append((other, index))
        onward[other].append((one, index))
    came_by: dict[str, tuple[str, int]] = {}
    queue = [(0.0, start, (start, -1))]
    while queue and end not in came_by:
        km, point, before = heappop(queue)
        if point not in came_by:
            came_by[point] = before
            for other, index in onward[point]:
                length = abs(read_number(sections[index].value("SOLLength")) or 0)
                heappush(queue, (km + length, other, (point, index)))
    if end not in came_by:
        raise DraftError(
            f"No sections lead from {start} to {end}. Check the line, or name the points one by one."
        )
    way = []
    while end != start:
        end, index = came_by[end]
        way.append(sections[index])
    return way[::-1]
