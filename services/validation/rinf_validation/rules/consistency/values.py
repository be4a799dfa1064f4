"""Rules about values of one part that contradict each other."""

from functools import lru_cache

from rinf_contracts.catalogue import Catalogue, Parameter
from rinf_contracts.findings import Severity
from rinf_contracts.network import Entry, Kind
from rinf_contracts.values import read_number
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings, Rule

MINIMUM_ABOVE_MAXIMUM = Rule(
    "minimum-above-maximum",
    Severity.WARNING,
    "{number} ({name}) is above {other_number} ({other_name}). Swap the two values, or correct one.",
)
SET_WITHOUT_HEAD = Rule(
    "set-without-head",
    Severity.WARNING,
    "Values stand in a Set that has no {number} ({name}), so it is unclear which system they describe. "
    "Give them the Set of their system, or add that parameter to theirs.",
)
TUNNEL_LENGTH = Rule(
    "tunnel-length-mismatch",
    Severity.WARNING,
    "1.1.1.1.8.7 (Length of tunnel) is far from the distance between the tunnel's start and end kilometres. "
    "Give the length in metres, and the kilometres of both portals.",
)
TUNNEL_BEYOND_SECTION = Rule(
    "tunnel-longer-than-section",
    Severity.WARNING,
    "1.1.1.1.8.7 (Length of tunnel) is more than the length of the section. Correct one of the two or, "
    "if the tunnel runs on into the next section, give the kilometres of both portals.",
)

_MINIMUM_AND_MAXIMUM = (
    ("1.1.1.2.2.6", "1.1.1.2.2.5"),  # Height of the contact wire
    ("1.1.1.3.7.9", "1.1.1.3.7.10"),  # Height of the flange
    ("1.1.1.3.7.3", "1.1.1.3.7.2.2"),  # Distance between consecutive axles
)
_SET_HEADS = ("ECS_SystemType", "CPE_Level", "CTD_DetectionSystem")
_TUNNEL_LENGTH = "1.1.1.1.8.7"
# Kilometre posts jump and are rounded, so only a difference past both bounds is reported.
_TUNNEL_FACTOR = 2
_TUNNEL_SLACK_METRES = 200


def check_values_agree(context: PartContext, findings: Findings) -> None:
    kind = context.part.kind
    if kind in (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SIDING):
        _check_bounds(context, findings)
        _check_sets(context, findings)
    elif kind is Kind.SECTION_TUNNEL:
        _check_tunnel(context, findings)


def _check_bounds(context: PartContext, findings: Findings) -> None:
    for low, high in _MINIMUM_AND_MAXIMUM:
        minima, maxima = context.entries.get(low), context.entries.get(high)
        if not (minima and maxima):
            continue
        for entry, bound in _minima_above_maximum(tuple(minima), tuple(maxima)):
            findings.add(
                MINIMUM_ABOVE_MAXIMUM,
                context.occurrence_at(entry, context.part.entries.index(entry), f"The maximum is {bound:g}."),
                number=low,
                name=context.catalogue[low].name,
                other_number=high,
                other_name=context.catalogue[high].name,
            )


@lru_cache(maxsize=4096)
def _minima_above_maximum(minima: tuple[Entry, ...], maxima: tuple[Entry, ...]) -> list[tuple[Entry, float]]:
    """Return each minimum that is above the greatest maximum of its Set, with that maximum."""
    greatest: dict[str | None, float] = {}
    for entry in maxima:
        if (value := read_number(entry.given)) is not None:
            greatest[entry.group] = max(value, greatest.get(entry.group, value))
    return [
        (entry, greatest[entry.group])
        for entry in minima
        if entry.group in greatest
        and (value := read_number(entry.given)) is not None
        and value > greatest[entry.group]
    ]


def _check_sets(context: PartContext, findings: Findings) -> None:
    in_sets = tuple([entry for entry in context.part.entries if entry.set])
    if not in_sets:
        return
    for head, entry in _headless(context.catalogue, context.part.kind, in_sets):
        # A lone head without a Set leaves no doubt about what the values describe.
        if [other.group for other in context.entries.get(head.number, ())] != [None]:
            detail = f"The Set is '{(entry.group or '')[:200]}'."
            occurrence = context.occurrence_at(entry, context.part.entries.index(entry), detail)
            findings.add(SET_WITHOUT_HEAD, occurrence, number=head.number, name=head.name)


@lru_cache(maxsize=4096)
def _headless(catalogue: Catalogue, kind: Kind, entries: tuple[Entry, ...]) -> list[tuple[Parameter, Entry]]:
    """Return the missing head parameter and the first value of each Set that has values but no head."""
    heads = _heads(catalogue, kind)
    headed = set()
    first: dict[tuple[Parameter, str], Entry] = {}
    for entry in entries:
        parameter = catalogue.of_entry(kind, entry)
        if parameter and (head := heads.get(parameter.set_group)) and (group := entry.group):
            if parameter is head:
                headed.add((head, group))
            elif entry.given:
                first.setdefault((head, group), entry)
    return [(key[0], entry) for key, entry in first.items() if key not in headed]


@lru_cache(maxsize=8)
def _heads(catalogue: Catalogue, kind: Kind) -> dict[str | None, Parameter]:
    numbers = (each.number for name in _SET_HEADS for each in catalogue.find(name, Kind.SECTION_TRACK))
    heads = (catalogue.of_entry(kind, Entry(name)) for name in (*numbers, *_SET_HEADS))
    return {head.set_group: head for head in heads if head and head.set_group}


def _check_tunnel(context: PartContext, findings: Findings) -> None:
    portals = (context.part.field("SOLTunnelStart"), context.part.field("SOLTunnelEnd"))
    start, end = (read_number(portal.attribute("Kilometer")) if portal else None for portal in portals)
    # Equal kilometres are a placeholder, and say nothing about the length.
    span = None if start is None or end is None or start == end else abs(end - start) * 1000
    section_km = read_number(context.located.element.value("SOLLength"))
    for entry in context.entries.get(_TUNNEL_LENGTH, ()):
        if (length := read_number(entry.given)) is None:
            continue
        if span is not None:
            # A tunnel that runs on through several sections is listed whole in each: its portals decide.
            shorter, longer = sorted((length, span))
            if longer > shorter * _TUNNEL_FACTOR and longer - shorter > _TUNNEL_SLACK_METRES:
                detail = f"Kilometres {start:g} and {end:g} are {span:.0f} m apart."
                findings.add(TUNNEL_LENGTH, context.occurrence_at(entry, detail=detail))
        elif section_km and length > section_km * 1000 + _TUNNEL_SLACK_METRES:
            detail = f"The section is {section_km:g} km long."
            findings.add(TUNNEL_BEYOND_SECTION, context.occurrence_at(entry, detail=detail))
