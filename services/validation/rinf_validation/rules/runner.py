"""Runs every rule over a dataset, or over some of its elements."""

from collections.abc import Callable, Container
from datetime import UTC, date, datetime

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind
from rinf_validation.formats.source import Format, LocatedElement
from rinf_validation.rules.consistency.conditions import check_conditions
from rinf_validation.rules.consistency.parts import check_parts
from rinf_validation.rules.consistency.references import ReferenceChecker
from rinf_validation.rules.consistency.values import check_values_agree
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.deduplication import drop_duplicates
from rinf_validation.rules.documents import DocumentLanguages, check_documents
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.format_terms import reword
from rinf_validation.rules.geography.lengths import check_geography
from rinf_validation.rules.geography.portals import check_portals
from rinf_validation.rules.railml import report_remarks
from rinf_validation.rules.topology.connectivity import check_loops, check_whole_network
from rinf_validation.rules.topology.identity import IdentityChecker
from rinf_validation.rules.topology.links import Link
from rinf_validation.rules.topology.outline import NetworkOutline
from rinf_validation.rules.track_level.checker import TrackLevelChecker
from rinf_validation.rules.values.parts import check_values
from rinf_validation.rules.values.sizes import SizeChecker

PART_CHECKS: tuple[Callable[[PartContext, Findings], None], ...] = (
    check_values,
    check_conditions,
    check_parts,
    check_values_agree,
    check_portals,
)
"""The checks that need no more than one element."""


class RuleRunner:
    """Runs the rules. With `whole` false it gets only some elements, and skips the rules that need all.

    With `ways` it still looks for ways over the linear elements, as far as those that it has can tell.
    Without `documents`, the rules about documents are skipped.
    """

    def __init__(
        self,
        *,
        whole: bool = True,
        ways: bool = False,
        today: date | None = None,
        documents: DocumentLanguages | None = None,
    ) -> None:
        self.findings = Findings()
        self._whole, self._ways = whole, whole or ways
        self._documents = documents
        self._format: Format = "xml"
        self._catalogue = load_catalogue()
        self._identities = IdentityChecker(self.findings)
        self._outline = NetworkOutline()
        self._today = today or datetime.now(UTC).date()
        self._references = ReferenceChecker(self.findings)
        self._track_level = TrackLevelChecker(self.findings, self._today)
        self._sizes = SizeChecker(self.findings)

    def add_element(self, located: LocatedElement, *, outline_only: bool = False) -> ElementKey | None:
        """Check one element, or only record its outline. Return its key, or None if it has no usable one."""
        report_remarks(located.remarks, self.findings)
        if located.element.kind is Kind.HEADER:
            self._format = located.format
        key = self._identities.add(located)
        if key:
            self._outline.add(located, key.identity)
        element = PartContext(self._catalogue, located, located.element)
        if outline_only:
            if self._ways or located.element.kind in TOPOLOGY_KINDS:
                for context in element.walk():
                    self._track_level.add(context)
            return key
        self._references.add(element)
        for context in element.walk():
            self._sizes.check(context)
            if key:
                self._track_level.add(context)
            # A subset's entries are checked in the tracks that share them.
            if context.part.kind is not Kind.SUBSET:
                for check in PART_CHECKS:
                    check(context, self.findings)
                if self._documents is not None:
                    check_documents(context, self.findings, self._documents)
        return key

    def finish(self, points_elsewhere: Container[str], topology_elsewhere: Container[Link] = ()) -> Findings:
        """Check the elements against one another."""
        self._identities.check(points_elsewhere)
        check_loops(self._outline, self.findings)
        check_geography(self._outline, self.findings, whole=self._whole)
        self._track_level.check(self._outline, topology_elsewhere, ways=self._ways)
        if self._whole:
            check_whole_network(self._outline, self._track_level.placed_points, self.findings, self._today)
            self._references.check()
            drop_duplicates(self.findings.groups())  # An update needs them first, to tell what blocks it.
            reword(self.findings.groups(), self._format)
        return self.findings
