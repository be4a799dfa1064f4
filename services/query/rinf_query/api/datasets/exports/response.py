"""Builds the download of one version of a dataset."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

from fastapi.responses import StreamingResponse

from rinf_chassis.admission import Slot
from rinf_contracts.network import Kind, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.summaries import Counts
from rinf_query.api.datasets.exports.omissions import summarise_omissions
from rinf_query.api.datasets.exports.rinf_json import write_json
from rinf_query.api.datasets.exports.rinf_rdf import write_ntriples, write_turtle
from rinf_query.api.datasets.exports.rinf_xml import write_xml
from rinf_query.api.export_files import export_file
from rinf_rdf.terms import Vocabulary
from rinf_rdf.to_3_1 import writing_order

ExportFormat = Literal["xml", "json", "turtle", "ntriples", "ttl", "nt"]
LEFT_OUT_HEADER = "RINF-Left-Out"
_PARAMETERS_PER_LINEAR_ELEMENT = 100
"""About as much work as its relations and the references to it."""


class _Format(NamedTuple):
    suffix: str
    media_type: str
    seconds_per_parameter: float


_TURTLE, _NTRIPLES = _Format("ttl", "text/turtle", 8e-6), _Format("nt", "application/n-triples", 8e-6)
_FORMATS: dict[ExportFormat, _Format] = {
    "xml": _Format("xml", "application/xml", 3e-6),
    "json": _Format("json", "application/json", 3e-6),
    "turtle": _TURTLE,
    "ttl": _TURTLE,
    "ntriples": _NTRIPLES,
    "nt": _NTRIPLES,
}


def export_cost(counts: Counts, format: ExportFormat) -> float:
    topology = _PARAMETERS_PER_LINEAR_ELEMENT * counts.linear_elements
    return (counts.parameters + topology) * _FORMATS[format].seconds_per_parameter


class ExportPlan(NamedTuple):
    """An export that is ready to be written, in this process or another."""

    dataset: str
    version: int
    file_name: str
    media_type: str
    left_out: str | None
    write: Callable[[], Iterator[bytes]]


async def plan_file(
    slot: Slot, name: str, version: int, bodies: Sequence[bytes], format: ExportFormat, vocabulary: Vocabulary
) -> ExportPlan:
    """Plan the stored elements in `format`. `bodies` must be sorted by kind, which puts the header first."""
    suffix, media_type, _ = _FORMATS[format]
    left_out = await slot.run(partial(_omissions, bodies)) if suffix == "xml" else None
    write = partial(write_export, name, bodies, suffix, left_out, vocabulary)
    stem = f"{name}-{version}" + ("" if vocabulary == "3.0" else f"-vocabulary-{vocabulary}")
    return ExportPlan(name, version, f"{stem}.{suffix}", media_type, left_out, write)


async def export_response(slot: Slot, plan: ExportPlan) -> StreamingResponse:
    response = await export_file(slot, plan.write, plan.file_name, plan.media_type)
    if plan.left_out:
        response.headers[LEFT_OUT_HEADER] = plan.left_out
    return response


def _omissions(bodies: Sequence[bytes]) -> str | None:
    return summarise_omissions(map(decompress, bodies))


def in_writing_order(bodies: Sequence[bytes]) -> Iterator[Part]:
    """Decode the stored elements in the order that vocabulary 3.1 needs."""
    return _decode(sorted(bodies, key=lambda body: writing_order(_kind(body))))


def _kind(body: bytes) -> Kind:
    """Return a stored element's kind, which is its first field, without decoding the rest."""
    return Kind(decompress(body).split(b'"', 4)[3].decode())


def _decode(bodies: Sequence[bytes]) -> Iterator[Part]:
    return (part for body in bodies for part in decode_parts(decompress(body)))


def write_export(
    name: str, bodies: Sequence[bytes], suffix: str, left_out: str | None, vocabulary: Vocabulary
) -> Iterator[bytes]:
    parts = _decode(bodies) if vocabulary == "3.0" else in_writing_order(bodies)
    header = next(parts)
    if suffix == "xml":
        return write_xml(header, parts, left_out)
    if suffix == "json":
        return write_json(header, parts)
    return (write_turtle if suffix == "ttl" else write_ntriples)(name, header, parts, vocabulary)
