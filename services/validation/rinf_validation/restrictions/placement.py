"""Finds the sections between the two ends of a restriction. It follows the line, and subtracts no kilometres."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rinf_contracts.network import ElementKey, Kind, Part, describe
from rinf_contracts.restrictions import LayoutSpan, RestrictedDirection, RestrictedSpan, RestrictionTerms
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import listed, loose, match_id
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.restrictions.kilometres import Line, Link, Spot, length_km
from rinf_validation.restrictions.refusal import Rejected
from rinf_validation.updates.editing.periods import applies_in
from rinf_validation.updates.editing.stretches import alternative_path, way_along

OPPOSITE: dict[RestrictedDirection, RestrictedDirection] = {
    "both": "both",
    "forward": "backward",
    "backward": "forward",
}


class Placement(NamedTuple):
    spans: list[RestrictedSpan]
    length_m: float
    layout_spans: Sequence[LayoutSpan] = ()


class _Step(NamedTuple):
    """Along a link, between two shares of the way from its first end."""

    link: Link
    begin: float
    end: float


_Graph = dict[Spot, dict[Spot, _Step]]


def place(copy: WorkingCopy, terms: RestrictionTerms, days: Period) -> Placement:
    """Raises `Rejected`."""
    line = Line(copy, terms.line or "", days)
    begin = line.spot("from", terms.from_km, terms.from_point)
    end = line.spot("to", terms.to_km, terms.to_point)
    if begin == end:
        raise Rejected("empty-range", "It begins and ends at the same place. Give two different kilometres.")
    steps = _steps(line, begin, end, terms)
    spans = [span for step in steps for span in _spans(step, terms, days)]
    found = {loose(track) for span in spans for track in span.tracks}
    if unknown := [track for track in terms.tracks if loose(track) not in found]:
        raise Rejected("unknown-track", f"No section on the way has a track {unknown[0]!r}. Correct tracks.")
    return Placement(spans, round(sum(abs(s.end - s.begin) * s.link.length_km for s in steps) * 1000, 1))


def _steps(line: Line, begin: Spot, end: Spot, terms: RestrictionTerms) -> list[_Step]:
    steps: _Graph = defaultdict(dict)
    for ends, link in line.links.items():
        inside = sorted((spot.share, spot) for spot in (begin, end) if spot[:2] == ends)
        for (here, one), (there, other) in pairwise([(0.0, Spot(ends[0])), *inside, (1.0, Spot(ends[1]))]):
            steps[one][other], steps[other][one] = _Step(link, here, there), _Step(link, there, here)
    way = way_along(steps, begin, end)
    if not way:
        raise Rejected(
            "gap-in-line",
            f"The sections of line {line.name!r} do not lead from its beginning, {begin}, to its end, {end}. "
            "Impose one restriction on each side of the gap.",
        )
    if alternative_path(steps, way):
        steps = _within(line, steps, begin, end, terms)
        way = way_along(steps, begin, end)
        if not way or alternative_path(steps, way):
            raise Rejected(
                "ambiguous-way",
                f"There are several ways along line {line.name!r} from its beginning, {begin}, to its end, "
                f"{end}. Impose it in shorter pieces, by their kilometres.",
            )
    return [steps[one][other] for one, other in pairwise(way)]


def _within(line: Line, steps: _Graph, begin: Spot, end: Spot, terms: RestrictionTerms) -> _Graph:
    """On a ring or a loop, the way that is meant keeps between the two kilometres."""
    given = [km for km in (terms.from_km, terms.to_km) if km is not None]
    low, high = min(given, default=0), max(given, default=0)
    kept = {begin, end} | {
        Spot(point) for point, own in line.kilometres.items() if any(low < km < high for km in own)
    }
    return {spot: {to: step for to, step in steps[spot].items() if to in kept} for spot in kept}


def _spans(step: _Step, terms: RestrictionTerms, days: Period) -> Iterator[RestrictedSpan]:
    sections = step.link.sections
    tracks = {key: track_ids(parts, days) for key, parts in sections.items()}
    chosen = {key: [id for each in terms.tracks for id in match_id(each, ids)] for key, ids in tracks.items()}
    if terms.tracks and not any(chosen.values()):
        raise Rejected(
            "unknown-track",
            f"The {describe(*next(iter(sections)))} has no track {listed(terms.tracks)}. Its tracks are: "
            f"{listed(id for ids in tracks.values() for id in ids)}. Add one to tracks, or give none for all.",
        )
    for key, parts in sections.items():
        if chosen[key] or not terms.tracks:
            yield _span(step, key, parts, list(dict.fromkeys(chosen[key])), terms.direction)


def _span(
    step: _Step, key: ElementKey, parts: Sequence[Part], tracks: list[str], direction: RestrictedDirection
) -> RestrictedSpan:
    line, start, end = key.identity
    shares = [step.begin, step.end] if loose(start) == step.link.ends[0] else [1 - step.begin, 1 - step.end]
    from_m, to_m = (round(share * length_km(parts) * 1000, 1) for share in sorted(shares))
    return RestrictedSpan(
        line=line,
        start=start,
        end=end,
        tracks=tracks,
        direction=direction if shares[0] < shares[1] else OPPOSITE[direction],
        from_m=from_m,
        to_m=to_m,
        estimated=step.link.jumps and sorted(shares) != [0, 1],
        managers=managers_of(parts),
    )


def managers_of(descriptions: Sequence[Part]) -> list[str]:
    return sorted({code for part in descriptions if (code := part.value("SOLIMCode"))})


def track_ids(descriptions: Sequence[Part], days: Period) -> list[str]:
    tracks = (part for section in descriptions for part in section.parts if part.kind is Kind.SECTION_TRACK)
    return [track.identity()[0] for track in tracks if applies_in(track, days)]
