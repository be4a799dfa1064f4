"""The service description, the status and the headers of an answer."""

from datetime import datetime
from urllib.parse import quote

from pydantic import BaseModel, Field

from rinf_sparql.messages import GRAPH_TYPES
from rinf_sparql.queries.runner_pool import QueryLimits
from rinf_sparql.store.snapshots import LoadedVersion
from rinf_sparql.triples.names import CATALOGUE_GRAPH, VERSIONS_GRAPH, dataset_graph

_MAX_HEADER_LENGTH = 2000
"""The limit for the versions header. Proxies allow as little as 4 KiB for all headers."""
_MAX_NOTICE_LENGTH = 1000
_FORMATS = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "N-Triples", "RDF_XML", "JSON-LD"),
)


class HeldDataset(BaseModel):
    name: str = Field(description="The dataset's name.")
    version: int = Field(description="The version that queries see. The register may have a newer one.")
    published_at: datetime = Field(description="When that version was published.")
    graph: str = Field(description="The IRI of its named graph.")


class SparqlStatus(BaseModel):
    datasets: list[HeldDataset] = Field(description="What the store holds, by name.")
    limits: QueryLimits = Field(description="Where a query is stopped.")


def held_datasets(datasets: dict[str, LoadedVersion]) -> list[HeldDataset]:
    return [
        HeldDataset(
            name=name, version=held.version, published_at=held.published_at, graph=dataset_graph(name)
        )
        for name, held in sorted(datasets.items())
    ]


def versions_header(datasets: dict[str, LoadedVersion]) -> str:
    """List the dataset versions, most recently published first, so that truncation drops the oldest."""
    newest_first = sorted(datasets.items(), key=lambda each: each[1].published_at, reverse=True)
    text = ", ".join(f"{name}={held.version}" for name, held in newest_first)
    return text if len(text) <= _MAX_HEADER_LENGTH else text[:_MAX_HEADER_LENGTH].rpartition(",")[0] + ", ..."


def notice_header(notices: list[str]) -> str:
    """Join the notices in printable ASCII. They quote the query, so anything else is percent-encoded."""
    text = quote(" ".join(notices), safe=bytes(range(0x20, 0x7F)), errors="replace")
    return text if len(text) <= _MAX_NOTICE_LENGTH else text[:_MAX_NOTICE_LENGTH] + "..."


def service_description(
    endpoint: str, datasets: dict[str, LoadedVersion], limits: QueryLimits, media_type: str
) -> bytes:
    from pyoxigraph import RdfFormat, parse, serialize

    graphs = [CATALOGUE_GRAPH, VERSIONS_GRAPH, *map(dataset_graph, sorted(datasets))]
    turtle = f"""
        @prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
        @prefix formats: <http://www.w3.org/ns/formats/> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        <{endpoint}> a sd:Service ;
            sd:endpoint <{endpoint}> ;
            rdfs:comment "Read-only. A query is stopped after {limits.seconds:g} s or at {limits.memory_mib} MiB." ;
            sd:supportedLanguage sd:SPARQL11Query ;
            sd:feature sd:UnionDefaultGraph ;
            sd:resultFormat {", ".join(f"formats:{name}" for name in _FORMATS)} ;
            sd:defaultDataset [
                a sd:Dataset ;
                sd:defaultGraph [ a sd:Graph ] ;
                sd:namedGraph {", ".join(f"[ a sd:NamedGraph ; sd:name <{name}> ]" for name in graphs)}
            ] .
    """
    triples = parse(turtle, RdfFormat.TURTLE, lenient=True)
    return serialize(triples, format=RdfFormat.from_extension(GRAPH_TYPES[media_type])) or b""
