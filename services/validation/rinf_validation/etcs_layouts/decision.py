"""Checks a submitted ETCS layout and decides on it. Runs in a worker process."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Literal

from msgspec.json import encode

from rinf_contracts.etcs import Layout, Report
from rinf_contracts.events import LayoutReceived
from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_contracts.layout_decisions import LayoutPayload
from rinf_contracts.parcels import Parcel, unpack
from rinf_contracts.records import decompress
from rinf_contracts.summaries import FindingCounts
from rinf_etcs import derivations, rules
from rinf_etcs.agreement.references import register_references
from rinf_etcs.differences import differences
from rinf_etcs.geometry import TooManyPathsError
from rinf_etcs.layout_file import UnusableFileError, layout_text, read_layout
from rinf_validation.datasets.outcome import pack
from rinf_validation.rules.submission import FILE_OVER_LIMIT, UNREADABLE_FILE

Status = Literal["published", "unchanged", "checked", "rejected"]
_MAX_CHANGES = 100
_MAX_CHANGE_LENGTH = 500


@dataclass(frozen=True)
class LayoutOutcome:
    status: Status
    findings: FindingCounts
    parcel: Parcel
    chunks: list[bytes]
    title: str | None = None
    changes: list[str] = field(default_factory=list)


def decide(received: LayoutReceived, chunks: list[bytes], stored: bytes | None) -> LayoutOutcome:
    try:
        layout = read_layout(b"".join(unpack(received.parcel, chunks)))
        report = rules.check(layout)
        derivations.derive(layout)  # What is published must have a check.
    except UnusableFileError as error:
        return _reject_file(UNREADABLE_FILE.id, error.faults)
    except TooManyPathsError as error:
        return _reject_file(FILE_OVER_LIMIT.id, [str(error)])
    before = Layout.model_validate_json(decompress(stored)) if stored else None
    changes = list(differences(before, layout)) if before else _summarise_new(layout)
    options, payload = received.submission.options, LayoutPayload(_group_findings(report))
    status: Status = "published" if changes else "unchanged"
    if options.strict and report.findings:
        status = "rejected"
    elif options.dry_run:
        status = "checked"
    if status == "published":
        both = [layout, before] if before else [layout]
        payload.text = layout_text(layout)
        payload.identities = sorted({tie.identity for each in both for tie in register_references(each)})
        payload.lines = sorted({each.line.id for each in both if each.line.id})
    counts = FindingCounts(errors=report.errors, warnings=report.warnings)
    return LayoutOutcome(status, counts, *pack([encode(payload)]), layout.name, _truncate(changes))


def reject(findings: list[FindingGroup]) -> LayoutOutcome:
    payload = encode(LayoutPayload(findings))
    return LayoutOutcome("rejected", FindingCounts(errors=len(findings)), *pack([payload]))


def _reject_file(rule: str, causes: list[str]) -> LayoutOutcome:
    """Reject an unusable file. Lone surrogates in the causes are replaced, since UTF-8 cannot hold them."""
    messages = [cause.encode(errors="replace").decode() for cause in causes]
    return reject([FindingGroup(rule, Severity.ERROR, message, 1, [Occurrence()]) for message in messages])


def _summarise_new(layout: Layout) -> list[str]:
    return [
        f"{name.replace('_', ' ').capitalize()}: {len(items)} added"
        for name, items in layout.lists()
        if items
    ]


def _truncate(changes: list[str]) -> list[str]:
    kept = [line[:_MAX_CHANGE_LENGTH] for line in changes[:_MAX_CHANGES]]
    return [*kept, f"And {len(changes) - len(kept):,} more."] if len(changes) > len(kept) else kept


def _group_findings(report: Report) -> list[FindingGroup]:
    causes: dict[tuple[str, str, str], list[Occurrence]] = defaultdict(list)
    for finding in report.findings:
        place = None if finding.km is None else f"Track {finding.track}, km {finding.km:.3f}"
        cause = finding.severity, finding.rule, f"Clause {finding.clause}: {finding.message}"
        causes[cause].append(Occurrence(element=finding.subject, detail=place))
    return [
        FindingGroup(rule, Severity(severity), message, len(places), places)
        for (severity, rule, message), places in sorted(causes.items(), key=lambda c: (c[0][0], -len(c[1])))
    ]
