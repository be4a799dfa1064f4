"""The names of the graphs, and the prefixes that a query need not declare."""

CATALOGUE_GRAPH = "urn:rinf:catalogue"
VERSIONS_GRAPH = "urn:rinf:versions"
NEWER_GRAPH = "urn:rinf:vocabulary-3.1"

ERA_UNION = "http://data.europa.eu/949/graph/rinf"
"""What the Agency's queries call the data of all member states."""
ERA_REFERENCE_GRAPHS = {
    f"http://data.europa.eu/949/graph/{name}"
    for name in ("ontology", "skos", "countries", "rinf/ontology", "rinf/skos")
}

PREFIXES = {
    "era": "http://data.europa.eu/949/",
    "country": "http://publications.europa.eu/resource/authority/country/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dct": "http://purl.org/dc/terms/",
    "geo": "http://www.opengis.net/ont/geosparql#",
    "geosparql": "http://www.opengis.net/ont/geosparql#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "time": "http://www.w3.org/2006/time#",
    "wgs": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}


def dataset_graph(dataset: str) -> str:
    return f"urn:rinf:dataset:{dataset}"
