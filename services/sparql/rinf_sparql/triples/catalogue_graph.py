"""The parameters, their code lists and the countries as triples, so that a query can put names to IRIs."""

import tomllib
from collections.abc import Iterator
from importlib.resources import files

from rinf_contracts.catalogue import CodeList, Parameter, load_catalogue
from rinf_rdf.countries import country_term
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import LABEL, TYPE, Triple, era, literal
from rinf_sparql.triples.names import PREFIXES
from rinf_sparql.triples.vocabulary_3_1 import newer_properties


def catalogue_lines() -> Iterator[str]:
    catalogue = load_catalogue()
    triples = [*_countries()]
    for parameter in catalogue.parameters:
        triples += _parameter(parameter, catalogue.codes(parameter))
    for codes in catalogue.code_lists.values():
        triples += _concepts(codes)
    return (f"{' '.join(triple)} .\n" for triple in dict.fromkeys(triples))


def _term(prefix: str, name: str) -> str:
    return f"<{PREFIXES[prefix]}{name}>"


def _scheme(codes: CodeList) -> str:
    return f"<urn:rinf:code-list:{codes.name}>"


def _parameter(parameter: Parameter, codes: CodeList | None) -> Iterator[Triple]:
    """Describe both the property that the ontology indexes and the one that a part has, since they may differ."""
    prop = properties_of(parameter.element).by_name.get(parameter.number)
    subjects = [era(parameter.property)] if parameter.property else []
    subjects += [prop.predicate] if prop else []
    subjects += [newer_properties()[each] for each in subjects if each in newer_properties()]
    for subject in subjects:
        yield subject, TYPE, _term("rdf", "Property")
        yield subject, era("rinfIndex"), literal(parameter.number)
        for language, name in ({"en": parameter.name} | parameter.names).items():
            yield subject, LABEL, f"{literal(name)}@{language}"
        for name in parameter.xml_ids[:1]:
            yield subject, era("XMLName"), literal(name)
        if codes and any(code.iri or code.iri_3_1 for code in codes.codes):
            yield subject, era("inSkosConceptScheme"), _scheme(codes)


def _concepts(codes: CodeList) -> Iterator[Triple]:
    named = set()
    for code in sorted(codes.codes, key=lambda code: code.retired):
        if iri := code.iri or code.iri_3_1:
            concept = f"<{iri}>"
            yield _scheme(codes), TYPE, _term("skos", "ConceptScheme")
            yield concept, TYPE, _term("skos", "Concept")
            yield concept, _term("skos", "inScheme"), _scheme(codes)
            yield concept, _term("skos", "notation"), literal(code.code)
            label = _term("skos", "altLabel" if concept in named else "prefLabel")
            yield concept, label, f"{literal(code.label)}@en"
            named.add(concept)


def _countries() -> Iterator[Triple]:
    for code, name in tomllib.loads((files(__package__) / "countries.toml").read_text("utf-8")).items():
        if country := country_term(code):
            yield country, TYPE, _term("skos", "Concept")
            yield country, _term("skos", "prefLabel"), f"{literal(name)}@en"
            yield country, _term("dc", "identifier"), literal(country[-4:-1])
