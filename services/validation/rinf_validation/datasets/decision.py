"""Checks a full dataset and compares it with the published one."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, NamedTuple
from uuid import UUID

from rinf_contracts.events import SubmissionOptions
from rinf_contracts.network import ElementKey, Part, same_content
from rinf_contracts.updated_elements import UpdatedElement
from rinf_contracts.values import Period
from rinf_rdf.to_3_1.given.keys import given_iris
from rinf_validation.datasets.counting import FileCounter, Merge
from rinf_validation.datasets.element_spool import ElementSpool
from rinf_validation.datasets.guards import check_withdrawals
from rinf_validation.datasets.outcome import Draft, Revision
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.wrong_kind import error_as_dataset
from rinf_validation.rules.documents import DocumentLanguages
from rinf_validation.rules.runner import RuleRunner
from rinf_validation.rules.submission import unreadable_findings
from rinf_validation.rules.topology.links import Link
from rinf_validation.rules.wrong_kind import check_not_an_update


class BaseVersion(NamedTuple):
    """The version that a file was compared with."""

    version: int
    elements: Mapping[ElementKey, bytes | None]
    """The elements that have changed since, as they were then."""


class LaterUpdate(NamedTuple):
    """What an update did to one element after a release was scheduled."""

    id: UUID
    version: int
    periods: Sequence[Period]
    revision: Revision


@dataclass(frozen=True, slots=True)
class PublishedState:
    """What the register holds before the submission."""

    elements: Mapping[ElementKey, bytes] = field(default_factory=dict)
    points_elsewhere: Container[str] = frozenset()
    updated: Mapping[ElementKey, UpdatedElement] = field(default_factory=dict)
    """The elements in which partial updates may stand."""
    answered: Sequence[tuple[UUID, int, Revision]] = ()
    """What updates did, and in which version, between the last file that made a version and the last that did not."""
    documents: DocumentLanguages | None = None
    topology_elsewhere: Container[Link] = frozenset()
    base: BaseVersion | None = None
    keep_since: int | None = None
    """The version after which partial updates stay, and win their conflicts, whatever the options."""
    later_updates: Sequence[LaterUpdate] = ()
    """Those updates, newest first."""


@dataclass(frozen=True, slots=True)
class _LazyRevisions:
    """Builds the revisions on each iteration, since together they are as large as the dataset."""

    keys: Sequence[ElementKey]
    published: Mapping[ElementKey, bytes]
    submitted: Mapping[ElementKey, bytes]

    def __iter__(self) -> Iterator[Revision]:
        return (Revision(key, self.published.get(key), self.submitted.get(key)) for key in self.keys)


def draft_dataset(
    file: IO[bytes],
    published: PublishedState | None,
    options: SubmissionOptions,
    *,
    observe: Callable[[Part], None] | None = None,
    merge: Merge = iter,
) -> Draft:
    """Check a file and compare it with `published`. If that is None, only check, and keep no element.

    `merge` turns the file's elements into those to publish.
    """
    runner = RuleRunner(documents=published.documents if published else None)
    counter = FileCounter(published.updated if published else ())
    submitted = ElementSpool()
    try:
        for located in counter.count(read_dataset(file), merge):
            if observe:
                observe(located.element)
            if (key := runner.add_element(located)) and published:
                submitted.add(key, located.element)
    except UnreadableError as error:
        return Draft(unreadable_findings(error_as_dataset(file, error)))
    if published is None:
        findings = runner.finish(())
        check_not_an_update(file, findings)
        return Draft(findings, counts=counter.counts())
    findings = runner.finish(published.points_elsewhere, published.topology_elsewhere)
    changed = [key for key, after in submitted.items() if _differs(published.elements.get(key), after)]
    withdrawn = [key for key in published.elements if key not in submitted]
    revisions = _LazyRevisions(changed + withdrawn, published.elements, submitted)
    if not options.allow_withdrawals:
        check_withdrawals(published.elements, revisions, options, findings)
    check_not_an_update(file, findings)
    return Draft(findings, revisions, counter.counts())


def _differs(before: bytes | None, after: bytes) -> bool:
    """Return whether an element has other content, or new IRIs. A file that gives none leaves the old ones."""
    if before is None or before == after:
        return before is None
    old, new = load_parts(before), load_parts(after)
    return not same_content(old, new) or not given_iris(new) <= given_iris(old)
