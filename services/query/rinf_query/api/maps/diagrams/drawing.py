"""Fills in the drawing of a track diagram."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

from rinf_contracts.network import Kind, Part
from rinf_query.api.maps.diagrams.marks import OWN_KINDS, Marks, text_width
from rinf_query.api.maps.diagrams.models import (
    DiagramDestination,
    DiagramElement,
    DiagramEnd,
    DiagramExit,
    DiagramMove,
    TrackDiagram,
)
from rinf_query.tables.topology.rows import id_of, label_of
from rinf_topology.diagram.claims import TRACK_KINDS, Destination
from rinf_topology.diagram.layout import LANE, Layout, lay_out
from rinf_topology.diagram.scope import Scope
from rinf_topology.elements import End
from rinf_topology.spans import Span, SpanIndex

_Use = Literal["running_track", "siding", "none"]
_WEIGHTS: dict[_Use, float] = {"running_track": 4, "siding": 1, "none": 2}
_EXIT_WEIGHT, _EXIT_LETTERS, _MARGIN = 12, 24, 24


def destination_model(destination: Destination, names: Mapping[str, str]) -> DiagramDestination:
    line, *ends = [name.strip() for name in destination.section] if destination.section else [None]
    points = [destination.point] if destination.point is not None else ends
    return DiagramDestination(
        point=destination.point,
        name=" \N{EN DASH} ".join(names.get(point or "") or point or "?" for point in points),
        line=line,
        track=destination.track,
    )


def draw(
    diagram: TrackDiagram,
    point: Part,
    index: SpanIndex,
    scope: Scope,
    names: Mapping[str, str],
    datasets: Mapping[int, str],
) -> None:
    """`names` are those of points, by ID. `datasets` holds the dataset of each part of the index, by `id()`."""
    tracks = {element: _tracks_on(element, index) for element in scope.windows}
    uses = {element: _use(spans) for element, spans in tracks.items()}
    weights = {element: _WEIGHTS[use] for element, use in uses.items()}
    weights |= {end.element: _EXIT_WEIGHT for end in scope.exits}
    marks = Marks(point, index, scope)
    shared = {element: [id(span.part) for span in spans] for element, spans in tracks.items()}
    layout = lay_out(scope, index.network, marks.slots, shared, weights)
    # A relation to an element that the register lacks leads out of the diagram too.
    loose = [
        ends[0]
        for ends in scope.junctions
        if len(ends) == 1 and set(index.network.meeting(ends[0])) - {*ends}
    ]
    leading = {
        end: [destination_model(each, names) for each in scope.exits.get(end, ())]
        for end in sorted(
            [*scope.exits, *loose], key=lambda end: (layout.ends[end].rightward, layout.ends[end].y)
        )
    }
    left, right = (
        _margin(own for end, own in leading.items() if layout.ends[end].rightward == side)
        for side in (False, True)
    )
    layout = layout.moved(left - min(x for line in layout.lines.values() for x, _, _ in line), LANE * 0.75)
    vertices = [vertex for line in layout.lines.values() for vertex in line]
    diagram.width = round(max(x for x, _, _ in vertices) + right)
    diagram.height = round(max(y for _, y, _ in vertices) + LANE * 0.75)
    linear = {id_of(part): part for part in index.parts if part.kind is Kind.LINEAR_ELEMENT}
    diagram.elements = [
        DiagramElement(
            id=element,
            dataset=datasets[id(linear[element])],
            name=label_of(linear[element]),
            length_m=index.network.length(element),
            use=uses[element],
            tracks=_in_words(span.part for span in tracks[element] if span.owner is point),
            line=line,
        )
        for element, line in sorted(layout.lines.items(), key=lambda pair: min(pair[1])[:2])
    ]
    diagram.marks = sorted(marks.placed(layout, datasets), key=lambda mark: (mark.x, mark.y))
    diagram.moves = list(_moves(layout, marks))
    diagram.exits = [_exit(end, layout, destinations) for end, destinations in leading.items()]
    _trace_tracks(diagram, layout, list(leading))


def _tracks_on(element: str, index: SpanIndex) -> list[Span]:
    return [span for span in index.on(element) if span.part.kind in (*TRACK_KINDS, Kind.SECTION)]


def _use(spans: Sequence[Span]) -> _Use:
    kinds = {span.part.kind for span in spans}
    return "running_track" if kinds - {Kind.SIDING} else "siding" if kinds else "none"


def _in_words(tracks: Iterable[Part]) -> list[str]:
    return list(dict.fromkeys(f"{OWN_KINDS[track.kind]} {id_of(track)}" for track in tracks))


def _margin(exits: Iterable[Sequence[DiagramDestination]]) -> float:
    """Return the room for the labels of the exits on one side: the names, and beneath them a line and track."""
    texts = [
        text
        for destinations in exits
        for text in (
            ", ".join(dict.fromkeys(each.name for each in destinations)) or "Continues",
            *(f"line {each.line}, track {each.track}" for each in destinations[:1] if each.line),
        )
    ]
    return _MARGIN + max((text_width(text, _EXIT_LETTERS) * 1.1 + 12 for text in texts), default=12)


def _end(end: End) -> DiagramEnd:
    return DiagramEnd(element=end.element, at_origin=end.at_origin)


def _exit(end: End, layout: Layout, destinations: list[DiagramDestination]) -> DiagramExit:
    x, y, rightward = layout.ends[end]
    return DiagramExit(
        end=_end(end), x=x, y=y, side="right" if rightward else "left", destinations=destinations
    )


def _moves(layout: Layout, marks: Marks) -> Iterator[DiagramMove]:
    lines = dict(layout.links)
    for relation in sorted(layout.relations, key=lambda relation: layout.ends[relation.a][:2]):
        yield DiagramMove.model_validate(
            {
                "id": relation.id,
                "a": _end(relation.a),
                "b": _end(relation.b),
                "navigability": relation.navigability,
                "switches": marks.switches_at(relation.a),
                "line": lines.get(relation, []),
            }
        )


def _trace_tracks(diagram: TrackDiagram, layout: Layout, exits: Sequence[End]) -> None:
    """Find the exits from which each track is reached, and those that it reaches, without reversing."""
    onward: dict[End, list[End]] = defaultdict(list)
    backward: dict[End, list[End]] = defaultdict(list)
    for left, entered in (move for relation in layout.relations for move in relation.moves()):
        onward[left].append(entered)
        backward[entered].append(left)
    # A track may include its throat, so reaching just any of its elements would say too much.
    labelled = {(mark.kind, mark.name): mark.element for mark in diagram.marks}
    for number, end in enumerate(exits):
        reached, reaching = _follow(end, onward), _follow(end, backward)
        for track in diagram.tracks:
            element = labelled.get((track.kind, track.id))
            track.arrivals += [number] * (element in reached)
            track.departures += [number] * (element in reaching)


def _follow(entry: End, moves: Mapping[End, Sequence[End]]) -> set[str]:
    entries, seen = [entry], {entry}
    for entered in entries:
        fresh = set(moves.get(entered.opposite, ())) - seen
        seen |= fresh
        entries += fresh
    return {end.element for end in seen}
