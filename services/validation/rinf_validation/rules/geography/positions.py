"""Rules about where operational points lie."""

from itertools import combinations
from statistics import median

from rinf_contracts.findings import Severity
from rinf_contracts.values import Position
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.geography.spans import Span, by_point, can_span, distance_between, great_circle_km
from rinf_validation.rules.topology.outline import NetworkOutline, PointOutline

ZERO_POSITION = Rule(
    "position-zero",
    Severity.WARNING,
    "An operational point lies at 0, 0, in the ocean. Give its real position.",
)
SWAPPED_POSITION = Rule(
    "position-swapped",
    Severity.WARNING,
    "An operational point lies in Europe only if its latitude and longitude change places. Swap them.",
)
IMPOSSIBLE_POSITION = Rule(
    "position-out-of-range",
    Severity.WARNING,
    "A position is not on the globe. Give decimal degrees: a latitude within ±90 and a longitude within ±180.",
    blocks_updates=True,
)
OUTLYING_POSITION = Rule(
    "position-outlying",
    Severity.WARNING,
    "An operational point lies far from the rest of the dataset. Check the digits and signs of its position.",
)
MISPLACED_POSITION = Rule(
    "position-misplaced",
    Severity.WARNING,
    "An operational point lies further from its neighbours than its sections are long. Correct its position.",
)

_POSITION = "1.2.0.0.0.5"
_EUROPE_SOUTH, _EUROPE_NORTH, _EUROPE_WEST, _EUROPE_EAST = 34, 72, -25, 45
_OUTLYING_KM = 300
_OUTLYING_FACTOR = 6
_MAX_COMPARED = 8


def check_coordinates(outline: NetworkOutline, findings: Findings) -> None:
    for point in outline.every_point():
        if point.position is None or in_europe(*point.position):
            continue
        latitude, longitude = point.position
        if latitude == longitude == 0:
            _report(ZERO_POSITION, point, findings)
        elif in_europe(longitude, latitude):
            _report(SWAPPED_POSITION, point, findings, f"Did you mean {longitude}, {latitude}?")
        elif abs(latitude) > 90 or abs(longitude) > 180:
            _report(IMPOSSIBLE_POSITION, point, findings)


def check_outliers(outline: NetworkOutline, spans: list[Span], findings: Findings) -> None:
    """Report points far from the median, which outliers do not move, unless a long section explains it."""
    positions = {point: point.position for point in outline.every_point() if point.position}
    if len(positions) < 3:
        return
    middle = Position(*map(median, zip(*positions.values(), strict=True)))
    distances = {point: great_circle_km(middle, position) for point, position in positions.items()}
    limit = max(_OUTLYING_KM, _OUTLYING_FACTOR * median(distances.values()))
    remote = {point: distance for point, distance in distances.items() if distance > limit}
    nearby = by_point(span for span in spans if span.start in remote or span.end in remote)
    for point, distance in remote.items():
        if not any(_fits(span) for span in nearby[point]):
            detail = f"It is {distance:,.0f} km from the dataset's middle."
            _report(OUTLYING_POSITION, point, findings, detail)


def check_misplaced(spans: list[Span], findings: Findings) -> None:
    """Report a point whose sections are too short on both sides while its neighbours agree with each other."""
    short = by_point(span for span in spans if _fits(span) is False)
    for point, own in short.items():
        for first, second in combinations(own[:_MAX_COMPARED], 2):
            before, after = first.other(point), second.other(point)
            across, away = distance_between(before, after), first.distance()
            if before.id == after.id or across is None or away is None:
                continue
            if can_span(first.length + second.length, across):
                detail = (
                    f"It is {away:,.1f} km from {before.id.strip()}, on a section of {first.length:g} km."
                )
                _report(MISPLACED_POSITION, point, findings, detail)
                break


def _fits(span: Span) -> bool | None:
    distance = span.distance()
    return None if distance is None else can_span(span.length, distance)


def in_europe(latitude: float, longitude: float) -> bool:
    return _EUROPE_SOUTH <= latitude <= _EUROPE_NORTH and _EUROPE_WEST <= longitude <= _EUROPE_EAST


def _report(rule: Rule, point: PointOutline, findings: Findings, detail: str | None = None) -> None:
    value = ", ".join(map(str, point.position or ()))
    findings.add(rule, point.occurrence(_POSITION, value, detail, line=point.position_line))
    point.position = None
