"""Builds the download of one version of a dataset."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

from fastapi.responses import StreamingResponse

from rinf_chassis.admission import Slot
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.summaries import Counts
from rinf_query.api.datasets.exports.omissions import summarise_omissions
from rinf_query.api.datasets.exports.rinf_json import write_json
from rinf_query.api.datasets.exports.rinf_rdf import write_ntriples, write_turtle
from rinf_query.api.datasets.exports.rinf_xml import write_xml
from rinf_query.api.export_files import export_file

ExportFormat = Literal["xml", "json", "turtle", "ntriples", "ttl", "nt"]
LEFT_OUT_HEADER = "RINF-Left-Out"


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
    return counts.parameters * _FORMATS[format].seconds_per_parameter


async def export_response(
    slot: Slot, name: str, version: int, bodies: Sequence[bytes], format: ExportFormat
) -> StreamingResponse:
    """Write the stored elements in `format`. `bodies` must be sorted by kind, which puts the header first."""
    suffix, media_type, _ = _FORMATS[format]
    left_out = await slot.run(partial(_omissions, bodies)) if suffix == "xml" else None
    write = partial(_write, name, bodies, suffix, left_out)
    response = await export_file(slot, write, f"{name}-{version}.{suffix}", media_type)
    if left_out:
        response.headers[LEFT_OUT_HEADER] = left_out
    return response


def _omissions(bodies: Sequence[bytes]) -> str | None:
    return summarise_omissions(map(decompress, bodies))


def _write(name: str, bodies: Sequence[bytes], suffix: str, left_out: str | None) -> Iterator[bytes]:
    parts = (part for body in bodies for part in decode_parts(decompress(body)))
    header = next(parts)
    if suffix == "xml":
        return write_xml(header, parts, left_out)
    if suffix == "json":
        return write_json(header, parts)
    return (write_turtle if suffix == "ttl" else write_ntriples)(name, header, parts)
