"""Rules about the names that lead from one part to another: a track's subsets, and a connection's ends."""

from collections import defaultdict

from rinf_contracts import connections
from rinf_contracts.connections import TrackReference, read_connection
from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.json_format.faults import suggestion
from rinf_contracts.network import Kind, Part, describe
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings, Rule

UNKNOWN_SUBSET = Rule(
    "subset-unknown",
    Severity.ERROR,
    "A track belongs to the subset {name}, which the dataset lacks. Add it to subsets, or correct the name.{near}",
)
AMBIGUOUS_SUBSET = Rule(
    "subset-id-unusable",
    Severity.ERROR,
    "A subset has no id, or that of another. Give each an id of its own.",
)
INCOMPLETE_CONNECTION = Rule(
    "connection-incomplete",
    Severity.WARNING,
    "A connection does not name its two ends. Give it from and to.",
    blocks_updates=True,
)
UNKNOWN_TRACK = Rule(
    "connection-track-unknown",
    Severity.WARNING,
    "A connection names a track that its {holder} lacks. Add the track, or correct the name.",
    blocks_updates=True,
)
DISTANT_SECTION = Rule(
    "connection-section-not-adjoining",
    Severity.WARNING,
    "A connection names a section that neither starts nor ends at its operational point. Correct the section.",
    blocks_updates=True,
)
UNKNOWN_SECTION = Rule(
    "connection-section-unknown",
    Severity.WARNING,
    "A connection names a section that the dataset lacks. Check its line, and the order of its start and end.",
)

_MAX_SUGGESTIONS = 20


class ReferenceChecker:
    """Collects references with `add`, once for each element. Call `check` after the whole dataset."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._subsets: set[str] = set()
        self._members: dict[str, list[Occurrence]] = defaultdict(list)
        self._section_tracks: dict[tuple[str, ...], set[str]] = defaultdict(set)
        self._point_tracks: set[str] = set()
        self._adjoining: list[tuple[TrackReference, Occurrence]] = []

    def add(self, element: PartContext) -> None:
        if element.part.kind is Kind.SECTION:
            self._section_tracks[_unpadded(element.identity)] |= _track_ids(element.part)
        elif any(part.kind is Kind.CONNECTION for part in element.part.parts):
            self._point_tracks = _track_ids(element.part)
        for part in element.part.parts:
            if part.subsets or part.kind in (Kind.SUBSET, Kind.CONNECTION):
                self._add_part(element.child(part), element.part)

    def check(self) -> None:
        for number, name in enumerate(sorted(self._members.keys() - self._subsets)):
            near = suggestion(name, self._subsets) if number < _MAX_SUGGESTIONS else ""
            for occurrence in self._members[name]:
                self._findings.add(UNKNOWN_SUBSET, occurrence, name=repr(name[:100]), near=near)
        for end, occurrence in self._adjoining:
            tracks = self._section_tracks.get(_unpadded(end.section or ()))
            if tracks is None:
                self._findings.add(UNKNOWN_SECTION, occurrence)
            elif end.track.strip() not in tracks:
                self._findings.add(UNKNOWN_TRACK, occurrence, holder="section")

    def _add_part(self, context: PartContext, element: Part) -> None:
        for name in context.part.subsets:
            self._members[name.strip()].append(context.occurrence(value=name[:200]))
        if context.part.kind is Kind.SUBSET:
            name = context.part.identity()[0].strip()
            if not name or name in self._subsets:
                self._findings.add(AMBIGUOUS_SUBSET, context.occurrence(value=name[:200]))
            self._subsets.add(name)
        elif context.part.kind is Kind.CONNECTION:
            stated = list(filter(None, map(read_connection, context.part.entries)))
            if not stated:
                self._findings.add(INCOMPLETE_CONNECTION, context.occurrence(parameter=connections.NUMBER))
            for connection in stated:
                self._check_end(context, element, connection.start)
                self._check_end(context, element, connection.end)

    def _check_end(self, context: PartContext, point: Part, end: TrackReference) -> None:
        words = f"track {end.track}" + (f" of {describe(Kind.SECTION, end.section)}" if end.section else "")
        occurrence = context.occurrence(parameter=connections.NUMBER, value=words[:200])
        if end.section is None:
            if end.track.strip() not in self._point_tracks:
                self._findings.add(UNKNOWN_TRACK, occurrence, holder="operational point")
        elif point.identity()[0].strip() in _unpadded(end.section)[1:]:
            self._adjoining.append((end, occurrence))
        else:
            self._findings.add(DISTANT_SECTION, occurrence)


def _unpadded(identity: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name.strip() for name in identity)


def _track_ids(element: Part) -> set[str]:
    tracks = (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SIDING)
    return {part.identity()[0].strip() for part in element.parts if part.kind in tracks}
