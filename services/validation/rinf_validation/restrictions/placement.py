"""Finds the sections between a restriction's ends by following the line, not by subtracting kilometres."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rinf_contracts.network import ElementKey, Kind, Part, describe
from rinf_contracts.restrictions import (
    LayoutSpan,
    PointSpan,
    RestrictedDirection,
    RestrictedSpan,
    RestrictionTerms,
    SpanSurroundings,
)
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import format_list, loose_id, match_id
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.restrictions.errors import RestrictionError
from rinf_validation.restrictions.kilometres import (
    LineKilometrage,
    LinePosition,
    LineSegment,
    length_km,
    position_of,
)
from rinf_validation.updates.editing.periods import applies_in
from rinf_validation.updates.editing.stretches import alternative_path, shortest_path

OPPOSITE: dict[RestrictedDirection, RestrictedDirection] = {
    "both": "both",
    "forward": "backward",
    "backward": "forward",
}


class Placement(NamedTuple):
    spans: list[RestrictedSpan]
    length_m: float
    layout_spans: Sequence[LayoutSpan] = ()
    point_spans: Sequence[PointSpan] = ()


class _Step(NamedTuple):
    """A move along a segment, between two fractions of the way from its first end."""

    segment: LineSegment
    begin: float
    end: float


_Graph = dict[LinePosition, dict[LinePosition, _Step]]


def place_on_line(copy: WorkingCopy, terms: RestrictionTerms, days: Period) -> Placement:
    """Return the spans that a restriction covers on its line. Raises `RestrictionError`."""
    line = LineKilometrage(copy, terms.line or "", days)
    begin = line.locate("from", terms.from_km, terms.from_point)
    end = line.locate("to", terms.to_km, terms.to_point)
    if begin == end:
        raise RestrictionError(
            "empty-range", "It begins and ends at the same place. Give two different kilometres."
        )
    steps = _find_steps(line, begin, end, terms)
    spans = [with_surroundings(span, line, days) for step in steps for span in _spans(step, terms, days)]
    found = {loose_id(track) for span in spans for track in span.tracks}
    if unknown := [track for track in terms.tracks if loose_id(track) not in found]:
        raise RestrictionError(
            "unknown-track", f"No section on the way has a track {unknown[0]!r}. Correct tracks."
        )
    return Placement(spans, round(sum(abs(s.end - s.begin) * s.segment.length_km for s in steps) * 1000, 1))


def _find_steps(
    line: LineKilometrage, begin: LinePosition, end: LinePosition, terms: RestrictionTerms
) -> list[_Step]:
    steps: _Graph = defaultdict(dict)
    for ends, segment in line.segments.items():
        inside = sorted((node.share, node) for node in (begin, end) if node[:2] == ends)
        stops = [(0.0, LinePosition(ends[0])), *inside, (1.0, LinePosition(ends[1]))]
        for (here, one), (there, other) in pairwise(stops):
            steps[one][other], steps[other][one] = _Step(segment, here, there), _Step(segment, there, here)
    path = shortest_path(steps, begin, end)
    if not path:
        raise RestrictionError(
            "gap-in-line",
            f"The sections of line {line.name!r} do not lead from its beginning, {begin}, to its end, {end}. "
            "Impose one restriction on each side of the gap.",
        )
    if alternative_path(steps, path):
        steps = _between_kilometres(line, steps, begin, end, terms)
        path = shortest_path(steps, begin, end)
        if not path or alternative_path(steps, path):
            raise RestrictionError(
                "ambiguous-way",
                f"There are several ways along line {line.name!r} from its beginning, {begin}, to its end, "
                f"{end}. Impose it in shorter pieces, by their kilometres.",
            )
    return [steps[one][other] for one, other in pairwise(path)]


def _between_kilometres(
    line: LineKilometrage, steps: _Graph, begin: LinePosition, end: LinePosition, terms: RestrictionTerms
) -> _Graph:
    """Keep only the points between the two kilometres, which picks the intended path on a ring or loop."""
    given = [km for km in (terms.from_km, terms.to_km) if km is not None]
    low, high = min(given, default=0), max(given, default=0)
    kept = {begin, end} | {
        LinePosition(point) for point, own in line.kilometres.items() if any(low < km < high for km in own)
    }
    return {node: {to: step for to, step in steps[node].items() if to in kept} for node in kept}


def _spans(step: _Step, terms: RestrictionTerms, days: Period) -> Iterator[RestrictedSpan]:
    sections = step.segment.sections
    tracks = {key: track_ids(parts, days) for key, parts in sections.items()}
    chosen = {key: [id for each in terms.tracks for id in match_id(each, ids)] for key, ids in tracks.items()}
    if terms.tracks and not any(chosen.values()):
        raise RestrictionError(
            "unknown-track",
            f"The {describe(*next(iter(sections)))} has no track {format_list(terms.tracks)}. Its tracks are: "
            f"{format_list(id for ids in tracks.values() for id in ids)}. Add one to tracks, or give none for all.",
        )
    for key, parts in sections.items():
        if chosen[key] or not terms.tracks:
            yield _span(step, key, parts, list(dict.fromkeys(chosen[key])), terms.direction)


def _span(
    step: _Step, key: ElementKey, parts: Sequence[Part], tracks: list[str], direction: RestrictedDirection
) -> RestrictedSpan:
    line, start, end = key.identity
    is_aligned = loose_id(start) == step.segment.ends[0]
    shares = [step.begin, step.end] if is_aligned else [1 - step.begin, 1 - step.end]
    from_m, to_m = (round(share * length_km(parts) * 1000, 1) for share in sorted(shares))
    return RestrictedSpan(
        line=line,
        start=start,
        end=end,
        tracks=tracks,
        direction=direction if shares[0] < shares[1] else OPPOSITE[direction],
        from_m=from_m,
        to_m=to_m,
        estimated=step.segment.jumps and sorted(shares) != [0, 1],
        managers=managers_of(parts),
    )


def with_surroundings(span: RestrictedSpan, line: LineKilometrage, days: Period) -> RestrictedSpan:
    start, end = loose_id(span.start), loose_id(span.end)
    parts = line.segments[min(start, end), max(start, end)].sections[ElementKey(Kind.SECTION, span.identity)]
    span.surroundings = SpanSurroundings(
        length_m=round(length_km(parts) * 1000, 1),
        other_tracks=sorted(set(track_ids(parts, days)).difference(span.tracks)) if span.tracks else [],
        beyond_start=sorted(id for loose, id in line.neighbours[start].items() if loose != end),
        beyond_end=sorted(id for loose, id in line.neighbours[end].items() if loose != start),
        start_position=position_of(line.copy, span.start, days),
        end_position=position_of(line.copy, span.end, days),
    )
    return span


def managers_of(descriptions: Sequence[Part]) -> list[str]:
    return sorted({code for part in descriptions if (code := part.value("SOLIMCode"))})


def track_ids(descriptions: Sequence[Part], days: Period) -> list[str]:
    tracks = (part for section in descriptions for part in section.parts if part.kind is Kind.SECTION_TRACK)
    return [track.identity()[0] for track in tracks if applies_in(track, days)]
