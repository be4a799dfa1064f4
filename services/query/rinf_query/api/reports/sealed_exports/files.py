"""Makes the three files of an export, and seals them."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from pydantic import JsonValue

from rinf_contracts.seals import Issue, SealedFormat, fingerprint
from rinf_query.api.reports.pdf.document import Block, Document, Facts, Heading, Paragraph, versions_in_words
from rinf_query.api.reports.pdf.typesetting import typeset
from rinf_query.api.reports.sealed_exports.signing import public_key_of, seal
from rinf_spreadsheets.writer import Table, write_xlsx

_HOW_TO_VERIFY = (
    "An Ed25519 signature inside this file covers all of its bytes. To verify it, run “rinf verify FILE” or send "
    "the file to /api/v1/sealed-exports/verification. A printed copy, or one that was saved anew, has no seal."
)
_CELL_LETTERS = 30_000


class Content(Protocol):
    """One result, in the shape of each file."""

    @property
    def kind(self) -> str: ...

    @property
    def title(self) -> str: ...

    @property
    def dataset_versions(self) -> dict[str, int]: ...

    def result(self) -> JsonValue: ...

    def tables(self) -> Sequence[Table]: ...

    def blocks(self) -> Iterator[Block]: ...


@dataclass(frozen=True)
class Order:
    issue: Issue
    query: dict[str, JsonValue]
    content: Content


_PRINTED_AS = {
    "search": "Sealed search",
    "route": "Sealed route",
    "check": "Sealed route compatibility check",
}


def sealed_files(order: Order, private_key: bytes) -> dict[SealedFormat, bytes]:
    """The job of a worker process."""
    key = Ed25519PrivateKey.from_private_bytes(private_key)
    facts = [
        ("Export", str(order.issue.id)),
        ("Issued at", f"{order.issue.issued_at:%Y-%m-%d %H:%M:%S} UTC"),
        ("Datasets", versions_in_words(order.issue.dataset_versions)),
        ("Key fingerprint", fingerprint(public_key_of(key))),
    ]
    plain: dict[SealedFormat, bytes] = {
        "pdf": _pdf(order, facts),
        "xlsx": _xlsx(order, facts),
        "json": _json(order),
    }
    return {format: seal(file, format, order.issue, key) for format, file in plain.items()}


def _pdf(order: Order, facts: list[tuple[str, str]]) -> bytes:
    issue = order.issue
    blocks: list[Block] = [
        *order.content.blocks(),
        Heading("Query"),
        Facts(
            [
                ("" if number else name, line)
                for name, value in _terms(order.query)
                for number, line in enumerate(value.split("\n"))
            ]
        ),
        Heading("Seal"),
        Facts(facts),
        Paragraph(_HOW_TO_VERIFY),
    ]
    footer = f"Sealed export {issue.id} · issued {dict(facts)['Issued at']}"
    return typeset(Document(_PRINTED_AS[issue.kind], issue.title, footer, blocks, issue.kind == "search"))


def _xlsx(order: Order, facts: list[tuple[str, str]]) -> bytes:
    query = [
        (f"Query: {name}", value[start : start + _CELL_LETTERS])
        for name, value in _terms(order.query)
        for start in range(0, len(value), _CELL_LETTERS)
    ]
    about = [("Title", order.issue.title), *facts, *query, ("Verification", _HOW_TO_VERIFY)]
    return b"".join(write_xlsx(*order.content.tables(), Table("Seal", ["Item", "Value"], about)))


def _json(order: Order) -> bytes:
    whole = {**order.issue.model_dump(mode="json"), "query": order.query, "result": order.content.result()}
    return json.dumps(whole, ensure_ascii=False, indent=2).encode(errors="replace")


def _terms(query: dict[str, JsonValue]) -> Iterator[tuple[str, str]]:
    for name, value in query.items():
        if isinstance(value, dict):
            yield name, "\n".join(_lines(value))
        elif value not in (None, [], ""):
            yield name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _lines(train: dict[str, JsonValue]) -> Iterator[str]:
    """A line for each vehicle, so that a long train is not shortened in print."""
    for name, value in train.items():
        for each in value if isinstance(value, list) else [value]:
            yield f"{name}: {json.dumps(each, ensure_ascii=False)}"
