"""ERA's SHACL shapes 3.1.7, and the background graph that they need, with corrections."""

import re
from collections import defaultdict
from collections.abc import Iterator

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, parse

from bench.harness.era_shapes import ERA, VOCABULARY, read_countries
from rinf_rdf.to_3_1.stand_ins import LANGUAGES

FOLDER = VOCABULARY.with_name("era-vocabulary-3.1")
_SH = "http://www.w3.org/ns/shacl#"
_MESSAGE, _PATH, _SELECT, _SEVERITY, _SPARQL = (
    NamedNode(_SH + name) for name in ("message", "path", "select", "severity", "sparql")
)
_TARGET_CLASS = NamedNode(f"{_SH}targetClass")
_USUAL_PREFIXES = f"""
PREFIX era: <{ERA}>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
"""
_TYPE = NamedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")
_LANGUAGES = "http://publications.europa.eu/resource/authority/language/"
_IN_SCHEME = NamedNode(f"{ERA}inSkosConceptScheme")
_SYNTAX_ERRORS = (
    (r'(skos:notation "\w+"\^\^xsd:string)\n', r"\1 ;\n"),
    (
        r'(skos:prefLabel "switch Off Magnetic Shoe Brake"@en) \.\s+(?=skos:)',
        r"\1 .\nera-transmittedtcs:5-8-12-g ",
    ),
)
"""Corrections of two code lists that are not valid Turtle."""
_RIGHT_SCHEMES = {"etcsTransmittedTrackConditions": "transmitted-tcs/TransmittedTrackConditions"}
"""Where the ontology names a list that does not exist."""
_WITHOUT_LIST = """
    appliesToDirection direction side lrsMethod navigability operatingLanguage etcsNationalPacket44Function signalType
    operationalRegimeType standardCombinedTransportRollerUnits linesideDistanceIndicationAppearance
"""
"""Properties whose list is absent, or is a placeholder, so that every value would fail."""
_SUBJECT_OF_QUERY = (
    r"era:(\w+)\s+era:inSkosConceptScheme",
    r"EXISTS\s*\{\s*[$?]\w+\s+era:(?!notYet|notApp)(\w+)[^}]*\}(?!.*EXISTS\s*\{\s*[$?]\w+\s+era:(?!notYet|notApp))",
    r"\$this\s+era:(\w+)\s+\?(?:value|concept)\b",
)
_SUBJECTS = {
    "BorderPointUopidPrefix": "uopid",
    "BorderPointValidCode": "uopid",
    "BorderPointValidCoordinates": "asWKT",
    "ContactLineSystemTypeNotElectrifiedApplicability": "{?p}",
    "ContactLineSystemTypeThirdOrFourthRailApplicability": "{?p}",
    "RedLightsRequiredCountryApplicability": "redLightsRequired",
}
"""The property that a SPARQL constraint is about, where the patterns do not find it in its query."""


def read_shapes(*, by_class: bool = True) -> Iterator[Quad]:
    """Yield the shapes. Each message is replaced by the constraint's name, its severity and its property.

    Jena runs a SPARQL constraint once for each node. With `by_class`, it runs the same query once for each class.
    """
    quads = [
        it for it in parse(path=FOLDER / "ERA-RINF-shapes.ttl", lenient=True) if it.predicate != _MESSAGE
    ]
    said: defaultdict[object, dict[object, object]] = defaultdict(dict)
    for quad in quads:
        said[quad.subject][quad.predicate] = quad.object
        if quad.predicate == _SPARQL:
            said[quad.object][_SPARQL] = quad.subject
    messages: dict[object, str] = {}
    for shape, values in list(said.items()):
        if isinstance(shape, NamedNode | BlankNode) and (_PATH in values or _SELECT in values):
            about = _subject_of(_local_name(shape), values, said[values.get(_SPARQL)])
            severity = _local_name(values.get(_SEVERITY)) or "Violation"
            messages[shape] = f"<{_local_name(shape) or 'unnamed'}> {severity.lower()} {about}"
            yield Quad(shape, _MESSAGE, Literal(messages[shape]))
    for quad in quads:
        target, message = said[quad.subject].get(_TARGET_CLASS), messages.get(quad.object, "")
        if by_class and quad.predicate == _SPARQL and target and "{?" not in message:
            yield from _for_whole_class(target, getattr(said[quad.object][_SELECT], "value", ""), message)
        else:
            yield quad


def _for_whole_class(of_class: object, query: str, message: str) -> Iterator[Quad]:
    """Yield a shape that fails on every node that the query selects among the instances of a class."""
    instances = f"?this a/<http://www.w3.org/2000/01/rdf-schema#subClassOf>* {of_class} ."
    select = re.sub(r"SELECT\s[^{]*\{", f"SELECT DISTINCT ?this WHERE {{ {instances}", query, count=1)
    shape = f"[] a sh:NodeShape ; sh:in () ; sh:message {Literal(message)} ;"
    target = f"sh:target [ a sh:SPARQLTarget ; sh:select {Literal(_USUAL_PREFIXES + select)} ] ."
    return parse(f"PREFIX sh: <{_SH}> {shape} {target}", RdfFormat.TURTLE, rename_blank_nodes=True)


def read_background() -> Iterator[Quad]:
    """Yield the ontology, the code lists, and stand-ins for the tables of countries and languages."""
    replaced = {NamedNode(ERA + name) for name in (*_RIGHT_SCHEMES, *_WITHOUT_LIST.split())}
    for file in (FOLDER / "ontology.ttl", *sorted((FOLDER / "era-skos").glob("*.ttl"))):
        text = file.read_text("utf-8")
        for wrong, right in _SYNTAX_ERRORS:
            text = re.sub(wrong, right, text)
        for quad in parse(text, RdfFormat.TURTLE, rename_blank_nodes=True, lenient=True):
            if quad.predicate != _IN_SCHEME or quad.subject not in replaced:
                yield quad
    for name, scheme in _RIGHT_SCHEMES.items():
        yield Quad(NamedNode(ERA + name), _IN_SCHEME, NamedNode(f"{ERA}concepts/{scheme}"))
    yield from read_countries()
    for code in LANGUAGES.values():
        yield Quad(
            NamedNode(_LANGUAGES + code), _TYPE, NamedNode("http://www.w3.org/2004/02/skos/core#Concept")
        )


def _subject_of(name: str, values: dict[object, object], holder: dict[object, object]) -> str:
    path = values.get(_PATH) or holder.get(_PATH)
    if path is not None:
        return _local_name(path) or {"HasPartSoL": "parts"}.get(name, "hasLRS")
    query = re.sub(r"#\s.*", "", getattr(values[_SELECT], "value", ""))
    found = (re.search(pattern, query, re.DOTALL) for pattern in _SUBJECT_OF_QUERY)
    return _SUBJECTS.get(name) or next((match[1] for match in found if match), "-")


def _local_name(term: object) -> str:
    return re.split("[/#]", term.value)[-1] if isinstance(term, NamedNode) else ""
