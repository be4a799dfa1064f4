"""The names of the graphs, and the prefixes that a query need not declare."""

from typing import Literal

Vocabulary = Literal["3.0", "3.1", "mixed"]
"""`mixed` is 3.0 with the classes and properties of 3.1 added."""

CATALOGUE_GRAPH = "urn:rinf:catalogue"
VERSIONS_GRAPH = "urn:rinf:versions"
DATASET_GRAPHS = "urn:rinf:dataset:"

NEWER_CATALOGUE_GRAPH = "urn:rinf:catalogue-3.1"
ONLY_IN: dict[Vocabulary, str] = {
    "3.0": "urn:rinf:vocabulary-3.0",
    "3.1": "urn:rinf:vocabulary-3.1",
    "mixed": "urn:rinf:vocabulary-mixed",
}
"""The graph of the triples that a vocabulary does not share. Those of both exports are in the default graph."""
STRUCTURE_GRAPH = "urn:rinf:structure-3.1"
"""The triples of 3.1 that the mixed vocabulary adds to 3.0 too."""
ADDED_GRAPHS = (STRUCTURE_GRAPH, ONLY_IN["mixed"])
GRAPHS_OF: dict[Vocabulary, tuple[str, ...]] = {
    "3.0": (ONLY_IN["3.0"],),
    "3.1": (ONLY_IN["3.1"], STRUCTURE_GRAPH),
    "mixed": (ONLY_IN["3.0"], *ADDED_GRAPHS),
}
"""What a query reads beside the store's default graph."""
SUBJECTS_GRAPH = "urn:rinf:subjects"
"""Links each subject to the graphs that describe it, by the predicate of the same name."""
INTERNAL_GRAPHS = frozenset((NEWER_CATALOGUE_GRAPH, SUBJECTS_GRAPH, STRUCTURE_GRAPH, *ONLY_IN.values()))

PREFIXES = {
    "era": "http://data.europa.eu/949/",
    "country": "http://publications.europa.eu/resource/authority/country/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dct": "http://purl.org/dc/terms/",
    "geo": "http://www.opengis.net/ont/geosparql#",
    "geosparql": "http://www.opengis.net/ont/geosparql#",
    "gsp": "http://www.opengis.net/ont/geosparql#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "time": "http://www.w3.org/2006/time#",
    "wgs": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}


def dataset_graph(dataset: str) -> str:
    return DATASET_GRAPHS + dataset


def prefixed(prefix: str, name: str) -> str:
    return f"<{PREFIXES[prefix]}{name}>"
