"""Makes the files of an export, and seals them."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from pydantic import JsonValue

from rinf_contracts.seals import Issue, SealedFormat, fingerprint
from rinf_query.api.reports.pdf.document import (
    Block,
    FactList,
    Heading,
    Paragraph,
    PdfDocument,
    versions_in_words,
)
from rinf_query.api.reports.pdf.typesetting import typeset
from rinf_query.api.reports.sealed_exports.check_content import CheckContent
from rinf_query.api.reports.sealed_exports.contents import RouteContent, SearchContent
from rinf_query.api.reports.sealed_exports.datasets.certificate_content import CertificateContent
from rinf_query.api.reports.sealed_exports.datasets.export import ExportContent
from rinf_query.api.reports.sealed_exports.datasets.statement import StatementContent
from rinf_query.api.reports.sealed_exports.signing import public_key_of, seal
from rinf_spreadsheets.writer import Table, write_xlsx

_HOW_TO_VERIFY = (
    "An Ed25519 signature inside this file covers all of its bytes. To verify it, run “rinf verify FILE” or send "
    "the file to /api/v1/sealed-exports/verification. A printed copy, or one that was saved anew, has no seal."
)
_MAX_CELL_LENGTH = 30_000

Content = SearchContent | RouteContent | CheckContent | CertificateContent | ExportContent | StatementContent


@dataclass(frozen=True)
class ExportJob:
    issue: Issue
    query: dict[str, JsonValue]
    content: Content


_DOCUMENT_KINDS = {
    "search": "Sealed search",
    "route": "Sealed route",
    "check": "Sealed route compatibility check",
    "certificate": "Certificate of a dataset",
    "export": "Sealed export of a dataset",
    "network_statement": "Sealed network statement",
}
_LANDSCAPE_KINDS = ("search", "network_statement")


def sealed_files(job: ExportJob, private_key: bytes) -> dict[SealedFormat, bytes]:
    """Render and seal the PDF, XLSX and JSON files, and a dataset's archive. Runs in a worker process."""
    key = Ed25519PrivateKey.from_private_bytes(private_key)
    facts = [
        ("Export", str(job.issue.id)),
        ("Issued at", f"{job.issue.issued_at:%Y-%m-%d %H:%M:%S} UTC"),
        ("Datasets", versions_in_words(job.issue.dataset_versions)),
        ("Key fingerprint", fingerprint(public_key_of(key))),
    ]
    plain: dict[SealedFormat, bytes] = {
        "pdf": _pdf(job, facts),
        "xlsx": _xlsx(job, facts),
        "json": _json(job),
    }
    if isinstance(job.content, ExportContent):
        plain["zip"] = job.content.archive
    return {format: seal(file, format, job.issue, key) for format, file in plain.items()}


def _pdf(job: ExportJob, facts: list[tuple[str, str]]) -> bytes:
    issue = job.issue
    blocks: list[Block] = [
        *job.content.blocks(),
        Heading("Query"),
        FactList(
            [
                ("" if number else name, line)
                for name, value in _terms(job.query)
                for number, line in enumerate(value.split("\n"))
            ]
        ),
        Heading("Seal"),
        FactList(facts),
        Paragraph(_HOW_TO_VERIFY),
    ]
    footer = f"Sealed export {issue.id} · issued {dict(facts)['Issued at']}"
    kind = "Signed-off route compatibility check" if issue.signed_off_by else _DOCUMENT_KINDS[issue.kind]
    return typeset(PdfDocument(kind, issue.title, footer, blocks, issue.kind in _LANDSCAPE_KINDS))


def _xlsx(job: ExportJob, facts: list[tuple[str, str]]) -> bytes:
    query = [
        (f"Query: {name}", value[start : start + _MAX_CELL_LENGTH])
        for name, value in _terms(job.query)
        for start in range(0, len(value), _MAX_CELL_LENGTH)
    ]
    about = [("Title", job.issue.title), *facts, *query, ("Verification", _HOW_TO_VERIFY)]
    return b"".join(write_xlsx(*job.content.tables(), Table("Seal", ["Item", "Value"], about)))


def _json(job: ExportJob) -> bytes:
    whole = {**job.issue.model_dump(mode="json"), "query": job.query, **job.content.members()}
    return json.dumps(whole, ensure_ascii=False, indent=2).encode(errors="replace")


def _terms(query: dict[str, JsonValue]) -> Iterator[tuple[str, str]]:
    for name, value in query.items():
        if isinstance(value, dict):
            yield name, "\n".join(_lines(value))
        elif value not in (None, [], ""):
            yield name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _lines(train: dict[str, JsonValue]) -> Iterator[str]:
    """Yield a line for each vehicle, so that a long train is not truncated in the PDF."""
    for name, value in train.items():
        for each in value if isinstance(value, list) else [value]:
            yield f"{name}: {json.dumps(each, ensure_ascii=False)}"
