"""Checks single values, and words what is wrong with them."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from rinf_contracts.catalogue import load_catalogue
from rinf_rdf.countries import known_countries
from rinf_rdf.terms import WKT, XSD, text_of
from rinf_rdf.to_3_1.readiness.rules import ValueRule, format_of
from rinf_rdf.values.scalars import numeral

_COUNTRIES = "countries"
_DECIMAL = r"[+-]?(\d+(\.\d*)?|\.\d+)"
_DAY = r"-?\d{4,}-\d\d-\d\d"
_DATATYPES = {
    "IRI": ("", "a code of its list, or another IRI"),
    "anyURI": (r"([A-Za-z][\w+.-]*:|(?![^/?#]*:))([^%]|%[\dA-Fa-f]{2})*", "an address (xsd:anyURI)"),
    "boolean": (r"true|false|0|1", "yes or no (xsd:boolean)"),
    "date": (rf"{_DAY}(Z|[+-]\d\d:\d\d)?", "a date (xsd:date)"),
    "dateTimeStamp": (rf"{_DAY}T[\d:.]+(Z|[+-]\d\d:\d\d)", "a time with its zone (xsd:dateTimeStamp)"),
    "decimal": (_DECIMAL, "a number (xsd:decimal)"),
    "double": (rf"{_DECIMAL}([eE][+-]?\d+)?|-?INF|NaN", "a number (xsd:double)"),
    "integer": (r"[+-]?\d+", "a whole number (xsd:integer)"),
    "langString": ("", "a text with a language tag"),
    "string": ("", "a text without a language tag"),
    "unsignedInt": (r"\+?\d{1,9}", "a whole number (xsd:unsignedInt)"),
    "wktLiteral": (r"[^\0]*", "a geometry in well-known text (geo:wktLiteral)"),
}
"""The pattern and the description of each."""


class Fault(NamedTuple):
    rule: str
    says: str
    """What is wrong, after the property's name."""
    mend: str


def value_faults(rule: ValueRule, term: str) -> Iterator[Fault]:
    text = (text_of(term) or "") if term[0] == '"' else term[1:-1]
    if rule.datatype and not _has_datatype(term, text, rule.datatype):
        yield Fault("wrong-type", "has a value of the wrong type", f"Give {_DATATYPES[rule.datatype][1]}.")
    elif rule.format and not re.fullmatch(format_of(rule.format)[0], text, re.ASCII):
        yield Fault("wrong-format", "is not in ERA's format", f"Give {format_of(rule.format)[1]}.")
    elif limits := _broken_limits(rule, term):
        yield Fault("out-of-range", "is outside ERA's range", f"Give a value {limits}.")
    if rule.code_list and term not in _concepts(rule.code_list):
        mend = f"Choose a code that the list {rule.code_list} has in vocabulary 3.1, or ask ERA to add yours."
        mend = "Give the code of a country of Europe." if rule.code_list == _COUNTRIES else mend
        yield Fault("code-not-listed", "has a code that ERA's list lacks", mend)


def count_faults(rule: ValueRule, terms: Sequence[str]) -> Iterator[Fault]:
    if rule.required and not terms:
        yield Fault("missing", "is missing", "Give it a value: ERA takes neither N nor NYA for it.")
    if rule.single and len(terms) > 1:
        mend = "Keep one value. If it changes along the track, divide the section there."
        yield Fault("several-values", "has several values, and ERA takes one", mend)
    if rule.english:
        languages = [tag for term in terms if (tag := language_of(term))]
        if len(set(languages)) < len(languages):
            yield Fault("several-values", "has several texts in one language", "Keep one for each language.")
        if (terms or rule.english == "always") and not any(map(is_english, terms)):
            yield Fault("missing", "is not given in English", "Give it a name; in RDF, one tagged @en.")


def language_of(term: str) -> str | None:
    suffix = term[term.rindex('"') + 1 :] if term[0] == '"' else ""
    return suffix[1:].lower() if suffix.startswith("@") else None


def is_english(term: str) -> bool:
    return (language_of(term) or "").partition("-")[0] == "en"


def number_of(term: str) -> float | None:
    """Return the value of a literal that has a numeric type."""
    text = None if term.endswith('"') or language_of(term) else numeral(term)
    return None if text is None else float(text)


def _has_datatype(term: str, text: str, name: str) -> bool:
    match name:
        case "IRI":
            return term[0] == "<"
        case "langString":
            return language_of(term) is not None
        case "string":
            return term.endswith(('"', f"^^<{XSD}string>"))
    suffix = f"^^{WKT}" if name == "wktLiteral" else f"^^<{XSD}{name}>"
    return term.endswith(suffix) and re.fullmatch(_DATATYPES[name][0], text.strip(), re.ASCII) is not None


def _broken_limits(rule: ValueRule, term: str) -> str | None:
    """Return the rule's limits in words, if the term is outside them."""
    limits = {"of at least": rule.minimum, "of at most": rule.maximum, "under": rule.below}
    stated = [f"{words} {limit:,}" for words, limit in limits.items() if limit is not None]
    number = number_of(term) if stated else None
    is_inside = number is None or (
        (rule.minimum is None or number >= rule.minimum)
        and (rule.maximum is None or number <= rule.maximum)
        and (rule.below is None or number < rule.below)
    )
    return None if is_inside else " and ".join(stated)


@cache
def _concepts(code_list: str) -> frozenset[str]:
    if code_list == _COUNTRIES:
        return known_countries()
    codes = load_catalogue().code_lists[code_list].codes
    return frozenset(f"<{iri}>" for code in codes for iri in (code.iri_3_1, *code.also_in_3_1) if iri)
