"""Rules about a track-level network that contradicts its sections of line."""

from collections import Counter, defaultdict
from contextlib import suppress
from math import inf

from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.network import Kind, describe
from rinf_topology.network import Stretch
from rinf_validation.rules.context import REFERENCES
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.track_level.coverage import Coverage, SectionCoverage
from rinf_validation.rules.track_level.graph import TrackGraph, UndecidedError, Way
from rinf_validation.rules.track_level.outline import Placement

TRACK_LENGTH = Rule(
    "section-track-length-mismatch",
    Severity.WARNING,
    "The linear elements under a section's track are far {comparison} than the section. "
    "Correct the track's net reference, or the section's length.",
)
WAY_LENGTH = Rule(
    "section-way-length-mismatch",
    Severity.WARNING,
    "A section's length is far from that of the way over the linear elements between its points. "
    "Correct the length of the section or of an element, or the net reference of a point.",
)
NO_WAY = Rule(
    "section-without-way",
    Severity.WARNING,
    "Between the points of a section, no navigable way of about its length leads over the linear elements. "
    "Add the missing net relation, or correct a navigability or the net reference of a point.",
)
OFF_POINT = Rule(
    "section-track-off-point",
    Severity.WARNING,
    "A section's track does not lead to the operational point at which the section starts or ends. "
    "Correct the net reference of the track or of the point, or the net relations between them.",
)
NOT_JOINED = Rule(
    "section-tracks-not-joined",
    Severity.WARNING,
    "Two sections of one line meet at an operational point, but no navigable way joins their tracks. "
    "Add the missing net relation, or correct a navigability.",
)

_LENGTH = "1.1.0.0.0.5"
# A section is measured between the centres of its points, and its tracks may end anywhere in them.
_FACTOR, _SLACK_METRES, _STATION_METRES = 1.25, 500, 2000
_SEARCH_METRES, _DETOUR_STEPS = 10_000, 500
_MAX_COMPARED = 8


def check_track_lengths(coverage: Coverage, findings: Findings) -> None:
    for each in coverage.sections:
        if (metres := each.metres) is None or not each.tracks:
            continue
        lengths = [track.length for track in each.tracks if track.length]
        for track in each.tracks:
            if track.length and track.length > metres * _FACTOR + _STATION_METRES:
                _report_length(each, "longer", track, findings)
        # The sum, since several tracks may follow one another.
        if len(lengths) == len(each.tracks) and sum(lengths) < metres / _FACTOR - _STATION_METRES:
            _report_length(each, "shorter", each.tracks[0], findings)


def _report_length(each: SectionCoverage, comparison: str, track: Placement, findings: Findings) -> None:
    each.is_reported = True
    detail = f"The track covers {(track.length or 0) / 1000:,.1f} km, and the section has {each.section.length:g} km."
    findings.add(TRACK_LENGTH, track.site.occurrence(REFERENCES, detail=detail), comparison=comparison)


class WayChecker:
    """Looks for the ways that the sections promise. Where a search is undecided, nothing is reported."""

    def __init__(self, coverage: Coverage, graph: TrackGraph, findings: Findings) -> None:
        self._coverage, self._graph, self._findings = coverage, graph, findings
        self._points = coverage.stretches
        self._between = Counter(frozenset((s.section.start, s.section.end)) for s in coverage.sections)
        self._owners: dict[str, set[str]] = defaultdict(set)
        """The points that lie on each element."""
        for id, stretches in self._points.items():
            for stretch in stretches:
                self._owners[stretch.element].add(id)
        self._under_tracks = {stretch.element for each in coverage.sections for stretch in each.stretches}

    def check(self) -> None:
        sections = [each for each in self._coverage.sections if each.section.start != each.section.end]
        wayless, with_way = [], 0
        for each in sections:
            with suppress(UndecidedError):
                if each.tracks and not each.is_reported:
                    self._check_ends(each)
                if each.is_reported or not {each.section.start, each.section.end} <= self._points.keys():
                    continue
                if self._check_way(each):
                    with_way += not each.tracks
                elif not each.tracks:
                    wayless.append(each)
        for each in wayless:
            with suppress(UndecidedError):
                # A network may have linear elements only in its stations, so a gap alone proves nothing.
                if with_way > len(wayless) or self._is_own(each, self._way(each, navigable=False)):
                    self._report(NO_WAY, each, each.section.occurrence(REFERENCES, None))
        self._check_lines([each for each in sections if each.tracks])

    def _check_ends(self, each: SectionCoverage) -> None:
        for id in (each.section.start, each.section.end):
            if not (point := self._points.get(id)):
                continue
            astray = [
                track
                for track in each.tracks
                if not self._graph.way(track.stretches, point, _reach(each.metres, track.length))
            ]
            # A halt may be placed on only one of two tracks.
            if len(astray) == len(each.tracks) or len({s.element for s in point}) >= len(each.tracks):
                for track in astray:
                    self._report(OFF_POINT, each, track.site.occurrence(REFERENCES, id))
            if each.is_reported:
                return

    def _check_way(self, each: SectionCoverage) -> bool:
        """Compare the length of the way between the section's points with its own. Return whether there is one."""
        way, metres = self._way(each), each.metres
        if way is None or metres is None:
            return way is not None
        points = (self._points[id] for id in (each.section.start, each.section.end))
        is_long = way.metres > metres * _FACTOR + _SLACK_METRES
        is_short = way.metres + sum(map(_half_extent, points)) < metres / _FACTOR - _SLACK_METRES
        if (is_long or is_short) and self._is_own(each, way):
            detail = f"The way is {way.metres / 1000:,.1f} km long."
            section = each.section
            occurrence = section.occurrence(_LENGTH, section.length_text, detail, line=section.length_line)
            self._report(WAY_LENGTH, each, occurrence)
            return True
        return not is_long

    def _way(self, each: SectionCoverage, *, navigable: bool = True) -> Way | None:
        """Return a way of about the section's length, or else a far longer one if a short search finds it."""
        start, end = (self._points[id] for id in (each.section.start, each.section.end))
        limit = each.metres * _FACTOR + _SLACK_METRES if each.metres else inf
        way = self._graph.way(start, end, limit, navigable=navigable)
        with suppress(UndecidedError):
            return way or self._graph.way(start, end, inf, navigable=navigable, steps=_DETOUR_STEPS)
        return None

    def _is_own(self, each: SectionCoverage, way: Way | None) -> bool:
        """Return whether the way is the section's, and does not follow other sections between the same points."""
        ends = frozenset((each.section.start, each.section.end))
        if way is None or self._between[ends] > 1:
            return False
        own = {stretch.element for stretch in each.stretches}
        for id in way.elements - own:
            owners = self._owners.get(id, ())
            if ends.isdisjoint(owners) and (owners or id in self._under_tracks):
                return False
        return not own or not own.isdisjoint(way.elements)

    def _check_lines(self, sections: list[SectionCoverage]) -> None:
        meeting: dict[tuple[str, str], list[SectionCoverage]] = defaultdict(list)
        for each in sections:
            for id in (each.section.start, each.section.end):
                meeting[each.section.line, id].append(each)
        for (_, id), together in meeting.items():
            if len(together) > _MAX_COMPARED:
                continue
            for each in sorted(together, key=lambda one: one.section.identity, reverse=True):
                others = [
                    o for o in together if o is not each and o.section.period.overlaps(each.section.period)
                ]
                if not others or any(one.is_reported for one in together):
                    continue
                limit = max(one.metres or 0 for one in together) + _SEARCH_METRES
                with suppress(UndecidedError):
                    if not self._graph.way(each.stretches, [s for o in others for s in o.stretches], limit):
                        detail = f"The other is {describe(Kind.SECTION, others[0].section.identity)}."
                        self._findings.add(NOT_JOINED, each.section.occurrence(REFERENCES, id, detail))
                        break

    def _report(self, rule: Rule, each: SectionCoverage, occurrence: Occurrence) -> None:
        each.is_reported = True
        self._findings.add(rule, occurrence)


def _reach(section: float | None, track: float | None) -> float:
    """Return how far from a track its section's point may lie."""
    if section is None or track is None:
        return (section or _SEARCH_METRES) * _FACTOR + _STATION_METRES
    return max(section * _FACTOR - track, 0) + _SLACK_METRES


def _half_extent(point: list[Stretch]) -> float:
    """Return how far a point's centre may be from the nearest of its stretches."""
    return min(sum(stretch.high - stretch.low for stretch in point), _STATION_METRES)
