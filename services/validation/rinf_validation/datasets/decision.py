"""Checks a full dataset and compares it with the published one."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, NamedTuple
from uuid import UUID

from rinf_contracts.differences import Difference, compare
from rinf_contracts.events import SubmissionOptions
from rinf_contracts.network import ElementKey, Part, same_content
from rinf_contracts.summaries import Counts
from rinf_rdf.to_3_1.given.keys import given_iris
from rinf_validation.datasets.conflicts import find_conflicts
from rinf_validation.datasets.counting import PartCounter
from rinf_validation.datasets.element_spool import ElementSpool
from rinf_validation.datasets.guards import check_withdrawals
from rinf_validation.datasets.outcome import Draft, Revision
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.formats.source import UnreadableError
from rinf_validation.rules.documents import DocumentLanguages
from rinf_validation.rules.runner import RuleRunner
from rinf_validation.rules.submission import unreadable_findings
from rinf_validation.rules.topology.links import Link

_MAX_NAMED_UPDATES = 1000


class BaseVersion(NamedTuple):
    """The version that a file was compared with."""

    version: int
    elements: Mapping[ElementKey, bytes | None]
    """The elements that have changed since, as they were then."""


@dataclass(frozen=True, slots=True)
class PublishedState:
    """What the register holds before the submission."""

    elements: Mapping[ElementKey, bytes] = field(default_factory=dict)
    points_elsewhere: Container[str] = frozenset()
    updates: Sequence[tuple[UUID, Revision]] = ()
    """The revisions made by partial updates since the last full dataset."""
    documents: DocumentLanguages | None = None
    topology_elsewhere: Container[Link] = frozenset()
    base: BaseVersion | None = None
    keep_since: int | None = None
    """The version after which partial updates stay, and win their conflicts, whatever the options."""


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
) -> Draft:
    """Check a file and compare it with `published`. If that is None, only check, and keep no element."""
    runner = RuleRunner(documents=published.documents if published else None)
    counter = PartCounter()
    submitted = ElementSpool()
    try:
        for located in read_dataset(file):
            counter.add(located.element)
            if observe:
                observe(located.element)
            if (key := runner.add_element(located)) and published:
                submitted.add(key, located.element)
    except UnreadableError as error:
        return Draft(unreadable_findings(error))
    if published is None:
        return Draft(runner.finish(()), counts=Counts(**counter.counts))
    findings = runner.finish(published.points_elsewhere, published.topology_elsewhere)
    changed = [key for key, after in submitted.items() if _differs(published.elements.get(key), after)]
    withdrawn = [key for key in published.elements if key not in submitted]
    revisions = _LazyRevisions(changed + withdrawn, published.elements, submitted)
    if not options.allow_withdrawals:
        check_withdrawals(published.elements, revisions, options, findings)
    overwrites = _find_overwritten(published.updates, revisions)
    return Draft(findings, revisions, Counts(**counter.counts), overwrites=overwrites)


def _find_overwritten(updates: Sequence[tuple[UUID, Revision]], revisions: Iterable[Revision]) -> list[UUID]:
    """Return the updates whose values the file changes, the oldest first."""
    updated = {revision.key for _, revision in updates}
    by_file = {revision.key: _differences(revision) for revision in revisions if revision.key in updated}
    hit = (
        id
        for id, revision in reversed(updates)
        if revision.key in by_file and find_conflicts(_differences(revision), by_file[revision.key])
    )
    return list(islice(dict.fromkeys(hit), _MAX_NAMED_UPDATES))


def _differences(revision: Revision) -> list[Difference]:
    return compare(load_parts(revision.before), load_parts(revision.after))


def _differs(before: bytes | None, after: bytes) -> bool:
    """Return whether an element has other content, or new IRIs. A file that gives none leaves the old ones."""
    if before is None or before == after:
        return before is None
    old, new = load_parts(before), load_parts(after)
    return not same_content(old, new) or not given_iris(new) <= given_iris(old)
