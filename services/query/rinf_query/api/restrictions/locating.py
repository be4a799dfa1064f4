"""Describes where a restriction lies on the network as it is, and how it stands."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time
from typing import Literal

from pydantic import BaseModel, Field

from rinf_chassis.admission import checkpoint
from rinf_contracts.restrictions import RestrictedSpan, SpeedRestriction
from rinf_query.api.restrictions.filters import instant_of
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.restrictions.replacements import is_outdated, replacing_spans, section_of
from rinf_query.planning.restrictions.stand_ins import stand_ins_of
from rinf_query.planning.successions.restrictions import followed
from rinf_query.tables.moments import Moment

State = Literal["to_come", "in_force", "ended", "lifted"]


class RestrictedPlace(BaseModel):
    identity: list[str] = Field(description="A point's ID, or a section's line, start and end, as submitted.")
    name: str = Field(description="The name of the point, or those of the section's ends.")
    coordinates: list[tuple[float, float]] = Field(
        description="Longitude and latitude: of the point, or of both ends of the restricted part on the straight "
        "line between the section's points. Empty if a position is unknown."
    )


class LocatedRestriction(SpeedRestriction):
    state: State = Field(description="Now, or at any time of another day.")
    outdated: bool = Field(
        description="Its section, point or track is gone from the dataset, so it needs an amendment. Until then a "
        "closure holds on whatever may have replaced it."
    )
    places: list[RestrictedPlace] = Field(description="The sections and points on which it lies now.")

    def lies_on(self, identity: tuple[str, ...]) -> bool:
        return any(tuple(map(str.strip, each.identity)) == identity for each in self.places)


def locate(body: str, snapshot: NetworkSnapshot, moment: Moment) -> LocatedRestriction:
    checkpoint()
    stored, graph = SpeedRestriction.model_validate_json(body), snapshot.graph
    day, state = max(stored.days.first, min(moment.on, stored.days.last)), _state(stored, moment)
    placed = followed(stored, graph, day)
    outdated = state in ("to_come", "in_force") and is_outdated(placed, graph, day)
    spans = [
        *placed.spans,
        *(replacing_spans(placed, graph, day) if outdated and not stored.speed_kmh else ()),
    ]
    places = {tuple(each.identity): each for each in _places(placed, spans, graph, day)}
    return LocatedRestriction.model_construct(
        **dict(stored), state=state, outdated=outdated, places=[*places.values()]
    )


def _state(restriction: SpeedRestriction, moment: Moment) -> State:
    now = instant_of(moment)
    first, last = (now or datetime.combine(moment.on, end, UTC) for end in (time.min, time.max))
    if restriction.lifted_at and restriction.lifted_at.date() <= max(moment.on, restriction.days.first):
        return "lifted"
    if restriction.overlaps(first, last):
        return "in_force"
    return "to_come" if restriction.overlaps(last, datetime.max.replace(tzinfo=UTC)) else "ended"


def _places(
    restriction: SpeedRestriction, spans: list[RestrictedSpan], graph: NetworkGraph, day: date
) -> Iterator[RestrictedPlace]:
    def describe(id: str) -> tuple[str, tuple[float, float] | None]:
        def rank(point: GraphPoint) -> tuple[bool, bool]:
            return point.valid.covers(day), point.dataset == restriction.dataset

        point = max(graph.descriptions(graph.node_id(restriction.dataset, id)), key=rank, default=None)
        if point is None or point.longitude is None or point.latitude is None:
            return (point and point.name) or id.strip(), None
        return point.name or id.strip(), (point.longitude, point.latitude)

    for span in spans:
        (first, one), (second, other) = describe(span.start), describe(span.end)
        section = section_of(span, restriction.dataset, graph, day)
        length = (section.length_km or 0) * 1000 if section else 0
        shares = [min(metres / length, 1) for metres in (span.from_m, span.to_m)] if length else [0, 1]
        line = [_between(one, other, share) for share in shares] if section and one and other else []
        yield RestrictedPlace(identity=list(span.identity), name=f"{first} – {second}", coordinates=line)
    for id in sorted(restriction.points | stand_ins_of(restriction, graph, day)):
        name, position = describe(id)
        yield RestrictedPlace(identity=[id], name=name, coordinates=[position] if position else [])


def _between(one: tuple[float, float], other: tuple[float, float], share: float) -> tuple[float, float]:
    longitude, latitude = (round(a + (b - a) * share, 6) for a, b in zip(one, other, strict=True))
    return longitude, latitude
