"""The messages between the service and a query process, each one line of JSON."""

from typing import NamedTuple

from rinf_sparql.triples.names import Vocabulary

READ_ONLY = "This endpoint is read-only. Send changes to /api/v1/datasets/{name}/updates."

TABLE_TYPES = {
    "application/sparql-results+json": "srj",
    "text/csv": "csv",
    "text/tab-separated-values": "tsv",
    "application/sparql-results+xml": "srx",
    "application/json": "srj",
    "application/xml": "srx",
}
"""Each media type with its format's file extension, the default first."""
GRAPH_TYPES = {
    "text/turtle": "ttl",
    "application/n-triples": "nt",
    "application/rdf+xml": "rdf",
    "application/ld+json": "jsonld",
}


class QueryRequest(NamedTuple):
    query: str
    base: str
    default_graphs: list[str]
    named_graphs: list[str]
    table_type: str | None
    """The media type that the client accepts for SELECT and ASK, if any."""
    graph_type: str | None
    vocabulary: Vocabulary | None = None
    """None lets the query's terms decide."""


class Answer(NamedTuple):
    """What is known of a result, beside its bytes."""

    media_type: str
    vocabulary: Vocabulary
    notices: list[str]


class QueryRejectedError(Exception):
    """A query is rejected. Carries the arguments of an HTTP problem, since the child imports no web framework."""

    def __init__(self, status: int, kind: str, detail: str) -> None:
        super().__init__(status, kind, detail)
