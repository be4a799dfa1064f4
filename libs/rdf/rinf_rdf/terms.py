"""RDF terms as strings in N-Triples syntax, which are cheap to compare, store and write."""

import json
import re
import typing
from typing import NamedTuple
from urllib.parse import unquote

from pyoxigraph import Literal

ERA = "http://data.europa.eu/949/"
OWN = "urn:rinf-register:"
"""The register's namespace, for what ERA's vocabulary has no terms for."""
XSD = "http://www.w3.org/2001/XMLSchema#"
GEO = "http://www.opengis.net/ont/geosparql#"
WGS = "http://www.w3.org/2003/01/geo/wgs84_pos#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
TIME = "http://www.w3.org/2006/time#"
COUNTRY = "http://publications.europa.eu/resource/authority/country/"

TYPE = f"<{RDF}type>"
LABEL = f"<{RDFS}label>"
WKT = f"<{GEO}wktLiteral>"

NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""Matches the characters that XML or PostgreSQL cannot hold."""
_UNESCAPED = re.compile(r"[ !#-\[\]-~]*")

Vocabulary = typing.Literal["3.0", "3.1"]
Statement = tuple[str, str]
"""A predicate and an object."""
Triple = tuple[str, str, str]


class Node(NamedTuple):
    subject: str
    statements: tuple[Statement, ...]
    shared: bool = False
    """Whether other elements may state the same."""


def era(name: str) -> str:
    return f"<{ERA}{name}>"


def own(name: str) -> str:
    return f"<{OWN}{name}>"


def literal(text: str, datatype: str | None = None) -> str:
    written = f'"{text}"' if _UNESCAPED.fullmatch(text) else str(Literal(text))
    return f"{written}^^{datatype}" if datatype else written


def typed(text: str, xsd_type: str) -> str:
    return literal(text, f"<{XSD}{xsd_type}>")


def text_of(term: str | None) -> str | None:
    """Return a literal's text, whatever its datatype or language. Return None for a node or control characters."""
    if not term or term[0] != '"':
        return None
    quoted = term[: term.rindex('"') + 1]
    text: str = json.loads(quoted, strict=False) if "\\" in quoted else quoted[1:-1]
    return None if NOT_TEXT.search(text) else text


def is_iri(term: str) -> bool:
    return term[0] == "<" and term[1] != "<"


def last_segment(term: str) -> str | None:
    """Return the last segment of an IRI, which serves as the name of a node that a file does not describe."""
    if not is_iri(term):
        return None
    name = unquote(re.split("[/#]", term[1:-1].rstrip("/"))[-1]).strip()
    return None if NOT_TEXT.search(name) else name or None
