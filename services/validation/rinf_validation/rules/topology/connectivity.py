"""Rules about how points and sections are connected."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from datetime import date

from rinf_contracts.connectivity import connected_parts
from rinf_contracts.findings import Severity
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.topology.outline import NetworkOutline, SectionOutline

SECTION_LOOP = Rule(
    "section-loop",
    Severity.WARNING,
    "A section starts and ends at the same operational point. Correct one end, or split a loop at a point on it.",
)
LINE_GAP = Rule(
    "line-gap",
    Severity.WARNING,
    "The sections of a line do not join up. Add the missing section, or correct the line or the ends of one.",
)
UNCONNECTED_POINT = Rule(
    "point-unconnected",
    Severity.WARNING,
    "An operational point is on no section of line, {consequence}. Add its sections, or remove it.",
)
PADDED_TWIN = Rule(
    "identity-padding-twin",
    Severity.WARNING,
    "Two {noun}s have IDs that differ only by spaces around them. Both are published. "
    "Remove one, or give it an ID of its own.",
)

_LINE, _SECTION_END, _POINT_ID = "1.1.0.0.0.2", "1.1.0.0.0.4", "1.2.0.0.0.2"
_MAX_DAYS_PER_LINE = 12
_MAX_ENDS = 4


def check_loops(outline: NetworkOutline, findings: Findings) -> None:
    for section in outline.sections:
        if section.identity[1] == section.identity[2]:
            findings.add(SECTION_LOOP, section.occurrence(_SECTION_END, section.end))


def check_whole_network(
    outline: NetworkOutline, placed: Container[str], findings: Findings, today: date
) -> None:
    """`placed` are the points that lie on linear elements."""
    _check_twins(outline, findings)
    _check_unconnected(outline, placed, findings)
    lines: dict[str, list[SectionOutline]] = defaultdict(list)
    for section in outline.sections:
        if not section.period.is_empty:
            lines[section.line].append(section)
    for sections in lines.values():
        if len(sections) > 1:
            _check_line(sections, findings, today)


def _check_twins(outline: NetworkOutline, findings: Findings) -> None:
    for points in outline.points.values():
        if len(points) > 1:
            plainest = min(points, key=lambda point: len(point.id))
            for point in points:
                if point.id != plainest.id and point.period.overlaps(plainest.period):
                    occurrence = point.occurrence(_POINT_ID, point.id, f"The other is {plainest.id!r}.")
                    findings.add(PADDED_TWIN, occurrence, noun="operational point")
    first_seen: dict[tuple[str, str, str], SectionOutline] = {}
    for section in outline.sections:
        other = first_seen.setdefault((section.line, section.start, section.end), section)
        if other.identity != section.identity and other.period.overlaps(section.period):
            detail = f"It is written {section.identity!r}, and the other {other.identity!r}."
            findings.add(PADDED_TWIN, section.occurrence(_LINE, section.identity[0], detail), noun="section")


def _check_unconnected(outline: NetworkOutline, placed: Container[str], findings: Findings) -> None:
    periods = defaultdict(set)
    for section in outline.sections:
        periods[section.start].add(section.period)
        periods[section.end].add(section.period)
    for id, descriptions in outline.points.items():
        points = [point for point in descriptions if not point.period.is_empty]
        if points and not any(point.period.overlaps(period) for point in points for period in periods[id]):
            detail = "Its sections are valid only on other days." if periods[id] else None
            consequence = "though it lies on linear elements" if id in placed else "so no route reaches it"
            occurrence = points[0].occurrence(_POINT_ID, points[0].id, detail)
            findings.add(UNCONNECTED_POINT, occurrence, consequence=consequence)


def _check_line(sections: list[SectionOutline], findings: Findings, today: date) -> None:
    for day in _days_to_check(sections, today):
        valid = [section for section in sections if section.period.covers(day)]
        pieces = connected_parts((section.start, section.end) for section in valid)
        if len(pieces) > 1:
            when = "" if len(valid) == len(sections) else f" on {day}"
            for section, detail in _gaps(valid, pieces):
                findings.add(LINE_GAP, section.occurrence(_LINE, section.line, f"{detail}{when}."))
            return


def _days_to_check(sections: list[SectionOutline], today: date) -> list[date]:
    """Return today (for a lapsed line, its last day) and each planned change. Past gaps only reflect data entry."""
    first = min(today, max(section.period.last for section in sections))
    planned = {section.period.first for section in sections if section.period.first > first}
    return [first, *sorted(planned)][:_MAX_DAYS_PER_LINE]


def _gaps(sections: list[SectionOutline], pieces: list[list[str]]) -> Iterator[tuple[SectionOutline, str]]:
    """Yield, for each piece but the largest, a section at its end and a text on where the two pieces stop."""
    degrees = Counter(id for section in sections for id in (section.start, section.end))
    section_at = {id: section for section in sections for id in (section.start, section.end)}
    main, *others = ([id for id in piece if degrees[id] == 1][:_MAX_ENDS] or piece[:1] for piece in pieces)
    for ends in others:
        words = f"Nothing joins the piece that ends at {', '.join(ends)} to the one that ends at {', '.join(main)}"
        yield section_at[ends[0]], words
