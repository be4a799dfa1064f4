"""Writes nodes as Turtle that a person can read and edit."""

import re
from collections.abc import Iterable
from functools import lru_cache

from rinf_contracts.catalogue import load_catalogue
from rinf_rdf.classes import CLASSES, GROUPS
from rinf_rdf.iris import Context
from rinf_rdf.terms import COUNTRY, ERA, GEO, OWN, RDF, RDFS, TIME, TYPE, WGS, XSD, Node, Vocabulary

_VOCABULARIES = {
    "era": ERA,
    "geo": GEO,
    "wgs": WGS,
    "rdfs": RDFS,
    "xsd": XSD,
    "country": COUNTRY,
    "rinf": OWN,
}
_SHARED_VALUES = (
    "documents",
    "lineReferences",
    "loadCapability",
    "locations",
    "minAxleLoadVehicleCategory",
    "nationalLines",
    "raisedPantographsDistanceAndSpeed",
)
_SHARED_VALUES_3_1 = (
    "coordinates",
    "days",
    "documents",
    "geometries",
    "lines",
    "loadCapability",
    "locations",
    "netReferences",
    "periods",
    "places",
    "portals",
    "posts",
    "primaryLocations",
    "raisedPantographsDistanceAndSpeed",
)
_LOCAL_NAME = re.compile(r"(?![-.])(?:[\w:.-]|%[0-9A-F]{2})+(?<!\.)", re.ASCII)
_BARE = re.compile(rf'"(-?\d+)"\^\^<{XSD}integer>|"(true|false)"\^\^<{XSD}boolean>', re.ASCII)
_MAX_CACHED_LENGTH = 250


class TurtleWriter:
    def __init__(self, context: Context, vocabulary: Vocabulary = "3.0") -> None:
        values = _SHARED_VALUES if vocabulary == "3.0" else _SHARED_VALUES_3_1
        collections = {*values, *(each.collection for each in (*CLASSES.values(), *GROUPS.values()))}
        self._prefixes = {namespace: prefix for prefix, namespace in _VOCABULARIES.items()}
        self._prefixes |= {context.namespace(name): name for name in sorted(collections)}
        self._prefixes |= {} if vocabulary == "3.0" else {TIME: "time", RDF: "rdf"}
        for name, codes in load_catalogue().code_lists.items():
            iris = (code.iri if vocabulary == "3.0" else code.iri_3_1 for code in codes.codes)
            if iri := next(filter(None, iris), None):
                self._prefixes.setdefault(iri[: iri.rindex("/") + 1], f"era-{name}")
        self._cached_term = lru_cache(maxsize=16384)(self._term)

    def prologue(self) -> str:
        return "".join(f"@prefix {prefix}: <{namespace}> .\n" for namespace, prefix in self._prefixes.items())

    def blocks(self, nodes: Iterable[Node]) -> str:
        return "".join(map(self._block, nodes))

    def _block(self, node: Node) -> str:
        short = self._cached_term
        objects: dict[str, list[str]] = {}
        for predicate, term in node.statements:
            written = short(term) if len(term) <= _MAX_CACHED_LENGTH else self._term(term)
            objects.setdefault(predicate, []).append(written)
        lines = (
            ("a " if predicate == TYPE else f"{short(predicate)} ") + ",\n        ".join(terms)
            for predicate, terms in objects.items()
        )
        return f"\n{self._term(node.subject)} " + " ;\n    ".join(lines) + " .\n"

    def _term(self, term: str) -> str:
        if term[0] == "<":
            cut = len(OWN) + 1 if term.startswith(OWN, 1) else max(term.rfind("/"), term.rfind("#")) + 1
            prefix, name = self._prefixes.get(term[1:cut]), term[cut:-1]
            return f"{prefix}:{name}" if prefix and _LOCAL_NAME.fullmatch(name) else term
        if bare := _BARE.fullmatch(term):
            return bare[1] or bare[2]
        end = term.rindex('"')
        text, rest = term[1:end], term[end + 1 :]
        rest = f"^^{self._term(rest[2:])}" if rest.startswith("^^") else rest
        if '"' in text:  # Notes are JSON, and read better without a backslash before each quote.
            return "'" + text.replace('\\"', '"').replace("'", "\\'") + "'" + rest
        return f'"{text}"{rest}'
