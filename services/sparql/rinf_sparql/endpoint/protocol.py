"""Reads a request of the SPARQL 1.1 protocol."""

import re
from collections.abc import Iterable
from urllib.parse import parse_qs

from fastapi import Request

from rinf_chassis.http.problems import Problem
from rinf_sparql.messages import GRAPH_TYPES, READ_ONLY, TABLE_TYPES, QueryRequest
from rinf_sparql.triples.names import ONLY_IN, Vocabulary

FORM, DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"

_FORMATS = {
    "json": "application/sparql-results+json, application/ld+json",
    "xml": "application/sparql-results+xml, application/rdf+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "turtle": "text/turtle",
    "ntriples": "application/n-triples",
}
_WEIGHT = re.compile(r";\s*q\s*=\s*([01](?:\.\d*)?|\.\d+)")


async def read_query_request(request: Request, base: str) -> QueryRequest | None:
    """Parse the request. Return None for a GET without a query, which requests the service description."""
    try:
        fields = await _fields(request)
    except UnicodeDecodeError as error:
        raise Problem(400, "invalid-request", "The request is not in UTF-8. Encode the query so.") from error
    if "update" in fields:
        raise Problem(400, "read-only", READ_ONLY)
    queries = fields.get("query", [])
    if not queries and request.method != "POST":
        return None
    if len(queries) != 1 or not queries[0].strip():
        raise Problem(
            400, "invalid-request", f"Send one query, as the parameter `query` or as a body of {DIRECT}."
        )
    accept = request.headers.get("accept", "").strip() or "*/*"
    if requested := fields.get("format", [""])[0]:
        accept = _FORMATS.get(requested.lower(), requested)
    return QueryRequest(
        query=queries[0].removeprefix("\ufeff"),
        base=base,
        default_graphs=list(filter(None, fields.get("default-graph-uri", []))),
        named_graphs=list(filter(None, fields.get("named-graph-uri", []))),
        table_type=negotiate_media_type(accept, TABLE_TYPES),
        # Clients send one Accept for every query, before they know its kind.
        graph_type=negotiate_media_type(accept, GRAPH_TYPES) or ("text/turtle" if "json" in accept else None),
        vocabulary=_vocabulary(fields.get("vocabulary", [""])[0]),
    )


def _vocabulary(name: str) -> Vocabulary | None:
    vocabulary = next((each for each in ONLY_IN if each == name), None)
    if name and not vocabulary:
        detail = f"`vocabulary` is one of {', '.join(ONLY_IN)}. Without it, the terms of the query decide."
        raise Problem(400, "invalid-request", detail)
    return vocabulary


async def _fields(request: Request) -> dict[str, list[str]]:
    encoded, direct = request.scope["query_string"], []
    if request.method == "POST":
        media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        if media_type == FORM:
            encoded += b"&" + await request.body()
        elif media_type == DIRECT:
            direct = [(await request.body()).decode()]
        elif media_type == "application/sparql-update":
            raise Problem(400, "read-only", READ_ONLY)
        else:
            raise Problem(415, "unsupported-media-type", f"Set Content-Type to {DIRECT} or {FORM}.")
    fields = parse_qs(encoded.decode(), keep_blank_values=True, errors="strict")
    return fields | {"query": fields.get("query", []) + direct}


def negotiate_media_type(accept: str, offered: Iterable[str]) -> str | None:
    """Pick a media type by the weight of its most specific range. Ties go to a named type, then to the first."""
    weights = {}
    for item in accept.lower().split(","):
        weight = _WEIGHT.search(item)
        weights[item.partition(";")[0].strip()] = float(weight[1]) if weight else 1.0

    def rank(media_type: str) -> tuple[float, bool]:
        ranges = (media_type, media_type.partition("/")[0] + "/*", "*/*")
        return next((weights[each] for each in ranges if each in weights), 0), media_type in weights

    best = max(offered, key=rank)
    return best if rank(best)[0] > 0 else None
