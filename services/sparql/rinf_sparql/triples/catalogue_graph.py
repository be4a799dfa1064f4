"""The parameters, their code lists and the countries as triples, so that a query can put names to IRIs."""

import tomllib
from collections.abc import Iterator
from importlib.resources import files

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_rdf.countries import country_term
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import LABEL, TYPE, Triple, era, literal
from rinf_rdf.to_3_1.terms import newer_name
from rinf_sparql.triples.concept_schemes import scheme_of, scheme_triples
from rinf_sparql.triples.mixed_vocabulary import newer_properties
from rinf_sparql.triples.names import Vocabulary, prefixed

_LINKS = (era("hasPart"), era("netReference"))
"""What 3.1 has in place of some parameters, and uses for much else."""


def catalogue_lines(vocabulary: Vocabulary) -> set[str]:
    triples = [*_countries(), *scheme_triples(vocabulary)]
    for parameter in load_catalogue().parameters:
        triples += _parameter(parameter, vocabulary)
    return {f"{' '.join(triple)} .\n" for triple in triples}


def _parameter(parameter: Parameter, vocabulary: Vocabulary) -> Iterator[Triple]:
    """Describe both the property that the ontology indexes and the one that a part has, since they may differ."""
    prop = properties_of(parameter.element).by_name.get(parameter.number)
    subjects = [era(parameter.property)] if parameter.property else []
    subjects += [prop.predicate] if prop else []
    if vocabulary == "3.1":
        subjects = [
            name for each in subjects if (name := newer_name(parameter.element, each)) and name not in _LINKS
        ]
        subjects += [era(parameter.property_3_1)] if parameter.property_3_1 else []
    else:
        subjects += [newer_properties()[each] for each in subjects if each in newer_properties()]
        if prop and era("length") in prop.codec.extra_predicates:
            yield era("length"), era("rinfIndex"), literal(parameter.number)
    for subject in subjects:
        yield subject, TYPE, prefixed("rdf", "Property")
        yield subject, era("rinfIndex"), literal(parameter.number)
        for language, name in ({"en": parameter.name} | parameter.names).items():
            yield subject, LABEL, f"{literal(name)}@{language}"
        for name in parameter.xml_ids[:1]:
            yield subject, era("XMLName"), literal(name)
        if parameter.code_list:
            yield subject, era("inSkosConceptScheme"), scheme_of(parameter.code_list)


def _countries() -> Iterator[Triple]:
    for code, name in tomllib.loads((files(__package__) / "countries.toml").read_text("utf-8")).items():
        if country := country_term(code):
            yield country, TYPE, prefixed("skos", "Concept")
            yield country, prefixed("skos", "prefLabel"), f"{literal(name)}@en"
            yield country, prefixed("dc", "identifier"), literal(country[-4:-1])
