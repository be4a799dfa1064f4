"""Evaluates one query against a store."""

from datetime import UTC, datetime
from typing import Any

from pyoxigraph import DefaultGraph, NamedNode, QueryResultsFormat, QueryTriples, RdfFormat, Store, serialize

from rinf_sparql.queries.era_dialect import needs_3_1_graph, to_standard_sparql
from rinf_sparql.queries.messages import GRAPH_TYPES, TABLE_TYPES, QueryRejectedError, QueryRequest
from rinf_sparql.queries.rejections import reject_service, reject_update
from rinf_sparql.triples.names import CATALOGUE_GRAPH, ERA_REFERENCE_GRAPHS, ERA_UNION, NEWER_GRAPH, PREFIXES

_TURTLE_PREFIXES = {name: PREFIXES[name] for name in ("era", "geo", "rdfs", "skos", "xsd")}


def evaluate(store: Store, request: QueryRequest, output: str) -> str:
    """Write the result to the file, and return its media type."""
    reject_update(request.query)
    query = to_standard_sparql(request.query, datetime.now(UTC).date())
    try:
        reject_service(query, request.base)
        result = store.query(query, base_iri=request.base, prefixes=PREFIXES, **_dataset(request, query))
        if isinstance(result, QueryTriples):
            media_type = _require_media_type(request.graph_type, GRAPH_TYPES)
            graph_format = RdfFormat.from_extension(GRAPH_TYPES[media_type])
            serialize(result, output, graph_format, prefixes=_TURTLE_PREFIXES)
        else:
            media_type = _require_media_type(request.table_type, TABLE_TYPES)
            result.serialize(output, QueryResultsFormat.from_extension(TABLE_TYPES[media_type]))
    except SyntaxError as error:
        raise QueryRejectedError(
            400, "invalid-query", f"The query is not valid SPARQL: {error.msg:.400}"
        ) from error
    except (RuntimeError, ValueError) as error:
        raise QueryRejectedError(400, "invalid-query", f"The query cannot be run: {error!s:.400}") from error
    return media_type


def _require_media_type(media_type: str | None, offered: dict[str, str]) -> str:
    if media_type is None:
        raise QueryRejectedError(
            406, "not-acceptable", f"For this kind of query, accept one of: {', '.join(offered)}."
        )
    return media_type


def _dataset(request: QueryRequest, query: str) -> dict[str, Any]:
    """Return the graph arguments for Oxigraph. Either protocol parameter replaces both FROM and FROM NAMED."""
    whole = [DefaultGraph(), NamedNode(NEWER_GRAPH)] if needs_3_1_graph(query) else None
    if not (request.default_graphs or request.named_graphs):
        return {"default_graph": whole}
    is_whole = ERA_UNION in request.default_graphs
    default = (whole or DefaultGraph()) if is_whole else _graphs(request.default_graphs)
    return {"default_graph": default, "named_graphs": _graphs(request.named_graphs)}


def _graphs(names: list[str]) -> list[NamedNode]:
    try:
        return list({NamedNode(CATALOGUE_GRAPH if name in ERA_REFERENCE_GRAPHS else name) for name in names})
    except ValueError as error:
        detail = f"default-graph-uri and named-graph-uri take absolute IRIs: {error}."
        raise QueryRejectedError(400, "invalid-request", detail) from error
