"""Finds the platforms at which a train can stand where it stops."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from rinf_contracts.network import Kind, Part
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.placements import location_of
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.survey.courses import StationTrack
from rinf_query.planning.network.tracks.survey.sites import Site, Stop


def stop_tracks(stop: Stop, day: date) -> Iterator[Part]:
    """Yield the tracks at a stop, without the platforms that lie on their course through other points."""
    for station in stop.tracks:
        here = {stop.site.layout.name(stop.spot.element)[1], *_own_elements(stop.site, station)}
        yield from _with_platforms_on(station, here, day)


def passed_tracks(
    sites: Sequence[Site], stations: Collection[StationTrack], runs: Sequence[Run], day: date
) -> list[Part]:
    """Return the tracks of a point on the way, with only the platforms that the runs lead past."""
    run_on = {run.piece.name[1] for run in runs}
    return [
        track
        for site in sites
        for station in site.tracks
        if station in stations
        for track in _with_platforms_on(station, run_on & _own_elements(site, station), day)
    ]


def running_tracks(point: GraphPoint, day: date) -> dict[str, Part]:
    """Return a point's running tracks by their IDs."""
    tracks = (part for part in point.part(day).parts if part.kind is Kind.POINT_TRACK)
    return {track.identity()[0].strip(): track for track in tracks}


def _own_elements(site: Site, station: StationTrack) -> set[str]:
    own = next(held for track, held in site.own if track is station)
    return {site.layout.name(each.element)[1] for each in own}


def _with_platforms_on(station: StationTrack, elements: set[str], day: date) -> Iterator[Part]:
    for track in station.point.part(day).parts:
        if track.kind is station.track.check_inputs.kind and track.identity()[0].strip() == station.track.id:
            platforms = [part for part in track.parts if part.kind is Kind.PLATFORM]
            kept = [each for each in platforms if not (its := location_of(each)) or its.elements() & elements]
            yield replace(track, parts=kept)
