"""The code lists as SKOS concept schemes, under ERA's IRIs."""

import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from rinf_contracts.catalogue import Code, CodeList, load_catalogue
from rinf_contracts.topology.fields import NAVIGABILITIES, SPECIAL_AREA_TYPES
from rinf_rdf.terms import ERA, LABEL, TYPE, Triple, literal
from rinf_rdf.values.concepts import all_concepts
from rinf_sparql.triples.names import Vocabulary, prefixed

_CONCEPTS = f"{ERA}concepts/"
_OWN_SCHEMES = "urn:rinf:code-list:"
_TRACK_LEVEL_LISTS = {
    "navigabilities/rinf": dict(zip(NAVIGABILITIES, NAVIGABILITIES, strict=True)),
    "special-area-types": SPECIAL_AREA_TYPES,
    "organisation-roles": {"IM": "Infrastructure manager"},
}
"""The labels of concepts that no parameter of the catalogue has, by the folder of their IRIs."""


def concept_of(list_name: str, code: Code, vocabulary: Vocabulary) -> str | None:
    """Return the concept that the export in a vocabulary writes for a code."""
    concepts = all_concepts()[list_name]
    return concepts.term(code.code) if vocabulary == "3.0" else concepts.term_3_1(code)


def scheme_of(list_name: str) -> str:
    """Return a list's scheme. One that is only a part of a scheme of ERA's, or is unknown to ERA, has ours."""
    return _era_schemes().get(list_name, f"<{_OWN_SCHEMES}{list_name}>")


def former_schemes() -> dict[str, str]:
    """Map the register's own names for the schemes, which queries may use, to ERA's."""
    return {f"<{_OWN_SCHEMES}{name}>": scheme for name, scheme in _era_schemes().items()}


def scheme_triples(vocabulary: Vocabulary) -> Iterator[Triple]:
    lists = load_catalogue().code_lists.values()
    for name in dict.fromkeys((*_era_schemes(), *(codes.name for codes in lists))):
        label = f"{literal(name.replace('-', ' '))}@en"
        yield scheme_of(name), TYPE, prefixed("skos", "ConceptScheme")
        yield from (
            (scheme_of(name), predicate, label) for predicate in (LABEL, prefixed("skos", "prefLabel"))
        )
    members = [member for codes in lists for member in _members(codes, vocabulary)]
    members += [
        (f"<{_CONCEPTS}{folder}/{code}>", scheme_of(folder.partition("/")[0]), Code(code, label))
        for folder, labels in _TRACK_LEVEL_LISTS.items()
        for code, label in labels.items()
    ]
    preferred: dict[str, str] = {}
    # Where codes share a concept, its label is that of a code in force, from the list that the concept is named after.
    for concept, scheme, code in sorted(members, key=lambda each: (each[2].retired, not _is_home(*each[:2]))):
        label = "prefLabel" if preferred.setdefault(concept, code.label) == code.label else "altLabel"
        yield concept, TYPE, prefixed("skos", "Concept")
        yield concept, prefixed("skos", label), f"{literal(code.label)}@en"
        yield concept, prefixed("skos", "notation"), literal(code.code)
        yield concept, prefixed("skos", "inScheme"), scheme
        yield concept, prefixed("skos", "topConceptOf"), scheme


def _members(codes: CodeList, vocabulary: Vocabulary) -> Iterator[tuple[str, str, Code]]:
    for code in codes.codes:
        if concept := concept_of(codes.name, code, vocabulary):
            yield concept, scheme_of(codes.name), code


def _is_home(concept: str, scheme: str) -> bool:
    return concept.startswith(scheme.rpartition("/")[0] or scheme)


@cache
def _era_schemes() -> dict[str, str]:
    paths = tomllib.loads((files(__package__) / "concept_schemes.toml").read_text("utf-8"))
    return {name: f"<{_CONCEPTS}{path if '/' in path else f'{name}/{path}'}>" for name, path in paths.items()}
