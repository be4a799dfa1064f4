"""Takes a query through every rewriting."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple

from pyoxigraph import Store

from rinf_sparql.messages import QueryRejectedError, QueryRequest
from rinf_sparql.rewriting.era_dialect import to_standard_sparql
from rinf_sparql.rewriting.graph_clauses import GraphClauses, Graphs, take_from_clauses
from rinf_sparql.rewriting.graph_names import GraphNames
from rinf_sparql.rewriting.join_order import reorder_joins
from rinf_sparql.rewriting.tokens import QueryText
from rinf_sparql.rewriting.vocabularies import notices_on_terms, translate_terms, vocabulary_of
from rinf_sparql.triples.names import Vocabulary


class QueryPlan(NamedTuple):
    text: str
    graphs: Graphs
    vocabulary: Vocabulary
    notices: list[str]
    """What the query's author should know, to read the result rightly."""


def plan_query(request: QueryRequest, store: Store, today: date) -> QueryPlan:
    query, asked = take_from_clauses(QueryText(request.query))
    if request.default_graphs or request.named_graphs:  # Either parameter replaces both FROM and FROM NAMED.
        asked = Graphs(request.default_graphs, request.named_graphs)
    vocabulary = request.vocabulary or vocabulary_of(query, asked, store)
    names = _graph_names(store)
    if vocabulary != "3.0" and not names.has_3_1:
        detail = "The store is being made again, and cannot answer in vocabulary 3.1 before that. Try again shortly."
        raise QueryRejectedError(503, "store-not-ready", detail)
    notices = list(notices_on_terms(set(query.iris.values()), vocabulary, store))
    query = to_standard_sparql(query, today, notices)
    query = query.edited(translate_terms(query, vocabulary))
    query = query.edited(reorder_joins(query))
    query, graphs = GraphClauses(asked, names, vocabulary, notices).rewrite(query)
    return QueryPlan(query.text, graphs, vocabulary, list(dict.fromkeys(notices)))


_graph_names = lru_cache(maxsize=1)(GraphNames)
"""A snapshot never changes."""
