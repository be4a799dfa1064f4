"""Rules about the lengths of sections. A section gets one finding at most, for its likeliest cause."""

from itertools import combinations

from rinf_contracts.findings import Occurrence, Severity
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.geography import positions
from rinf_validation.rules.geography.spans import Span, by_point, can_span, km_between, matches_km, spans_of
from rinf_validation.rules.topology.outline import NetworkOutline, PointOutline, SectionOutline

NO_LENGTH = Rule(
    "section-length-not-positive",
    Severity.WARNING,
    "A section's length is {what}. Give the distance along the track between its ends, in kilometres.",
)
LENGTH_IN_METRES = Rule(
    "section-length-in-metres",
    Severity.WARNING,
    "A section's length seems to be in metres. Give it in kilometres.",
)
TOO_SHORT = Rule(
    "section-too-short",
    Severity.WARNING,
    "A section is shorter than the straight line between its ends. Correct its length, or the position of an end.",
)
TOO_LONG = Rule(
    "section-too-long",
    Severity.WARNING,
    "A section is many times longer than the straight line between its ends. "
    "Correct its length, or the position of an end.",
)
KILOMETRE_MISMATCH = Rule(
    "kilometre-mismatch",
    Severity.WARNING,
    "The kilometres of a section's ends do not match its length. Correct the kilometre or the length. "
    "Where the count jumps at a point, give the point both kilometres.",
)

_LENGTH, _RAILWAY_LOCATION = "1.1.0.0.0.5", "1.2.0.0.0.6"
_SAME_PLACE_KM = 0.01
# A spiral or a reversal makes a line some times longer than the straight line, but not by this much.
_MAX_DETOUR_FACTOR, _MAX_DETOUR_KM = 5, 20
_METRES_RATIO = (200, 5000)
_MAX_COMPARED = 8


def check_geography(outline: NetworkOutline, findings: Findings, *, whole: bool) -> None:
    """Check positions, then lengths, so that a reported position is not used to check a length."""
    spans = list(spans_of(outline))
    positions.check_coordinates(outline, findings)
    if whole:
        positions.check_outliers(outline, spans, findings)
    positions.check_misplaced(spans, findings)
    for section in outline.sections:
        if section.length is not None and section.length <= 0 and section.identity[1] != section.identity[2]:
            findings.add(NO_LENGTH, _at_length(section), what="negative" if section.length else "zero")
    _check_lengths(spans, findings)


def _check_lengths(spans: list[Span], findings: Findings) -> None:
    reported: set[SectionOutline] = set()
    mismatched: dict[Span, float] = {}
    for span in spans:
        if span.section in reported:
            continue
        by_kilometres = span.by_kilometres()
        if error := _length_error(span.length, span.distance(), by_kilometres):
            findings.add(error[0], _at_length(span.section, error[1]))
            span.section.length = None
            reported.add(span.section)
        elif by_kilometres is not None and not matches_km(span.length, by_kilometres):
            mismatched[span] = by_kilometres
            reported.add(span.section)
    explained = _check_stray_kilometres(list(mismatched), findings)
    for span, difference in mismatched.items():
        if span not in explained:
            start, end = (_format_km(point, span.section.line) for point in (span.start, span.end))
            detail = f"Its ends are at km {start} and km {end}, which is {difference:,.1f} km apart."
            findings.add(KILOMETRE_MISMATCH, _at_length(span.section, detail))


def _length_error(
    length: float, distance: float | None, by_kilometres: float | None
) -> tuple[Rule, str] | None:
    # Two points in one place have a borrowed position, which says nothing of the length.
    straight = distance if distance and distance > _SAME_PLACE_KM else None
    measure = straight or by_kilometres
    confirmed = by_kilometres is not None and matches_km(length, by_kilometres)
    if measure and length > _MAX_DETOUR_KM and _METRES_RATIO[0] <= length / measure <= _METRES_RATIO[1]:
        return LENGTH_IN_METRES, f"Its ends are {measure:,.1f} km apart. Did you mean {length / 1000:g}?"
    if straight and not can_span(length, straight):
        return TOO_SHORT, f"Its ends are {straight:,.1f} km apart."
    if straight and not confirmed and length > straight * _MAX_DETOUR_FACTOR + _MAX_DETOUR_KM:
        return TOO_LONG, f"Its ends are {straight:,.1f} km apart."
    return None


def _check_stray_kilometres(mismatched: list[Span], findings: Findings) -> set[Span]:
    """Report each point whose two neighbours agree with each other. Return the spans so explained."""
    explained: set[Span] = set()
    for point, own in by_point(mismatched).items():
        for first, second in combinations(own[:_MAX_COMPARED], 2):
            line, length = first.section.line, first.length + second.length
            before, after = first.other(point), second.other(point)
            if line != second.section.line or before.id == after.id or explained & {first, second}:
                continue
            across = km_between(before, after, line, near=length)
            if across is not None and matches_km(length, across):
                sides = " and ".join(_format_km(side, line) for side in (before, after))
                detail = f"Its neighbours on line {line} are at km {sides}."
                value = _format_km(point, line)
                findings.add(KILOMETRE_MISMATCH, point.occurrence(_RAILWAY_LOCATION, value, detail))
                explained |= {first, second}
    return explained


def _format_km(point: PointOutline, line: str) -> str:
    return " or ".join(f"{km:.10g}" for km in dict.fromkeys(point.kilometres_on(line)[:_MAX_COMPARED]))


def _at_length(section: SectionOutline, detail: str | None = None) -> Occurrence:
    return section.occurrence(_LENGTH, section.length_text, detail, line=section.length_line)
