"""Places a restriction on the tracks of an ETCS layout, and finds the register's sections that those are in."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from rinf_contracts.etcs import Direction, Layout
from rinf_contracts.restrictions import LayoutSpan, PointSpan, RestrictedSpan, RestrictionTerms
from rinf_contracts.values import Period
from rinf_etcs.geometry import LayoutGeometry, PathLeg, TooManyPathsError, TrackPosition
from rinf_validation.datasets.id_matching import format_list, loose_id, match_id
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.restrictions.errors import RestrictionError
from rinf_validation.restrictions.kilometres import LineKilometrage, length_km
from rinf_validation.restrictions.placement import (
    OPPOSITE,
    Placement,
    managers_of,
    track_ids,
    with_surroundings,
)
from rinf_validation.restrictions.point_placement import place_in_point

_TOLERANCE_M = 50


def lines_of(layout: Layout) -> set[str]:
    return set(filter(None, [layout.line.id, *(section.line for section in layout.sections)]))


def place_in_layout(layout: Layout, copy: WorkingCopy, terms: RestrictionTerms, days: Period) -> Placement:
    """Return the spans that a restriction covers in a layout and the register. Raises `RestrictionError`."""
    geometry = LayoutGeometry(_with_only_tracks(layout, terms.tracks))
    begin = _metres(geometry, "from", terms.tracks[0], terms.from_km, terms.from_at_m)
    end = _metres(geometry, "to", terms.tracks[-1], terms.to_km, terms.to_at_m)
    legs = [leg for leg in _find_legs(geometry, terms.tracks, begin, end) if leg.length_m]
    if not legs:
        raise RestrictionError(
            "empty-range", "It begins and ends at the same place. Give two different places."
        )
    spans = [span for leg in legs for span in _section_spans(geometry, leg, copy, terms, days)]
    length_m = round(sum(leg.length_m for leg in legs), 1)
    layout_spans = [_layout_span(geometry, leg) for leg in legs]
    return Placement(spans, length_m, layout_spans, list(_point_spans(geometry, layout_spans, copy, days)))


def _point_spans(
    geometry: LayoutGeometry, spans: Sequence[LayoutSpan], copy: WorkingCopy, days: Period
) -> Iterator[PointSpan]:
    """Yield the register's tracks for those of the layout's station tracks whose numbers it has."""
    for span in spans:
        track = geometry.tracks[span.track]
        if span.operational_point and track.number:
            ids = ([], [track.number]) if track.kind == "siding" else ([track.number], [])
            with suppress(RestrictionError):
                yield from place_in_point(copy, span.operational_point, *ids, days).point_spans


def _with_only_tracks(layout: Layout, ids: Sequence[str]) -> Layout:
    """Return the layout with only these tracks, so that no path leaves them."""
    known, kept = [track.id for track in layout.tracks], set(ids)
    if unknown := kept.difference(known):
        raise RestrictionError(
            "unknown-track",
            f"The layout has no track {min(unknown)!r}. Its tracks are: {format_list(known)}.",
        )
    return layout.model_copy(
        update={
            "tracks": [each for each in layout.tracks if each.id in kept],
            "joints": [each for each in layout.joints if {each.from_.track, each.to.track} <= kept],
            "switches": [each for each in layout.switches if {each.track, each.branch.track} <= kept],
        }
    )


def _metres(geometry: LayoutGeometry, end: str, track: str, km: float | None, at_m: float | None) -> float:
    length_m = geometry.tracks[track].length_m
    if at_m is not None:
        if at_m > length_m:
            raise RestrictionError(
                "beyond-track", f"Track {track!r} is {length_m:.10g} m long. Correct {end}_at_m."
            )
        return at_m
    places = geometry.places_at_km(track, km or 0)
    if not places:
        runs = geometry.kilometrage[track].runs
        ranges = format_list(f"{run.from_km:.3f} to {run.km_at(run.to_m):.3f}" for run in runs)
        raise RestrictionError(
            "unknown-kilometre",
            f"Track {track!r} has no km {km:.3f}. Its kilometres are: {ranges}. Correct {end}_km.",
        )
    if len(places) > 1:
        raise RestrictionError(
            "ambiguous-kilometre",
            f"Track {track!r} has km {km:.3f} more than once. In place of {end}_km, give one of these as "
            f"{end}_at_m: {format_list(f'{each:.10g}' for each in places)}.",
        )
    return places[0]


def _find_legs(geometry: LayoutGeometry, tracks: list[str], begin: float, end: float) -> Sequence[PathLeg]:
    try:
        starts = (TrackPosition(tracks[0], begin, heading) for heading in Direction)
        paths = [path for start in starts for path in geometry.paths(start)]
    except TooManyPathsError as error:
        raise RestrictionError(
            "ambiguous-way", "Too many ways lead over these tracks. Impose it in pieces."
        ) from error
    ways = {
        (*legs[:-1], legs[-1]._replace(to_m=end))
        for legs in (path.legs[: len(tracks)] for path in paths)
        if [leg.track for leg in legs] == tracks and legs[-1].distance_to(end) is not None
    }
    if not ways:
        raise RestrictionError(
            "gap-in-line",
            f"No train can run from its beginning to its end over {format_list(tracks)} without reversing. "
            "Name every track on the way, in order.",
        )
    if len(ways) > 1 and len(tracks) > 1:
        raise RestrictionError(
            "ambiguous-way", "These tracks join in more than one place. Impose it in pieces."
        )
    return ways.pop()


def _layout_span(geometry: LayoutGeometry, leg: PathLeg) -> LayoutSpan:
    layout, track = geometry.layout, geometry.tracks[leg.track]
    station = next((each for each in layout.stations if each.id == track.station), None)
    return LayoutSpan(
        track=leg.track,
        from_m=leg.from_m,
        to_m=leg.to_m,
        from_km=geometry.km_at(leg.track, leg.from_m),
        to_km=geometry.km_at(leg.track, leg.to_m),
        operational_point=station.operational_point if station else None,
        line=layout.line.id,
    )


def _section_spans(
    geometry: LayoutGeometry, leg: PathLeg, copy: WorkingCopy, terms: RestrictionTerms, days: Period
) -> Iterator[RestrictedSpan]:
    """Yield a leg's spans, none on a station track. An open-line track must match, or routes would miss it."""
    layout, track = geometry.layout, geometry.tracks[leg.track]
    if track.station and not track.section:
        return
    untied = RestrictionError(
        "track-not-in-register",
        f"Track {track.id!r} is tied to no track of a valid section in the register. Give it its section and "
        "number in the layout, or impose the restriction by line.",
    )
    tie = next((each for each in layout.sections if each.id == track.section), None)
    if not (tie and tie.start and tie.end and (name := tie.line or layout.line.id)):
        raise untied
    first, second = sorted(map(loose_id, (tie.start, tie.end)))
    kilometrage = LineKilometrage(copy, name, days)
    if not (segment := kilometrage.segments.get((first, second))):
        raise untied
    own = geometry.km_at(track.id, 0), geometry.km_at(track.id, track.length_m)
    found, km = False, segment.kilometres
    for key, parts in segment.sections.items():
        tracks = match_id(track.number, track_ids(parts, days)) if track.number else []
        if track.number and not tracks:
            continue
        found, length_m = True, length_km(parts) * 1000
        line, start, end = key.identity
        ends = km and (km if loose_id(start) == first else km[::-1])
        origin, sign, estimated = _align_track(own, ends, track.length_m, length_m)
        from_m, to_m = sorted(min(max(origin + sign * at_m, 0), length_m) for at_m in (leg.from_m, leg.to_m))
        is_forward = sign == leg.direction.sign
        span = RestrictedSpan(
            line=line,
            start=start,
            end=end,
            tracks=list(dict.fromkeys(tracks)),
            direction="both" if not ends else terms.direction if is_forward else OPPOSITE[terms.direction],
            from_m=round(from_m, 1) if ends else 0,
            to_m=round(to_m if ends else length_m, 1),
            estimated=estimated,
            managers=managers_of(parts),
        )
        yield with_surroundings(span, kilometrage, days)
    if not found:
        raise untied


def _align_track(
    track_km: tuple[float, float], section_km: tuple[float, float] | None, track_m: float, section_m: float
) -> tuple[float, int, bool]:
    """Return the section's metres at the track's start, their direction along it, and whether that is estimated.

    Only the short distance from the track to the nearer point is taken from kilometres.
    """
    if section_km is None:
        return 0, 1, True
    gaps = {
        sign: [abs(own - point) * 1000 for own, point in zip(track_km[::sign], section_km, strict=True)]
        for sign in (1, -1)
    }
    sign = min(gaps, key=lambda each: sum(gaps[each]))
    before, after = gaps[sign]
    nearer_end = before if before <= after else section_m - after - track_m
    estimated = abs(before + track_m + after - section_m) > _TOLERANCE_M
    return nearer_end + (0 if sign == 1 else track_m), sign, estimated
