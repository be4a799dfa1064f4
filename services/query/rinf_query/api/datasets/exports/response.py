"""Builds the download of one version of a dataset."""

from collections.abc import Sequence
from typing import Literal

from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from rinf_chassis.http.downloads import download
from rinf_contracts.records import decode_parts, decompress
from rinf_query.api.datasets.exports.omissions import summarise_omissions
from rinf_query.api.datasets.exports.rinf_json import write_json
from rinf_query.api.datasets.exports.rinf_rdf import write_ntriples, write_turtle
from rinf_query.api.datasets.exports.rinf_xml import write_xml

ExportFormat = Literal["xml", "json", "turtle", "ntriples", "ttl", "nt"]
LEFT_OUT_HEADER = "RINF-Left-Out"


async def export_response(
    name: str, version: int, bodies: Sequence[bytes], format: ExportFormat
) -> StreamingResponse:
    """Stream the stored elements in `format`. `bodies` must be sorted by kind, which puts the header first."""
    parts = (part for body in bodies for part in decode_parts(decompress(body)))
    if format == "json":
        return download(write_json(next(parts), parts), f"{name}-{version}.json", "application/json")
    if format in ("turtle", "ttl"):
        return download(write_turtle(name, next(parts), parts), f"{name}-{version}.ttl", "text/turtle")
    if format in ("ntriples", "nt"):
        triples = write_ntriples(name, next(parts), parts)
        return download(triples, f"{name}-{version}.nt", "application/n-triples")
    left_out = await run_in_threadpool(summarise_omissions, map(decompress, bodies))
    response = download(write_xml(next(parts), parts, left_out), f"{name}-{version}.xml", "application/xml")
    if left_out:
        response.headers[LEFT_OUT_HEADER] = left_out
    return response
