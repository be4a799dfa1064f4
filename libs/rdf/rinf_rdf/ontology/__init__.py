"""What ERA's ontology defines beyond the parameters. Such a triple is a further property, and not unplaced."""

import tomllib
from functools import cache
from importlib.resources import files

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind
from rinf_rdf.classes import CLASSES, VALID_FROM, VALID_UNTIL
from rinf_rdf.terms import ERA, GEO, RDF, RDFS, TYPE, WGS, Statement, era

_IMPORTED = tuple(
    f"<{namespace}"
    for namespace in (
        RDF,
        RDFS,
        GEO,
        WGS,
        "http://www.opengis.net/ont/sf#",
        "http://www.w3.org/2002/07/owl#",
        "http://www.w3.org/2004/02/skos/core#",
        "http://www.w3.org/2006/time#",
        "http://www.w3.org/ns/org#",
        "http://www.w3.org/ns/prov#",
        "http://purl.org/dc/terms/",
        "http://xmlns.com/foaf/0.1/",
    )
)
"""The vocabularies that the ontology builds on."""
_GENERAL = ("Anything", "Feature", "InfrastructureElement", "BasicElement", "AggregatedElement")
_TRACKS = (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SIDING)
_ALWAYS_PLACED = (VALID_FROM, VALID_UNTIL, era("validity"), era("netReference"), era("belongsTo"))
"""What every part has a place for, so that one that is left over was unreadable."""
_NEW_IN_3_3 = """
    existenceOfIndustrialRisk etcsBaselineIncompleteCompatibility legacyRadioSystemComment
    protectionLegacySystemComment exemptSpecialVehiclesFromATO exemptSpecialVehiclesFromETCS
    exemptSpecialVehiclesFromRMR inNUTS3 partOfTENT tracksideHabd connectedTo ERTMSErrorChangeRequest
    changeRequestPreventsService
"""


@cache
def _properties_by_class() -> dict[str, frozenset[str]]:
    listed = tomllib.loads((files(__package__) / "terms.toml").read_text("utf-8"))
    return {era(name): frozenset(map(era, properties)) for name, properties in listed.items()}


@cache
def _parameters() -> frozenset[str]:
    names = (name for each in load_catalogue().parameters for name in (each.property, each.property_3_1))
    return frozenset(era(name) for name in names if name)


@cache
def _terms() -> frozenset[str]:
    later = map(era, (*_NEW_IN_3_3.split(), *load_catalogue().added_terms))
    return _parameters().union(later, _properties_by_class(), *_properties_by_class().values())


def is_defined(statement: Statement) -> bool:
    """Return whether the ontology has the predicate or, for a type, the class."""
    term = statement[1] if statement[0] == TYPE else statement[0]
    return term in _terms() if term.startswith(f"<{ERA}") else term.startswith(_IMPORTED)


def is_defined_for(kind: Kind, statement: Statement) -> bool:
    """Return whether a part may have the statement. A parameter is defined only for the classes that have it."""
    predicate = statement[0]
    if kind is Kind.OTHER_ELEMENT or predicate not in _parameters():
        return is_defined(statement) and predicate not in _ALWAYS_PLACED
    classes = [CLASSES[kind].term, *map(era, _GENERAL)]
    classes += [era("Track"), era("RunningTrack")] if kind in _TRACKS else []
    classes += [era("CommonCharacteristicsSubset")] if kind is Kind.SUBSET else []
    return any(predicate in _properties_by_class().get(each, ()) for each in classes)
