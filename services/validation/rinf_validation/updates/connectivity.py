"""Looks for gaps in lines and for unconnected points again, where an update adds, ends or renames an element."""

from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import UTC, datetime

from msgspec.structs import replace

from rinf_contracts.findings import FindingGroup
from rinf_contracts.network import ElementKey, Kind, Part
from rinf_contracts.values import joined, validity
from rinf_validation.datasets.id_matching import loose_id
from rinf_validation.datasets.working_copy import WorkingCopy, point_ids
from rinf_validation.formats.source import LocatedElement
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.topology.connectivity import LINE_GAP, UNCONNECTED_POINT, check_whole_network
from rinf_validation.rules.topology.links import links_in
from rinf_validation.rules.topology.outline import NetworkOutline

CONNECTIVITY_RULES = (LINE_GAP.id, UNCONNECTED_POINT.id)


def relinked(copy: WorkingCopy, changed: Iterable[ElementKey]) -> list[ElementKey]:
    """Return the points and sections that exist on other days than before."""
    return [
        key
        for key in changed
        if key.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION)
        and joined(map(validity, copy.before(key))) != joined(map(validity, copy[key]))
    ]


def lines_of(keys: Iterable[ElementKey]) -> set[str]:
    return {loose_id(key.identity[0]) for key in keys if key.kind is Kind.SECTION}


def concerned(copy: WorkingCopy, keys: Sequence[ElementKey]) -> list[ElementKey]:
    """Return the elements on the lines and at the ends of these that have such a finding, before or after."""
    ends = [end for key in keys for id in point_ids(key) for end in copy.at_point(id, Kind.OPERATIONAL_POINT)]
    near = {*_on_lines(copy, keys), *ends}
    groups = (*_check(copy, near, copy.before), *_check(copy, near, copy.__getitem__))
    found = {each.identity for group in groups for each in group.occurrences}
    return sorted(key for key in near if key.identity in found)


def connectivity_findings(copy: WorkingCopy, keys: Collection[ElementKey]) -> list[FindingGroup]:
    """Return the findings of these elements after the update. Their lines must be loaded whole."""
    return _check(copy, keys, copy.__getitem__)


def _on_lines(copy: WorkingCopy, keys: Iterable[ElementKey]) -> list[ElementKey]:
    lines = lines_of(keys)
    return [key for key in copy.keys() if key.kind is Kind.SECTION and loose_id(key.identity[0]) in lines]  # noqa: SIM118


def _check(
    copy: WorkingCopy, keys: Collection[ElementKey], parts: Callable[[ElementKey], list[Part]]
) -> list[FindingGroup]:
    points = [key for key in keys if key.kind is Kind.OPERATIONAL_POINT]
    adjoining = (section for key in points for section in copy.at_point(key.identity[0], Kind.SECTION))
    outline, findings = NetworkOutline(), Findings()
    for key in sorted({*points, *adjoining, *_on_lines(copy, keys)}):
        for part in parts(key):
            outline.add(LocatedElement(part), key.identity)
    placed = {
        key.identity[0].strip()
        for key in points
        if any(link.kind is Kind.LINEAR_ELEMENT for link in links_in(parts(key)))
    }
    check_whole_network(outline, placed, findings, datetime.now(UTC).date())
    identities = {key.identity for key in keys if key.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION)}
    return [
        replace(group, count=len(own), occurrences=own)
        for group in findings.groups()
        if group.rule in CONNECTIVITY_RULES
        and (own := [each for each in group.occurrences if each.identity in identities])
    ]
