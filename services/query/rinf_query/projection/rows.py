"""Turns a decision's parcel into rows. For a whole country this runs in a worker process."""

from dataclasses import dataclass, field
from uuid import UUID

import msgspec

from rinf_contracts.events import Decision, SubmissionPublished, SubmissionUnchanged
from rinf_contracts.findings import FindingGroup
from rinf_contracts.network import Kind
from rinf_contracts.parcels import unpack
from rinf_contracts.records import (
    ElementChange,
    StandingFindings,
    compress,
    decode_parts,
    encode_identity,
    read_records,
)
from rinf_query.element_rows import ElementRow, element_rows
from rinf_query.quality.standing import StandingRow, standing_rows
from rinf_query.submissions.findings_table import summary_of


@dataclass
class Rows:
    replaced: list[tuple[str, str]] = field(default_factory=list)
    """The kind and identity of each element whose old rows go."""
    elements: list[ElementRow] = field(default_factory=list)
    findings: list[tuple[UUID, int, bytes, bytes]] = field(default_factory=list)
    standing: list[StandingRow] | None = None
    """The findings by element. None if the decision leaves those that stand as they are."""
    rechecked: list[tuple[str, ...]] = field(default_factory=list)
    """The elements that an update's standing findings are of."""
    country: str | None = None


def rows_of(decision: Decision, chunks: list[bytes]) -> Rows:
    rows, submission = Rows(), decision.submission
    stands = isinstance(decision, SubmissionPublished | SubmissionUnchanged) and submission.kind == "dataset"
    groups: list[FindingGroup] = []
    for record in read_records(unpack(decision.parcel, chunks)):
        if isinstance(record, FindingGroup):
            summary = summary_of(record).model_dump_json().encode()
            complete = compress(msgspec.json.encode(record))
            rows.findings.append((submission.id, len(rows.findings), summary, complete))
            if stands:
                groups.append(record)
        elif isinstance(record, StandingFindings):
            rows.rechecked, rows.standing = (
                record.identities,
                standing_rows(submission.dataset, record.groups),
            )
        elif isinstance(record, ElementChange) and isinstance(decision, SubmissionPublished):
            if record.change != "added":
                rows.replaced.append((record.kind.value, encode_identity(record.identity)))
            rows.elements.extend(element_rows(submission.dataset, decision.version, record))
            if record.kind is Kind.HEADER:
                rows.country = _country(record)
    if stands:
        rows.standing = standing_rows(submission.dataset, groups)
    return rows


def _country(change: ElementChange) -> str | None:
    for header in decode_parts(change.after):
        if state := header.field("MemberStateCode"):
            return (state.attribute("Code") or "").strip().upper() or None
    return None
