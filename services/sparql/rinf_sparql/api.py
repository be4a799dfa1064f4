"""The endpoints that run SPARQL queries and report which dataset versions the store holds."""

from pathlib import Path
from typing import Any
from uuid import uuid4

from fastapi import APIRouter, Request, Response
from starlette.datastructures import State

from rinf_chassis.admission import admit
from rinf_chassis.admission.file_response import TemporaryFileResponse
from rinf_chassis.http.disconnects import cancel_on_disconnect
from rinf_chassis.http.problems import unavailable
from rinf_chassis.service.app import api_router
from rinf_sparql.endpoint.description import (
    SparqlStatus,
    held_datasets,
    notice_header,
    service_description,
    versions_header,
)
from rinf_sparql.endpoint.protocol import DIRECT, FORM, negotiate_media_type, read_query_request
from rinf_sparql.messages import GRAPH_TYPES, TABLE_TYPES, Answer, QueryRequest
from rinf_sparql.store.snapshots import STORE, LoadedVersion, StoreSnapshot

VERSIONS_HEADER = "RINF-Versions"
VOCABULARY_HEADER = "RINF-Vocabulary"
NOTICE_HEADER = "RINF-Notice"

router = api_router("SPARQL")
endpoint = APIRouter(tags=["SPARQL"], generate_unique_id_function=lambda route: route.name)

_TEXT: dict[str, Any] = {"type": "string"}
_TEXTS: dict[str, Any] = {"type": "array", "items": _TEXT}
_FIELDS = {
    "query": (_TEXT, "A SPARQL 1.1 query. Without one, a GET gives the service description."),
    "default-graph-uri": (
        _TEXTS,
        "The graphs that make up the default graph, in place of FROM. None is fetched.",
    ),
    "named-graph-uri": (_TEXTS, "The graphs that GRAPH may match, in place of FROM NAMED."),
    "format": (_TEXT, "In place of Accept: json, csv, tsv, xml, turtle or ntriples."),
    "vocabulary": (
        _TEXT,
        "The version of ERA's vocabulary: 3.0, 3.1 or mixed. Without it, the query's terms decide.",
    ),
}
_PARAMETERS = [
    {"name": name, "in": "query", "schema": schema, "description": description}
    for name, (schema, description) in _FIELDS.items()
]
_FORM = {"type": "object", "properties": {name: schema for name, (schema, _) in _FIELDS.items()}}
_BODY = {"required": True, "content": {DIRECT: {"schema": _TEXT}, FORM: {"schema": _FORM}}}
_RESULT: dict[int | str, dict[str, Any]] = {
    200: {
        "description": (
            f"The result. The header {VERSIONS_HEADER} names the versions that it was made from, "
            f"{VOCABULARY_HEADER} its vocabulary, and {NOTICE_HEADER} any graph or term that could match nothing."
        ),
        "content": {media_type: {} for media_type in TABLE_TYPES | GRAPH_TYPES},
    }
}
_GUESSED_SECONDS = 0.25


@router.get("/sparql/status")
async def get_sparql_status(request: Request) -> SparqlStatus:
    """Which version of each dataset `/sparql` holds, and its limits."""
    state = request.app.state
    return SparqlStatus(datasets=held_datasets(_versions(state)), limits=state.runners.limits)


@endpoint.head("/sparql", include_in_schema=False)
@endpoint.get(
    "/sparql", response_class=Response, responses=_RESULT, openapi_extra={"parameters": _PARAMETERS}
)
async def get_sparql(request: Request) -> Response:
    """Run a read-only SPARQL 1.1 query."""
    state = request.app.state
    if query := await read_query_request(request, state.endpoint):
        return await _run_query(request, query)
    media_type = negotiate_media_type(request.headers.get("accept", ""), GRAPH_TYPES) or "text/turtle"
    description = service_description(state.endpoint, _versions(state), state.runners.limits, media_type)
    return Response(description, headers=_headers(_versions(state)), media_type=media_type)


@endpoint.post(
    "/sparql",
    response_class=Response,
    responses=_RESULT,
    openapi_extra={"parameters": _PARAMETERS[1:], "requestBody": _BODY},
)
async def post_sparql(request: Request) -> Response:
    """Run a read-only SPARQL 1.1 query that is too long for a URL."""
    return await get_sparql(request)


async def _run_query(request: Request, query: QueryRequest) -> Response:
    state = request.app.state
    async with cancel_on_disconnect(request.receive):
        await _snapshot(state)  # Waits for the store without a slot.
    # Through a file, so that a query which is stopped gets an error and not half a result.
    output: Path = state.results / uuid4().hex
    try:
        async with admit(request, state.workload, _GUESSED_SECONDS):
            snapshot = await _snapshot(state)
            with state.snapshots.reading(snapshot):
                answer: Answer = await state.runners.run(snapshot.path / STORE, query, output)
        size, result = output.stat().st_size, output.open("rb")
    finally:
        output.unlink(missing_ok=True)
    headers = _headers(snapshot.manifest.datasets) | {VOCABULARY_HEADER: answer.vocabulary}
    if answer.notices:
        headers[NOTICE_HEADER] = notice_header(answer.notices)
    return TemporaryFileResponse(result, size, headers, answer.media_type)


async def _snapshot(state: State) -> StoreSnapshot:
    snapshot: StoreSnapshot | None = await state.follower.snapshot(timeout=state.runners.limits.seconds)
    if snapshot is None:
        raise unavailable("store-not-ready", "The store is being filled from the log. Try again shortly.")
    return snapshot


def _versions(state: State) -> dict[str, LoadedVersion]:
    return state.snapshots.current.manifest.datasets if state.snapshots.current else {}


def _headers(datasets: dict[str, LoadedVersion]) -> dict[str, str]:
    return {
        VERSIONS_HEADER: versions_header(datasets),
        "Vary": "Accept",
        "Cache-Control": "no-cache",
        # A query chooses the text of its result.
        "X-Content-Type-Options": "nosniff",
        "Content-Security-Policy": "default-src 'none'",
    }
