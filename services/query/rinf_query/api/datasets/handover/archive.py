"""Writes the zip of a handover."""

import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import msgspec

from rinf_chassis.admission import checkpoint
from rinf_query.api.datasets.exports.blocks import in_blocks
from rinf_query.api.datasets.exports.response import in_writing_order
from rinf_query.api.datasets.exports.rinf_rdf import as_turtle, nodes_by_element
from rinf_query.api.datasets.handover.readiness import Changes, ReadinessBuilder
from rinf_query.api.datasets.handover.readiness_text import in_words
from rinf_rdf import Context
from rinf_rdf.to_3_1.readiness.checks import Statements, add_nodes

_BLOCK_BYTES = 1 << 20


class Version(NamedTuple):
    number: int
    bodies: Sequence[bytes]


def write_archive(dataset: str, version: Version, since: Version | None = None) -> Iterator[bytes]:
    with tempfile.TemporaryFile() as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for name, blocks in _members(dataset, version, since):
                with archive.open(name, "w") as member:
                    member.writelines(blocks)
        file.seek(0)
        yield from iter(partial(file.read, _BLOCK_BYTES), b"")


def _members(dataset: str, version: Version, since: Version | None) -> Iterator[tuple[str, Iterable[bytes]]]:
    """Yield each file's name and content. A content must be consumed before the next file is asked for."""
    elements = in_writing_order(version.bodies)
    header = next(elements)
    context, readiness = Context.of(dataset, header), ReadinessBuilder(dataset, version.number)
    written = nodes_by_element(context, header, map(readiness.count_left_out, elements), "3.1")
    turtle = f"{dataset}-{version.number}.ttl"
    yield turtle, as_turtle(context, (readiness.add(key, nodes) for key, nodes in written), "3.1")
    report = readiness.report(turtle)
    if since:
        older, newer = _statements(dataset, since), readiness.statements
        report.changes = Changes(
            since.number, sum(1 for _ in _lines(older, newer)), sum(1 for _ in _lines(newer, older))
        )
        yield "remove.nt", in_blocks(_lines(older, newer))
        yield "add.nt", in_blocks(_lines(newer, older))
    yield "readiness.txt", [in_words(report).encode()]
    yield "readiness.json", [msgspec.json.format(msgspec.json.encode(report))]


def _statements(dataset: str, version: Version) -> Statements:
    elements, statements = in_writing_order(version.bodies), Statements()
    header = next(elements)
    for _, nodes in nodes_by_element(Context.of(dataset, header), header, elements, "3.1"):
        checkpoint()
        add_nodes(statements, nodes)
    return statements


def _lines(these: Statements, others: Statements) -> Iterator[bytes]:
    """Yield the triples that the others lack, as N-Triples. There are no blank nodes, so each can be named."""
    for subject, statements in these.items():
        if statements != others.get(subject):
            known = set(others.get(subject, ()))
            yield from (
                f"{subject} {' '.join(each)} .\n".encode() for each in statements if each not in known
            )
