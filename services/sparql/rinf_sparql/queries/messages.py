"""What the service and the process that runs a query tell each other, one line of JSON at a time."""

from typing import NamedTuple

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


class Question(NamedTuple):
    query: str
    base: str
    default_graphs: list[str]
    named_graphs: list[str]
    table_type: str | None
    """What the caller accepts for SELECT and ASK, if anything."""
    graph_type: str | None


class Refused(Exception):
    """The arguments of a problem. The child does not import the web framework."""

    def __init__(self, status: int, kind: str, detail: str) -> None:
        super().__init__(status, kind, detail)
