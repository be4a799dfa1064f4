"""Evaluates one query against a store."""

from datetime import UTC, datetime

from pyoxigraph import DefaultGraph, NamedNode, QueryResultsFormat, QueryTriples, RdfFormat, Store, serialize

from rinf_sparql.messages import GRAPH_TYPES, TABLE_TYPES, Answer, QueryRejectedError, QueryRequest
from rinf_sparql.queries.rejections import reject_bad_graph_names, reject_service, reject_update
from rinf_sparql.rewriting.graph_names import EVERYTHING
from rinf_sparql.rewriting.plan import plan_query
from rinf_sparql.triples.names import PREFIXES

_TURTLE_PREFIXES = {name: PREFIXES[name] for name in ("era", "geo", "rdfs", "skos", "xsd")}


def evaluate(store: Store, request: QueryRequest, output: str) -> Answer:
    """Write the result to the file."""
    reject_update(request.query)
    reject_bad_graph_names([*request.default_graphs, *request.named_graphs])
    plan = plan_query(request, store, datetime.now(UTC).date())
    try:
        reject_service(plan.text, request.base)
        result = store.query(
            plan.text,
            base_iri=request.base,
            prefixes=PREFIXES,
            default_graph=[
                DefaultGraph() if each == EVERYTHING else NamedNode(each) for each in plan.graphs.default
            ],
            named_graphs=[NamedNode(each) for each in plan.graphs.named],
        )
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
    return Answer(media_type, plan.vocabulary, plan.notices)


def _require_media_type(media_type: str | None, offered: dict[str, str]) -> str:
    if media_type is None:
        raise QueryRejectedError(
            406, "not-acceptable", f"For this kind of query, accept one of: {', '.join(offered)}."
        )
    return media_type
