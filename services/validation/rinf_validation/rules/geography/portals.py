"""Rules about where tunnels start and end."""

from rinf_contracts.findings import Severity
from rinf_contracts.network import Kind
from rinf_contracts.values import read_position
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.geography.positions import in_europe

SWAPPED_PORTAL = Rule(
    "tunnel-position-swapped",
    Severity.WARNING,
    "A tunnel's start or end lies in Europe only if its latitude and longitude change places. Swap them.",
)
OUTLYING_PORTAL = Rule(
    "tunnel-position-outlying",
    Severity.WARNING,
    "A tunnel's start or end lies outside Europe. Check the digits and signs of its position.",
)

_START_AND_END = ("1.1.1.1.8.3", "1.1.1.1.8.4")


def check_portals(context: PartContext, findings: Findings) -> None:
    if context.part.kind is not Kind.SECTION_TUNNEL:
        return
    for entry in (entry for number in _START_AND_END for entry in context.entries.get(number, ())):
        # A position that is unreadable or not on the globe has a finding about its form.
        if (position := read_position(entry)) and not in_europe(*position):
            latitude, longitude = position
            rule = SWAPPED_PORTAL if in_europe(longitude, latitude) else OUTLYING_PORTAL
            detail = f"The file has latitude {latitude} and longitude {longitude}."
            findings.add(rule, context.occurrence_at(entry, detail=detail))
