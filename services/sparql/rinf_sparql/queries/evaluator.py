"""Answers one query from a store."""

from datetime import UTC, datetime
from typing import Any

from pyoxigraph import DefaultGraph, NamedNode, QueryResultsFormat, QueryTriples, RdfFormat, Store, serialize

from rinf_sparql.queries.era_dialect import standard, wants_newer_graph
from rinf_sparql.queries.messages import GRAPH_TYPES, TABLE_TYPES, Question, Refused
from rinf_sparql.queries.refusals import refuse_service, refuse_update
from rinf_sparql.triples.names import CATALOGUE_GRAPH, ERA_REFERENCE_GRAPHS, ERA_UNION, NEWER_GRAPH, PREFIXES

_TURTLE_PREFIXES = {name: PREFIXES[name] for name in ("era", "geo", "rdfs", "skos", "xsd")}


def evaluate(store: Store, question: Question, output: str) -> str:
    """Write the result to the file, and return its media type."""
    refuse_update(question.query)
    query = standard(question.query, datetime.now(UTC).date())
    try:
        refuse_service(query, question.base)
        result = store.query(query, base_iri=question.base, prefixes=PREFIXES, **_dataset(question, query))
        if isinstance(result, QueryTriples):
            media_type = _acceptable(question.graph_type, GRAPH_TYPES)
            graph_format = RdfFormat.from_extension(GRAPH_TYPES[media_type])
            serialize(result, output, graph_format, prefixes=_TURTLE_PREFIXES)
        else:
            media_type = _acceptable(question.table_type, TABLE_TYPES)
            result.serialize(output, QueryResultsFormat.from_extension(TABLE_TYPES[media_type]))
    except SyntaxError as error:
        raise Refused(400, "invalid-query", f"The query is not valid SPARQL: {error.msg:.400}") from error
    except (RuntimeError, ValueError) as error:
        raise Refused(400, "invalid-query", f"The query cannot be run: {error!s:.400}") from error
    return media_type


def _acceptable(media_type: str | None, offered: dict[str, str]) -> str:
    if media_type is None:
        raise Refused(406, "not-acceptable", f"For this kind of query, accept one of: {', '.join(offered)}.")
    return media_type


def _dataset(question: Question, query: str) -> dict[str, Any]:
    """Either parameter of the protocol replaces both FROM and FROM NAMED."""
    whole = [DefaultGraph(), NamedNode(NEWER_GRAPH)] if wants_newer_graph(query) else None
    if not (question.default_graphs or question.named_graphs):
        return {"default_graph": whole}
    is_whole = ERA_UNION in question.default_graphs
    default = (whole or DefaultGraph()) if is_whole else _graphs(question.default_graphs)
    return {"default_graph": default, "named_graphs": _graphs(question.named_graphs)}


def _graphs(names: list[str]) -> list[NamedNode]:
    try:
        return list({NamedNode(CATALOGUE_GRAPH if name in ERA_REFERENCE_GRAPHS else name) for name in names})
    except ValueError as error:
        detail = f"default-graph-uri and named-graph-uri take absolute IRIs: {error}."
        raise Refused(400, "invalid-request", detail) from error
