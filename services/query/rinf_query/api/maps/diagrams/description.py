"""Describes the tracks of an operational point, and says what its data lacks for a drawing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from rinf_contracts.connections import TrackReference, connections_of
from rinf_contracts.network import Kind, Part
from rinf_query.api.maps.diagrams.drawing import destination_model, draw
from rinf_query.api.maps.diagrams.marks import OWN_KINDS, stretch_model
from rinf_query.api.maps.diagrams.models import DiagramConnection, DiagramTrack, TrackDiagram
from rinf_query.api.maps.surroundings import RowKey
from rinf_query.tables.topology.rows import id_of, label_of
from rinf_topology.diagram.claims import Destination
from rinf_topology.diagram.scope import Scope
from rinf_topology.spans import SpanIndex

_MAX_LISTED = 8


def describe_point(
    key: RowKey,
    parts: Mapping[RowKey, Part],
    index: SpanIndex,
    scope: Scope,
    *,
    sections: Mapping[tuple[str, ...], str],
    names: Mapping[str, str],
    on: date,
) -> TrackDiagram:
    """Return the diagram of `parts[key]`. `sections` holds the dataset of each one that adjoins it."""
    point = parts[key]
    own = id_of(point)
    adjoining = [Destination(_beyond(section, own), section) for section in sections]
    connections = [
        DiagramConnection(
            start=_track_in_words(each.start, point, names),
            end=_track_in_words(each.end, point, names),
            direction=each.direction,
        )
        for each in connections_of(point)
    ]
    diagram = TrackDiagram(
        dataset=key.dataset,
        id=point.identity()[0],
        name=point.value("OPName"),
        on=on,
        basis="topology" if scope.windows else "connections" if connections else "tracks",
        notes=[],
        neighbours=[destination_model(each, names) for each in adjoining],
        tracks=list(_tracks(point, index)),
        connections=connections,
    )
    if scope.windows:
        draw(diagram, point, index, scope, names, {id(part): row.dataset for row, part in parts.items()})
    diagram.notes = list(_notes(diagram, point, index))
    if scope.windows:
        diagram.notes += _unreached_sections(diagram, list(sections.values()))
    return diagram


def _beyond(section: Sequence[str], point: str) -> str:
    _, start, end = (name.strip() for name in section)
    return end if start == point else start


def _track_in_words(reference: TrackReference, point: Part, names: Mapping[str, str]) -> str:
    track = reference.track.strip()
    if reference.section:
        beyond = _beyond(reference.section, id_of(point))
        return f"line {reference.section[0].strip()} to {names.get(beyond) or beyond}, track {track}"
    kinds = {part.kind for part in point.parts if part.kind in OWN_KINDS and id_of(part) == track}
    return f"siding {track}" if kinds == {Kind.SIDING} else f"track {track}"


def _tracks(point: Part, index: SpanIndex) -> Iterator[DiagramTrack]:
    spans = index.of(point)
    for track in point.parts:
        if track.kind in OWN_KINDS:
            yield DiagramTrack(
                id=id_of(track),
                kind=OWN_KINDS[track.kind],
                platforms=[label_of(part) for part in track.parts if part.kind is Kind.PLATFORM],
                signals=[label_of(part) for part in track.parts if part.kind is Kind.POINT_SIGNAL],
                stretches=[stretch_model(span.stretch) for span in spans if span.part is track],
                arrivals=[],
                departures=[],
            )


def _notes(diagram: TrackDiagram, point: Part, index: SpanIndex) -> Iterator[str]:
    if diagram.basis != "topology":
        yield "The data places neither this point nor its tracks on linear elements, so there is no layout to draw."
        if not diagram.tracks:
            yield "It describes no track or siding here."
        elif diagram.basis == "tracks":
            yield "It gives no connections (1.2.4.1) either, so which track leads where is unknown."
        return
    placed = {id(span.part) for span in index.of(point)}
    kinds = {**OWN_KINDS, Kind.PLATFORM: "platform", Kind.POINT_SIGNAL: "signal"}
    if lacking := [part for part in point.walk() if part.kind in kinds and id(part) not in placed]:
        listed = _listed(f"{kinds[part.kind]} {label_of(part)}" for part in lacking)
        yield f"Not drawn, as the data places them on no linear element: {listed}."
    drawn = {element.id for element in diagram.elements}
    if beyond := [
        track
        for track in diagram.tracks
        if track.stretches and not drawn & {s.element for s in track.stretches}
    ]:
        listed = _listed(f"{track.kind} {track.id}" for track in beyond)
        yield f"Not drawn, as they lie in another point: {listed}."


def _unreached_sections(diagram: TrackDiagram, datasets: Sequence[str]) -> Iterator[str]:
    reached = [each for exit in diagram.exits for each in exit.destinations]
    apart: dict[str, list[str]] = {}
    for section, dataset in zip(diagram.neighbours, datasets, strict=True):
        if not any(each.point == section.point and each.line in (None, section.line) for each in reached):
            apart.setdefault(dataset, []).append(f"line {section.line} to {section.name}")
    for dataset, sections in apart.items():
        if dataset == diagram.dataset:
            yield f"The data does not show which track these sections leave on: {_listed(sections)}."
        else:
            yield f"The railway goes on in dataset {dataset}, which is not drawn here: {_listed(sections)}."


def _listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - _MAX_LISTED:,} more" if len(distinct) > _MAX_LISTED else ""
    return ", ".join(distinct[:_MAX_LISTED]) + more
