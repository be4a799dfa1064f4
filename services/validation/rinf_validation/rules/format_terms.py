"""Puts findings into the terms of the format that was sent. The rules word them in those of RINF XML."""

import re
from collections.abc import Iterable
from functools import cache

from msgspec.structs import replace

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.findings import FindingGroup
from rinf_contracts.json_format.shapes import SLOTS
from rinf_contracts.network import LAYOUTS
from rinf_validation.formats.source import Format

_PHRASES: dict[str, tuple[str, str]] = {
    "set IsApplicable to N or NYA": (
        "list it in not_applicable or not_yet_available",
        "name its property with era:notApplicable or era:notYetAvailable",
    ),
    "beside IsApplicable N or NYA": ("beside the applicability N or NYA", "that is also said not to apply"),
    "set IsApplicable to Y": (
        "leave out the applicability",
        "remove era:notApplicable or era:notYetAvailable",
    ),
    "IsApplicable": ("applicability", "applicability"),
    '<MemberStateCode Code="BE"/>': (
        '"country": "BE"',
        "era:inCountry <http://publications.europa.eu/resource/authority/country/BEL> on each element",
    ),
    "one country by two capitals": ("one country by two capitals", "one country"),
    "ValidityDateStart": ("valid_from", "start of validity"),
    "ValidityDateEnd": ("valid_until", "end of validity"),
    "Write Y or N": ("Write true or false", "Write true or false"),
    "Latitude (±90) and Longitude (±180) in decimal degrees, and Kilometer as a number": (
        "latitude (±90) and longitude (±180) in decimal degrees, and km as a number",
        "a POINT with longitude (±180) and latitude (±90) in decimal degrees, and era:kilometer as a number",
    ),
    "a number in Kilometer and the line in NationalIdentNum": (
        "a number in km and the line in line",
        "a kilometric post with a number in era:kilometer and its line in era:hasLRS",
    ),
    "a Set of its own": ("a set of its own", "a node of its own"),
    "a Set that": ("a set that", "a system's node that"),
    "the Set of their system": ("the set of their system", "to the node of their system"),
    "The Set is": ("The set is", "The node is called"),
    "in an entry of its own": ("as an item of a list", "in a triple of its own"),
}
"""For each phrase in the terms of XML: that in the terms of JSON, and that in the terms of RDF."""
_RDF_PATHS = {
    "OPGeographicLocation": "era:netReference with a geo:hasGeometry",
    "OPRailwayLocation": "era:netReference with an era:hasLrsCoordinate",
    "OPTafTapCode": "era:primaryLocation",
    "SOLTunnelStart": "era:lineReferenceTunnelStart",
    "SOLTunnelEnd": "era:lineReferenceTunnelEnd",
    "SOLLineIdentification": "era:nationalLine",
}
"""The fields that vocabulary 3.1 does not give with the property that the catalogue names."""
_RAILML_TERMS = {
    '<MemberStateCode Code="BE"/>': '<designator register="RINF" entry="BE12345"/> on each operational point',
    "<OPGeographicLocation>": "a <geometricCoordinate> to its <spotLocation>",
    "<OPRailwayLocation>": "a <linearCoordinate> to its <spotLocation>",
    "<OPTafTapCode>": 'a <designator register="PrimaryLocationCode">',
    "<OPType>": "an <opOperation> with an operationalType",
    "ValidityDateStart": "start of <isValid>",
    "ValidityDateEnd": "end of <isValid>",
}


def reword(groups: Iterable[FindingGroup], format: Format) -> None:
    """Reword the groups in place. Of a detail only the register's own phrases change, since it may quote the file."""
    for group in groups if format != "xml" else ():
        group.message = in_terms_of(format, group.message)
        for index, occurrence in enumerate(group.occurrences):
            if occurrence.detail and occurrence.detail.startswith(("If there is no value", "The Set is")):
                group.occurrences[index] = replace(occurrence, detail=in_terms_of(format, occurrence.detail))


def in_terms_of(format: Format, text: str) -> str:
    terms, pattern = _glossary(format)
    return pattern.sub(lambda match: terms[match[0]], text)


@cache
def _glossary(format: Format) -> tuple[dict[str, str], re.Pattern[str]]:
    terms = {phrase: rdf if format == "rdf" else json for phrase, (json, rdf) in _PHRASES.items()}
    terms |= {f"<{layout.tag}>": f"the {layout.noun}" for layout in LAYOUTS.values()}
    for parameter in load_catalogue().parameters:
        if parameter.is_field and parameter.xml_ids:
            tag, name = parameter.xml_ids[0], _field_name(format, parameter)
            terms |= {f"<{tag}>": name, f"a {tag}": name}
    terms |= _RAILML_TERMS if format == "railml" else {}
    alternatives = map(re.escape, sorted(terms, key=len, reverse=True))
    return terms, re.compile(rf"(?<!\w)(?:{'|'.join(alternatives)})(?!\w)")


def _field_name(format: Format, parameter: Parameter) -> str:
    tag = parameter.xml_ids[0]
    if format == "rdf":
        name = (
            "infrastructureManager"
            if tag.endswith("IMCode")
            else parameter.property_3_1 or parameter.property
        )
        return _RDF_PATHS.get(tag) or f"era:{name}"
    slot = SLOTS[parameter.element].get(tag)
    return f'"{slot.key}"' if slot and format == "json" else f"the {parameter.name.lower()}"
