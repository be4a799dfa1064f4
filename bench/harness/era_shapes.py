"""ERA's shapes for vocabulary 3.0, and what they expect to find beside the data."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, parse, serialize

VOCABULARY = Path(__file__).parents[3] / "shared" / "reference" / "era-vocabulary-3.0"
ERA = "http://data.europa.eu/949/"
_PREFIXES = f"""
@prefix era: <{ERA}> .
@prefix shapes: <{ERA}shapes/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
"""
_MESSAGE = NamedNode("http://www.w3.org/ns/shacl#message")
_SEPARATION_FIELDS = ("Km", "Length", "PantographLowered", "SwitchOffBreaker", "ChangeSupplySystem")
_MISSPELT: dict[object, NamedNode] = {
    NamedNode(ERA + written): NamedNode(ERA + meant)
    for written, meant in {
        "Platform": "PlatformEdge",
        "era:TrainDetectionSystem": "TrainDetectionSystem",
        "concepts/hot-axle/HotAxleBoxDetectorDirections": (
            "concepts/hot-axle-box-detector-direction/HotAxleBoxDetectorDirections"
        ),
        **{f"SystemSeparationInfo{field}": f"systemSeparationInfo{field}" for field in _SEPARATION_FIELDS},
    }.items()
}
"""Terms that are defined nowhere. A shape that depends on one passes everything, or nothing."""
_MISPLACED = """
shapes:TrainDetectionSystemShape sh:property shapes:TrainDetectionSystemType .
shapes:frenchLimitationShape a sh:NodeShape ;
    sh:targetClass era:FrenchTrainDetectionSystemLimitation ;
    sh:sparql shapes:FrenchTrainDetectionSystemLimitationNumberSKOS .
"""
"""ERA puts these two on tracks, which never have their properties."""
_AUTHORITY = "http://publications.europa.eu/resource/authority/country"
_COUNTRIES = """
    AUT BEL BGR CHE CYP CZE DEU DNK ESP EST FIN FRA GBR GRC HRV HUN IRL ITA LIE LTU LUX LVA MLT NLD NOR POL PRT
    ROU SVK SVN SWE
"""
"""The shapes look countries up in the Publications Office's table, which does not come with them."""


def shapes() -> Iterator[Quad]:
    """Each message starts with its shape's IRI, since Jena does not say which SPARQL constraint failed."""
    for quad in _read(sorted((VOCABULARY / "era-shacl").glob("*.ttl"))):
        if quad.predicate == _MESSAGE and isinstance(quad.object, Literal):
            yield Quad(quad.subject, _MESSAGE, Literal(f"{quad.subject} {quad.object.value}"))
        else:
            yield quad
    yield from parse(_PREFIXES + _MISPLACED, RdfFormat.TURTLE)


def background() -> Iterator[Quad]:
    """Without the ontology, the checks of code lists pass everything; without the lists, nothing."""
    yield from _read([VOCABULARY / "ontology.ttl", *sorted((VOCABULARY / "era-skos").glob("*.ttl"))])
    countries = (f"<{_AUTHORITY}/{code}> skos:inScheme <{_AUTHORITY}> ." for code in _COUNTRIES.split())
    yield from parse(_PREFIXES + "\n".join(countries), RdfFormat.TURTLE)


def write_shapes(path: Path) -> None:
    serialize(shapes(), path, RdfFormat.N_TRIPLES)


def write_background(path: Path) -> None:
    serialize(background(), path, RdfFormat.N_TRIPLES)


def _read(files: Iterable[Path]) -> Iterator[Quad]:
    for file in files:
        for quad in parse(path=file, rename_blank_nodes=True):
            yield Quad(quad.subject, quad.predicate, _MISSPELT.get(quad.object, quad.object))
