"""The coded and numeric values that hold for a whole track. In doubt a value is left out, and so is unknown."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from math import inf
from typing import NamedTuple

from rinf_contracts.values import Period
from rinf_railml.parameters.claims import Claim, Coverage, Segment
from rinf_railml.parameters.statements import NOT_ELECTRIFIED, UNKNOWN, Statements
from rinf_topology.network import Stretch

Codes = frozenset[str]

_NESTED_GAUGES = ("40", "10", "20", "30")
"""G1, GA, GB and GC: each fits inside the next."""
_SIDE_BY_SIDE = ("ITP_NomGauge", "CPE_Level", "CPE_MVersion", "CPO_LegacyTrainProtection")
"""A track may have several at one place. Only those that it has everywhere count."""
_NUMBERS = {
    "ECS_MinWireHeight": min,
    "ECS_MaxWireHeight": max,
    "ECS_MaxTrainCurrent": min,
    "ILL_MinRadHorzCurve": min,
}


class TrackValue(NamedTuple):
    """The values of a parameter on a track, of which there may be none."""

    name: str
    values: Sequence[str | float]
    line: int
    is_narrowed: bool = False
    """Something that the file states for a part of the track is not among the values."""


def equipment(
    statements: Statements, stretches: Sequence[Stretch], period: Period, *, is_main: bool
) -> Iterator[TrackValue]:
    """Yield the values of each parameter that the file says anything about. A line speaks for its main tracks."""
    coverages = {name: claims.coverage(stretches, period) for name, claims in statements.codes.items()}
    if is_main:
        coverages["ILL_Gauging"] = _with_line(coverages["ILL_Gauging"], statements, period)
    is_unwired = any(NOT_ELECTRIFIED in claim.value for claim in coverages["ECS_SystemType"].claims)
    for name, coverage in coverages.items():
        if not (claims := coverage.claims) or (is_unwired and name == "ECS_VoltFreq"):
            continue
        stated = frozenset().union(*(claim.value for claim in claims)) - {UNKNOWN}
        if name == "ECS_SystemType" and is_unwired:
            codes = frozenset([NOT_ELECTRIFIED])
        elif name == "CTD_DetectionSystem":
            codes = stated  # A train must suit every one of them.
        else:
            codes = _common_codes(name, coverage) - {UNKNOWN}
        if stated:
            yield TrackValue(name, sorted(codes), claims[0].node.line, codes != stated)
    for name, choose in _NUMBERS.items():
        numbers = statements.numbers[name].coverage(stretches, period)
        if numbers.claims and not (is_unwired and name.startswith("ECS")):
            chosen = choose(numbers.claims, key=lambda claim: claim.value)
            value = round(chosen.value, 2) if name.endswith("Height") else chosen.value // 1
            if chosen.value < inf:
                yield TrackValue(
                    name, [value] if numbers.is_complete else [], chosen.node.line, not numbers.is_complete
                )
    if crossings := statements.level_crossings.coverage(stretches, period).claims:
        yield TrackValue("IHS_LevelCrossing", ["Y"], crossings[0].node.line)


def _with_line(coverage: Coverage[Codes], statements: Statements, period: Period) -> Coverage[Codes]:
    """Fill the gaps with the gauge of the line."""
    filled: Coverage[Codes] = Coverage([], coverage.limits)
    for segment in coverage.segments:
        line = (
            Coverage([segment], [])
            if segment.claims
            else statements.line_gauges.coverage([segment.stretch], period)
        )
        filled.segments.extend(line.segments)
        filled.limits.extend(line.limits)
    return filled


def _common_codes(name: str, coverage: Coverage[Codes]) -> Codes:
    if not coverage.is_complete:
        return frozenset()
    if name in _SIDE_BY_SIDE:
        return reduce(frozenset.intersection, (_union(segment.claims) for segment in coverage.segments))
    demands = [claim.value for claim in coverage.limits]
    if name != "ILL_Gauging":
        return reduce(frozenset.intersection, [claim.value for claim in coverage.claims])
    demands += (codes for segment in coverage.segments for codes in _gauges_by_location(segment))
    common = reduce(frozenset.intersection, map(_with_smaller_gauges, demands))
    return common & frozenset().union(*demands)


def _union(claims: Iterable[Claim[Codes]]) -> Codes:
    return frozenset().union(*(claim.value for claim in claims))


def _gauges_by_location(segment: Segment[Codes]) -> Iterator[Codes]:
    """Gauges with one location are all allowed there. One with another location may be a narrow place."""
    groups: dict[tuple[float, float], list[Claim[Codes]]] = defaultdict(list)
    for claim in segment.claims:
        groups[claim.span.stretch.low, claim.span.stretch.high].append(claim)
    return map(_union, groups.values())


def _with_smaller_gauges(codes: Codes) -> Codes:
    largest = max((index for index, code in enumerate(_NESTED_GAUGES) if code in codes), default=0)
    return codes.union(_NESTED_GAUGES[:largest])
