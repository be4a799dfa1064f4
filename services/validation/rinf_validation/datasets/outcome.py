"""The result of deciding on a submission, before it becomes an event."""

import io
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple
from uuid import UUID

import msgspec

from rinf_contracts.events import (
    Decision,
    SubmissionChecked,
    SubmissionOptions,
    SubmissionPublished,
    SubmissionRejected,
    SubmissionUnchanged,
)
from rinf_contracts.network import LAYOUTS, TOPOLOGY_KINDS, ElementKey
from rinf_contracts.parcels import Packer, Parcel, chunk_contents
from rinf_contracts.records import (
    NO_PARTS,
    ChangeKind,
    ElementChange,
    MergeRecord,
    Record,
    StandingFindings,
    decompress,
    encode_record,
)
from rinf_contracts.standing_updates.values import KeptElement, MergedValue
from rinf_contracts.successions import Succession
from rinf_contracts.summaries import ChangeSummary, Counts, FindingCounts
from rinf_contracts.values import Period
from rinf_validation.rules.findings import Findings


class Revision(NamedTuple):
    """An element's compressed parts before and after. None where it does not exist."""

    key: ElementKey
    before: bytes | None
    after: bytes | None

    @property
    def change(self) -> ChangeKind:
        return "added" if self.before is None else "withdrawn" if self.after is None else "changed"


@dataclass(slots=True)
class Draft:
    """What a submission would change, and the findings about it."""

    findings: Findings
    revisions: Iterable[Revision] = field(default_factory=list)
    """Can be iterated more than once."""
    counts: Counts | None = None
    standing: StandingFindings | None = None
    overwrites: list[UUID] = field(default_factory=list)
    successions: list[Succession] = field(default_factory=list)
    merged: Sequence[MergedValue] = ()
    """What a full file does to the values of standing updates."""
    kept: Iterable[KeptElement] = ()
    """Can be iterated once."""

    def decision(self, options: SubmissionOptions) -> type[Decision]:
        found = self.findings.counts()
        if found.errors or (options.strict and found.warnings):
            return SubmissionRejected
        if options.dry_run or options.publish_at or (options.propose and any(self.revisions)):
            return SubmissionChecked
        return SubmissionPublished if any(self.revisions) else SubmissionUnchanged


@dataclass(frozen=True, slots=True)
class SubmissionOutcome:
    decision: type[Decision]
    changes: ChangeSummary
    counts: Counts | None
    findings: FindingCounts
    parcel: Parcel
    chunks: list[bytes]
    overwrites: list[UUID]
    comment: str | None = None
    reverts: UUID | None = None
    effective_periods: Sequence[Period] = ()
    successions: list[Succession] = field(default_factory=list)


def finalise(draft: Draft, options: SubmissionOptions) -> SubmissionOutcome:
    """Decide on a draft, applying all of it or none, and pack its findings and changes."""
    decision = draft.decision(options)
    revisions = [] if decision is SubmissionRejected else draft.revisions
    standing = [draft.standing] if draft.standing and decision is SubmissionPublished else []
    kept = draft.kept if decision in (SubmissionPublished, SubmissionUnchanged) else ()
    changes = map(_element_change, revisions)
    records: Iterable[Record | MergeRecord] = chain(
        draft.findings.groups(), draft.merged, changes, standing, kept
    )
    parcel, chunks = pack(map(encode_record, records))
    return SubmissionOutcome(
        decision=decision,
        changes=_summarise(revisions),
        counts=draft.counts,
        findings=draft.findings.counts(),
        parcel=parcel,
        chunks=chunks,
        successions=draft.successions if any(revisions) else [],
        overwrites=draft.overwrites if any(revisions) else [],
    )


def pack(blocks: Iterable[bytes]) -> tuple[Parcel, list[bytes]]:
    """Compress a payload into a parcel and its chunks."""
    spool = io.BytesIO()
    packer = Packer(spool)
    for block in blocks:
        packer.write(block)
    parcel = packer.close()
    return parcel, list(chunk_contents(parcel, spool))


def _summarise(revisions: Iterable[Revision]) -> ChangeSummary:
    counted: dict[str, Counter[str]] = {name: Counter() for name in ChangeSummary.model_fields}
    for revision in revisions:
        kind = revision.key.kind
        if (name := "topology" if kind in TOPOLOGY_KINDS else LAYOUTS[kind].counted_as) in counted:
            counted[name][revision.change] += 1
    return ChangeSummary.model_validate(counted)


def _element_change(revision: Revision) -> ElementChange:
    key, before, after = revision
    return ElementChange(key.kind, key.identity, revision.change, _raw(before), _raw(after))


def _raw(stored: bytes | None) -> msgspec.Raw:
    return msgspec.Raw(NO_PARTS if stored is None else decompress(stored))
