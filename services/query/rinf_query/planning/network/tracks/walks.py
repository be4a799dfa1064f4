"""Divides a path over linear elements into the points that it passes and the legs between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from rinf_query.planning.network.paths import ArcPath
from rinf_query.planning.network.tracks.steps import Call, Run, Step, Turn
from rinf_query.planning.network.tracks.survey.sites import Site
from rinf_query.planning.network.tracks.track_graph import TrackGraph

Basis = Literal["topology", "border", "assumed", "sections"]


class Visit:
    """What a train does in one point."""

    __slots__ = ("basis", "calls", "node", "runs", "sites", "turns")

    def __init__(self, node: str, steps: Sequence[Step | None], sites: Sequence[Site]) -> None:
        self.node, self.sites = node, sites
        self.basis: Basis = "topology"
        self.runs = [step for step in steps if type(step) is Run]
        others = () if len(self.runs) == len(steps) else steps
        self.calls = [step for step in others if type(step) is Call] if others else []
        self.turns = [step for step in others if type(step) is Turn] if others else []


class Link(NamedTuple):
    """The way between two visits: the arc of a whole section, or runs."""

    arc: int | None
    runs: list[Run]
    metres: float
    """Of the runs, with those at either end that count as part of a visit only because they lie in its point."""


@dataclass(slots=True)
class _Span:
    node: str
    start: int
    end: int


def divide(graph: TrackGraph, path: ArcPath) -> tuple[list[Visit], list[Link]]:
    """Return the visits, and the one link fewer between them."""
    every, first = graph.steps, graph.first_step
    steps = [every[arc - first] if arc >= first else None for arc in path]
    spans = _spans(graph, path, steps)
    links = []
    for before, after in pairwise(spans):
        runs = [step for step in steps[before.end : after.start] if type(step) is Run]
        if len(runs) == 1 and runs[0].line:  # As most are.
            links.append(Link(None, runs, runs[0].metres))
            continue
        metres = sum([run.metres for run in runs])
        arc = path[before.end] if not runs and before.end < after.start else None
        start, end = 0, len(runs)
        while start < end and _lies_in(runs[start], before.node):
            start += 1
        while start < end and _lies_in(runs[end - 1], after.node):
            end -= 1
        before.end, after.start = before.end + start, after.start - (len(runs) - end)
        links.append(Link(arc, runs[start:end], metres))
    visits = [
        Visit(span.node, steps[span.start : span.end], graph.sites.get(span.node, ())) for span in spans
    ]
    for index, visit in enumerate(visits):
        if visit.calls or not visit.runs:
            visit.basis = _basis(graph, visit, links[max(index - 1, 0) : index + 1])
    return visits, links


def _lies_in(run: Run, node: str) -> bool:
    return run.line is None and node in run.piece.inside


def _spans(graph: TrackGraph, path: ArcPath, steps: list[Step | None]) -> list[_Span]:
    """Find the points: where the train calls or reverses, and where it passes an end of a section."""
    spans: list[_Span] = []

    def mark(node: str, start: int, end: int) -> None:
        if spans and spans[-1].node == node:
            spans[-1].end = end
        else:
            spans.append(_Span(node, start, end))

    def touches(node: str, indices: range) -> bool:
        return any(type(step := steps[index]) is Run and node in step.piece.touches for index in indices)

    heading, before, first, last = None, 0, 0, 0
    at_first: tuple[str, ...] = ()
    at_last = at_first
    for index, step in enumerate(steps):
        if isinstance(step, Run):
            if step.heading is None:
                continue
            if step.heading == heading:
                last, at_last = index, step.piece.touches
                continue
        if heading:
            start, end = heading
            if start in at_first or touches(start, range(before, last + 1)):
                mark(start, first, first)
            if end in at_last or touches(end, range(first, index)):
                mark(end, last + 1, last + 1)
            heading, before = None, last + 1
        if isinstance(step, Run):
            heading, first, last = step.heading, index, index
            at_first = at_last = step.piece.touches
            continue
        before = index + 1
        if step is None:
            tail, head = graph.arcs[["tail", "head"]][path[index]].tolist()
            mark(graph.graph.node_ids[tail], index, index)
            mark(graph.graph.node_ids[head], before, before)
        else:
            mark(step.site.node, index, before)
    return spans


def _basis(graph: TrackGraph, visit: Visit, links: list[Link]) -> Basis:
    is_passed, calls = len(links) == 2, visit.calls
    if not calls and all(link.arc is not None for link in links):
        return "assumed" if any(site.tracks for site in visit.sites) else "sections"
    if not is_passed:
        is_guessed = any(call.stop.is_loose and not call.stop.tracks and call.site.tracks for call in calls)
        return "assumed" if len(calls) > 1 or is_guessed else "topology"
    datasets = {call.site.dataset for call in calls}
    datasets |= {graph.track_of(link.arc)[0].dataset for link in links if link.arc is not None}
    return "topology" if not calls else "border" if len(datasets) > 1 else "assumed"
