"""Runs the rules on the elements that an update touches and their neighbours, and separates new findings from old."""

from collections.abc import Callable, Collection, Iterable, Sequence

from msgspec.structs import replace

from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_contracts.network import ElementKey, Kind, Part, describe
from rinf_contracts.records import StandingFindings
from rinf_contracts.successions import Succession
from rinf_contracts.values import joined, validity
from rinf_validation.datasets.working_copy import WorkingCopy, point_ids
from rinf_validation.formats.source import LocatedElement
from rinf_validation.rules.context import finding_identity, label_of
from rinf_validation.rules.deduplication import drop_duplicates
from rinf_validation.rules.documents import DocumentLanguages
from rinf_validation.rules.findings import RULES, Findings
from rinf_validation.rules.runner import RuleRunner
from rinf_validation.rules.topology.links import link_to
from rinf_validation.rules.topology.other_datasets import OtherDatasets
from rinf_validation.rules.track_level.checker import WAY_RULES
from rinf_validation.rules.track_level.references import BROKEN_SEQUENCE, OFFSET_OUTSIDE
from rinf_validation.rules.track_level.targets import DANGLING, OUTSIDE_VALIDITY
from rinf_validation.rules.update import ELEMENT_STILL_NEEDED, POINT_STILL_NEEDED
from rinf_validation.updates.connectivity import CONNECTIVITY_RULES, connectivity_findings
from rinf_validation.updates.editing.periods import withdraw
from rinf_validation.updates.repeats import drop_repeats, fingerprint
from rinf_validation.updates.structure.inheritance import inherited
from rinf_validation.updates.surroundings import Surroundings

_NEVER_RESTORED = (DANGLING, OUTSIDE_VALIDITY, OFFSET_OUTSIDE, BROKEN_SEQUENCE)
"""The rules that block a revert too, since later updates may rest on what it takes away."""


def check_update(
    copy: WorkingCopy,
    changed: list[ElementKey],
    surroundings: Surroundings,
    elsewhere: OtherDatasets,
    findings: Findings,
    *,
    restoring: bool,
    documents: DocumentLanguages | None = None,
    successions: Sequence[Succession] = (),
) -> StandingFindings:
    """Add the update's new findings, and return all that stand. Values restored by a revert do not block it."""
    checked, around = surroundings.checked, surroundings.around
    _check_withdrawn_points(copy, elsewhere, findings)
    _check_withdrawn_topology(copy, changed, elsewhere, findings)
    elsewhere.assumptions.published.update(_newly_foreign_ends(copy, changed) & elsewhere.points)
    withdrawn = {key.identity[0].strip() for key in copy.withdrawn_points}

    def run_rules(parts: Callable[[ElementKey], list[Part]]) -> list[FindingGroup]:
        runner = RuleRunner(whole=False, ways=surroundings.changes_ways, documents=documents)
        for key in (*checked, *around):
            spans = joined(map(validity, parts(key)))
            for part in parts(key):
                runner.add_element(LocatedElement(part, spans=spans), outline_only=key not in checked)
        return runner.finish(elsewhere.points | withdrawn, elsewhere).groups()

    identities = dict.fromkeys(map(finding_identity, checked))
    after = [own for group in run_rules(copy.__getitem__) if (own := _filter_group(group, identities)).count]
    if after:
        before = run_rules(copy.before)
        old = {fingerprint(group, each) for group in before for each in group.occurrences}
        old |= inherited(before, after, successions)
        for group in after:
            new = (each for each in group.occurrences if fingerprint(group, each) not in old)
            _report(group, new, copy, findings, restoring)
        drop_duplicates(findings.groups())
        drop_duplicates(after)
        drop_repeats(after, (part for key in checked for part in copy[key]))
    standing = [group for group in after if group.count]
    network_rules: tuple[str, ...] = WAY_RULES if surroundings.changes_ways else ()
    if surroundings.changes_links:
        standing += connectivity_findings(copy, checked)
        network_rules += CONNECTIVITY_RULES
    return StandingFindings(list(identities), standing, network_rules)


def _filter_group(group: FindingGroup, identities: Collection[tuple[str, ...]]) -> FindingGroup:
    """Drop the occurrences in the neighbours' neighbours, which were not fully checked."""
    own = [each for each in group.occurrences if each.identity in identities or not each.identity]
    return replace(group, count=len(own), occurrences=own)


def _report(
    group: FindingGroup, new: Iterable[Occurrence], copy: WorkingCopy, findings: Findings, restoring: bool
) -> None:
    rule = RULES[group.rule]
    blocks = rule.blocks_updates and (not restoring or rule in _NEVER_RESTORED)
    severity = Severity.ERROR if blocks else rule.severity
    lines = copy.lines
    placed = [
        replace(each, line=lines.get((each.identity, each.parameter)) or lines.get((each.identity, None)))
        for each in dict.fromkeys(new)
    ]
    if placed:
        findings.add_group(FindingGroup(rule.id, severity, group.message, len(placed), placed))


def _check_withdrawn_points(copy: WorkingCopy, elsewhere: OtherDatasets, findings: Findings) -> None:
    for point in sorted(copy.withdrawn_points):
        id = point.identity[0].strip()
        if id in elsewhere:
            continue
        lost = copy.before(point)
        kept = _descriptions(copy, id)
        for part in kept:
            lost = withdraw(lost, validity(part))
        gone = not kept
        needing = [
            describe(*key)
            for key in copy.at_point(id, Kind.SECTION)
            if _ends_at(key, id)
            and any(gone or validity(part).overlaps(validity(days)) for part in copy[key] for days in lost)
        ]
        foreign = elsewhere.sections_at(id) if gone else []
        needing += [f"{describe(*key)} in {name}" for name, key in foreign]
        line = copy.lines.get((point.identity, None))
        for section in needing:
            findings.add(POINT_STILL_NEEDED, Occurrence(section, line=line), point=id)


def _check_withdrawn_topology(
    copy: WorkingCopy, changed: list[ElementKey], elsewhere: OtherDatasets, findings: Findings
) -> None:
    for key in changed:
        if (link := link_to(key)) and not copy[key] and link not in elsewhere:
            line = copy.lines.get((finding_identity(key), None))
            for name, user in elsewhere.users_of(link):
                occurrence = Occurrence(f"{label_of(*user)} in {name}", value=link.id[:200], line=line)
                findings.add(ELEMENT_STILL_NEEDED, occurrence, element=label_of(*key))


def _newly_foreign_ends(copy: WorkingCopy, changed: list[ElementKey]) -> set[str]:
    """Return the ends of added sections and the removed points, where the dataset is left without that point.

    No other end can bring a new finding, so a change of a value at the border assumes nothing of the neighbour.
    """
    added = [key for key in changed if key.kind is Kind.SECTION and key not in copy.stored]
    removed = [key for key in changed if key.kind is Kind.OPERATIONAL_POINT and not copy[key]]
    ids = {id.strip() for key in added + removed for id in point_ids(key)}
    return {id for id in ids if not _descriptions(copy, id)}


def _descriptions(copy: WorkingCopy, id: str) -> list[Part]:
    """Return the descriptions of a point after the update, however its ID is padded."""
    twins = (key for key in copy.at_point(id, Kind.OPERATIONAL_POINT) if key.identity[0].strip() == id)
    return [part for key in twins for part in copy[key]]


def _ends_at(section: ElementKey, id: str) -> bool:
    return id in (end.strip() for end in point_ids(section))
