"""ERA's SHACL shapes for vocabulary 3.0, with corrections, and the background graph that they need."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, parse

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
"""Corrections of terms that are defined nowhere. A shape that depends on one passes everything, or nothing."""
_MISPLACED = """
shapes:TrainDetectionSystemShape sh:property shapes:TrainDetectionSystemType .
shapes:frenchLimitationShape a sh:NodeShape ;
    sh:targetClass era:FrenchTrainDetectionSystemLimitation ;
    sh:sparql shapes:FrenchTrainDetectionSystemLimitationNumberSKOS .
"""
"""Corrected targets for two constraints. ERA puts them on tracks, which never have their properties."""
_AUTHORITY = "http://publications.europa.eu/resource/authority/country"
_COUNTRIES = """
    AUT BEL BGR CHE CYP CZE DEU DNK ESP EST FIN FRA GBR GRC HRV HUN IRL ITA LIE LTU LUX LVA MLT NLD NOR POL PRT
    ROU SVK SVN SWE
"""
"""Stands in for the Publications Office's table of countries, which the shapes need but do not include."""


def read_shapes() -> Iterator[Quad]:
    """Yield the shapes, with each one's IRI before its message: Jena does not say which SPARQL constraint failed."""
    for quad in _load(sorted((VOCABULARY / "era-shacl").glob("*.ttl"))):
        if quad.predicate == _MESSAGE and isinstance(quad.object, Literal):
            yield Quad(quad.subject, _MESSAGE, Literal(f"{quad.subject} {quad.object.value}"))
        else:
            yield quad
    yield from parse(_PREFIXES + _MISPLACED, RdfFormat.TURTLE)


def read_background() -> Iterator[Quad]:
    """Yield the ontology and the code lists. Code checks always pass without the first, and fail without the second."""
    yield from _load([VOCABULARY / "ontology.ttl", *sorted((VOCABULARY / "era-skos").glob("*.ttl"))])
    yield from read_countries()


def read_countries() -> Iterator[Quad]:
    countries = (f"<{_AUTHORITY}/{code}> skos:inScheme <{_AUTHORITY}> ." for code in _COUNTRIES.split())
    yield from parse(_PREFIXES + "\n".join(countries), RdfFormat.TURTLE)


def _load(files: Iterable[Path]) -> Iterator[Quad]:
    for file in files:
        for quad in parse(path=file, rename_blank_nodes=True):
            yield Quad(quad.subject, quad.predicate, _MISSPELT.get(quad.object, quad.object))
