"""Moves a speed restriction to the elements that succeed those on which it was placed."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from rinf_contracts.restrictions import RestrictedDirection, RestrictedSpan, SpeedRestriction
from rinf_contracts.successions import Piece
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.successions.points import exists

_OPPOSITES: dict[RestrictedDirection, RestrictedDirection] = {
    "forward": "backward",
    "backward": "forward",
    "both": "both",
}


def followed(restriction: SpeedRestriction, graph: NetworkGraph, day: date) -> SpeedRestriction:
    """Return the restriction on the same metres of track, under the names that they have on the day.

    The stored one keeps its old names, so it also holds on earlier days, and after a revert.
    """
    if not (lineage := graph.lineages.get(restriction.dataset)):
        return restriction

    def point(id: str | None) -> str | None:
        is_there = partial(exists, graph, restriction.dataset, day)
        found = lineage.follow(Piece(lineage.spelt([id])), is_there) if id else []
        return found[0].identity[0] if found else id

    spans = [moved for span in restriction.spans for moved in _moved(span, graph, restriction.dataset, day)]
    changes = {
        "spans": spans,
        "point": point(restriction.point),
        "point_spans": [it.model_copy(update={"point": point(it.point)}) for it in restriction.point_spans],
        "layout_spans": [
            each.model_copy(update={"operational_point": point(each.operational_point)})
            for each in restriction.layout_spans
        ],
    }
    return restriction.model_copy(update=changes)


def _moved(span: RestrictedSpan, graph: NetworkGraph, dataset: str, day: date) -> Iterator[RestrictedSpan]:
    lineage, piece = graph.lineages[dataset], Piece(span.identity, span.from_m, span.to_m)
    is_there = partial(exists, graph, dataset, day)
    found = lineage.follow(piece, is_there)
    if found == [piece]:
        yield span
        return
    # A successor that a full file has replaced in turn stays, to be dealt with like any span whose section is gone.
    lost = [each for each in lineage.lost(piece, is_there) if not exists(graph, dataset, None, each.identity)]
    # Only the span as it was placed knows where its ends lie.
    if not (found or lost) or (lost and span.surroundings):
        yield span
    for each in (*found, *lost):
        place = dict(zip(("line", "start", "end"), each.identity, strict=True))
        direction = _OPPOSITES[span.direction] if each.reversed else span.direction
        metres = {"from_m": each.from_m, "to_m": each.to_m}
        yield span.model_copy(update={**place, **metres, "direction": direction, "surroundings": None})
