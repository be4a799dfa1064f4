"""Builds the itinerary of a response from passages."""

from collections.abc import Iterable, Sequence
from itertools import pairwise, repeat
from math import inf

from pydantic import TypeAdapter

from rinf_chassis.admission import checkpoint
from rinf_chassis.http.problems import Problem
from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.network import Entry, Kind, describe
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.graph import ASSUMED_SPEED
from rinf_query.planning.routes.models import Itinerary, Leg, LegParameter, RoutePoint
from rinf_query.planning.routes.passages import LegPassage
from rinf_query.planning.routes.restrictions import Restrictions, lost_hours
from rinf_query.planning.routes.reversals import reversals_of
from rinf_query.planning.routes.track_paths.description import track_path

_ALONG_SECTIONS = (Kind.SECTION_TRACK, Kind.SECTION, Kind.SECTION_TUNNEL, Kind.SECTION_SIGNAL)
# A route has hundreds of legs, and making their models in one call takes half the time.
_POINTS = TypeAdapter(list[RoutePoint])
_LEGS = TypeAdapter(list[Leg])


def resolve_parameters(names: Sequence[str]) -> list[Parameter]:
    chosen = []
    for name in names:
        found = [each for kind in _ALONG_SECTIONS for each in load_catalogue().find(name, kind)]
        if not found:
            detail = f"{name!r} is no parameter of a section or its tracks. /api/v1/parameters lists them."
            raise Problem(422, "unknown-parameter", detail)
        chosen.append(min(found, key=lambda parameter: bool(parameter.retired)))
    return chosen


def route_point(id: str, point: GraphPoint | None) -> RoutePoint:
    return RoutePoint.model_validate(_point_fields(id, point))


def _point_fields(id: str, point: GraphPoint | None) -> dict[str, object]:
    if point is None:
        return {"id": id, "name": None, "latitude": None, "longitude": None}
    return {"id": point.id, "name": point.name, "latitude": point.latitude, "longitude": point.longitude}


def build_itinerary(
    passages: list[LegPassage],
    parameters: Sequence[Parameter],
    restrictions: Restrictions | None = None,
    top_speed: float | None = None,
) -> Itinerary:
    departure = _point_fields(passages[0].from_id, passages[0].from_point)
    points = _POINTS.validate_python([departure, *(_point_fields(p.to_id, p.to_point) for p in passages)])
    legs = []
    km = 0.0
    for passage, (start, end) in zip(passages, pairwise(points), strict=True):
        checkpoint()
        section, track = passage.section, passage.track
        way = passage.way
        length = passage.length_km if way else section.length_km
        km += length or 0
        leg: dict[str, object] = {
            "from": start,
            "to": end,
            "section": {
                "dataset": section.dataset,
                "line": section.line,
                "start": section.start,
                "end": section.end,
            },
            "track": track.id,
            "length_km": length,
            "cumulative_km": round(km, 3),
            "maximum_speed": track.speed,
            "against_normal_direction": track.normally_forward is (not passage.forward),
            "is_link": section.is_link,
            "point_tracks": passage.point_tracks,
            "parameters": _leg_parameters(passage, parameters) if parameters else (),
        }
        if way:
            leg["covers"] = way.covers
            if len(way.runs) > 1 and any(run.is_against for run in way.runs):
                leg["against_normal_direction"] = True
        if restrictions and (met := restrictions.on_leg(passage)):
            leg["speed_restrictions"] = met
        legs.append(leg)
    built = _LEGS.validate_python(legs)
    itinerary = Itinerary(
        length_km=round(km, 3),
        running_minutes=running_minutes(built, repeat(top_speed)),
        legs=built,
        warnings=_warnings(passages),
    )
    itinerary.reversals, itinerary.path = list(reversals_of(passages, itinerary.legs)), track_path(passages)
    itinerary.passages.extend(passages)
    return itinerary


def running_minutes(legs: Sequence[Leg], top_speeds: Iterable[float | None]) -> float:
    """Return the time for the legs, given the speed that the train may reach on each."""
    hours = 0.0
    for leg, top_speed in zip(legs, top_speeds, strict=False):
        speed = min(leg.maximum_speed or ASSUMED_SPEED, top_speed or inf)
        hours += (leg.length_km or 0) / speed
        if leg.speed_restrictions:
            hours += lost_hours(leg.speed_restrictions, speed)
    return round(hours * 60, 1)


def _leg_parameters(passage: LegPassage, parameters: Sequence[Parameter]) -> list[LegParameter]:
    catalogue = load_catalogue()
    entries: dict[str, list[Entry]] = {}
    for part in (passage.section_part(), *passage.track_part().walk()):
        for number, found in catalogue.index(part).items():
            entries.setdefault(number, []).extend(found)
    return [
        LegParameter(
            number=parameter.number,
            name=parameter.name,
            values=[entry.text if entry.value is None else entry.value for entry in found],
            in_words="; ".join(dict.fromkeys(catalogue.in_words(parameter, each) for each in found)) or None,
        )
        for parameter in parameters
        for found in [entries.get(parameter.number, [])]
    ]


def _warnings(passages: list[LegPassage]) -> list[str]:
    if passages[0].way:
        passages = [each for each in passages if each.covers != "no_section"]
    problems = {
        "Sections with a negative or unreadable length, counted as 0 km": [
            each for each in passages if each.section.length_km is None and each.covers == "section"
        ],
        f"Tracks that state no speed, timed at {ASSUMED_SPEED:g} km/h": [
            each for each in passages if each.track.speed is None and not each.section.is_link
        ],
    }
    return [
        f"{problem}: {len(found):,}. The first is in {describe(Kind.SECTION, found[0].section.identity)}."
        for problem, found in problems.items()
        if found
    ]
