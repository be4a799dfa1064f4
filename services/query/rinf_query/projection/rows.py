"""Turns a decision's parcel into rows. For a whole country this runs in a worker process."""

from dataclasses import dataclass, field
from uuid import UUID

import msgspec

from rinf_contracts.events import Decision, SubmissionPublished
from rinf_contracts.findings import FindingGroup
from rinf_contracts.network import Kind
from rinf_contracts.parcels import unpack
from rinf_contracts.records import ElementChange, compress, decode_parts, encode_identity, read_records
from rinf_query.element_rows import ElementRow, element_rows
from rinf_query.submissions.answers import Example, FindingSummary

_EXAMPLES = 10


@dataclass
class Rows:
    replaced: list[tuple[str, str]] = field(default_factory=list)
    """The kind and identity of each element whose old rows go."""
    elements: list[ElementRow] = field(default_factory=list)
    findings: list[tuple[UUID, int, bytes, bytes]] = field(default_factory=list)
    country: str | None = None


def rows_of(decision: Decision, chunks: list[bytes]) -> Rows:
    rows, submission = Rows(), decision.submission
    for record in read_records(unpack(decision.parcel, chunks)):
        if isinstance(record, FindingGroup):
            complete = compress(msgspec.json.encode(record))
            rows.findings.append((submission.id, len(rows.findings), _summary(record), complete))
        elif isinstance(record, ElementChange) and isinstance(decision, SubmissionPublished):
            if record.change != "added":
                rows.replaced.append((record.kind.value, encode_identity(record.identity)))
            rows.elements.extend(element_rows(submission.dataset, decision.version, record))
            if record.kind is Kind.HEADER:
                rows.country = _country(record)
    return rows


def _summary(group: FindingGroup) -> bytes:
    examples = [
        Example.model_validate(example, from_attributes=True) for example in group.occurrences[:_EXAMPLES]
    ]
    summary = FindingSummary(
        rule=group.rule, severity=group.severity, message=group.message, count=group.count, examples=examples
    )
    return summary.model_dump_json().encode()


def _country(change: ElementChange) -> str | None:
    for header in decode_parts(change.after):
        if state := header.field("MemberStateCode"):
            return (state.attribute("Code") or "").strip().upper() or None
    return None
