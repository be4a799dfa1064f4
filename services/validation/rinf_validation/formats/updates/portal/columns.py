"""Recognises the headings of a sheet that has a column for each parameter."""

import re
from collections import defaultdict
from typing import NamedTuple

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.network import LAYOUTS, Kind
from rinf_spreadsheets import Cell, Columns, name_key
from rinf_validation.formats.updates.sheet_columns import COLUMNS
from rinf_validation.formats.updates.source import PART_FIELDS

_PLACES = ("point", "line", "start", "end", *PART_FIELDS, "effective_from", "effective_until")
_PORTAL_PLACES = {
    "start": ("Start Unique OP ID",),
    "end": ("End Unique OP ID",),
    "track_iri": ("Track URI", "Track IRI"),
    "validity_start": ("Validity start date",),
    "validity_end": ("Validity end date",),
    "effective_from": ("valid from",),
    "effective_until": ("valid until", "valid to"),
}
_LABELS = (
    *("Operational Point", "Section Of Line", "Operational Point URI", "Section Of Line URI"),
    *("Name of start Operational Point", "Name of end Operational Point", "Country", "In country"),
)
"""Columns that only help a person to read the row."""
_VOCABULARY_LABELS = {
    "Infrastructure Manager's Code": "1.1.0.0.0.1 1.2.1.0.0.1 1.2.2.0.0.1",
    "Organisation code": "1.1.0.0.0.1 1.2.1.0.0.1 1.2.2.0.0.1",
    "IM's code": "1.1.0.0.0.1",
    "Length": "1.1.0.0.0.5 1.1.1.1.8.7 1.2.1.0.5.5 1.2.1.0.6.4 1.2.2.0.2.1 1.2.2.0.5.5",
    "OP TAF TAP primary code": "1.2.0.0.0.3",
    "Primary location code": "1.2.0.0.0.3",
    "TEN classification": "1.1.1.1.2.1 1.2.1.0.2.1 1.2.1.0.6.3 1.2.2.0.0.3",
    "Trans-European Network (TEN) classification (of track, of platform, of siding)": (
        "1.1.1.1.2.1 1.2.1.0.2.1 1.2.1.0.6.3 1.2.2.0.0.3"
    ),
    "Track load capability": "1.1.1.1.2.4",
    "Start of tunnel location": "1.1.1.1.8.3",
    "End of tunnel location": "1.1.1.1.8.4",
}
"""What the portal and ERA's vocabulary call a parameter, where that is not its name in the law."""
COMPONENTS = {
    "1.1.1.1.2.4": ("Load capability line category", "Load capability speed"),
    "1.1.1.2.3.3": ("Number of pantographs", "Raised pantographs distance", "Raised pantographs speed"),
    "1.2.0.0.0.5": ("Latitude", "Longitude"),
    "1.2.2.0.3.3": ("Minimum radius of vertical curve crest", "Minimum radius of vertical curve hollow"),
}
"""The values that the portal spreads over several columns, in the order in which they are written together."""
_NUMBER_FIRST = re.compile(r"\s*(1(?:\.[0-9]+){3,})(?![0-9.])")
_REMARK = re.compile(r"\([^()]*\)\s*$|\[[^\[\]]*\]\s*$")
_MAX_HEADING_LENGTH = 300


class Meaning(NamedTuple):
    parameters: tuple[Parameter, ...]
    """One name may stand for a parameter of several kinds of part."""
    component: int | None = None


class PortalColumns(Columns):
    """Knows the columns that name an element by their usual names, and a parameter's column by its own heading."""

    def __init__(self) -> None:
        super().__init__(_PORTAL_PLACES, ignored=_LABELS)
        catalogue = load_catalogue()
        by_name: dict[str, list[Parameter]] = defaultdict(list)
        for label, numbers in _VOCABULARY_LABELS.items():
            by_name[name_key(label)] += [catalogue[number] for number in numbers.split()]
        for parameter in catalogue.parameters:
            for name in (parameter.name, *parameter.names.values()):
                by_name[name_key(name)].append(parameter)
        self._by_name = {key: Meaning(tuple(found)) for key, found in by_name.items()}
        for number, labels in COMPONENTS.items():
            for component, label in enumerate(labels):
                self._by_name[name_key(label)] = Meaning((catalogue[number],), component)

    def named(self, heading: Cell) -> str | None:
        text = str(heading)[:_MAX_HEADING_LENGTH].strip()
        if self.is_for_notes(text):
            return None
        if place := super().named(text):
            return place
        if (place := COLUMNS.named(text)) in _PLACES:
            return place
        meaning = self.meaning(text)
        return meaning and (_place_named_by(meaning.parameters[0]) or text)

    def meaning(self, heading: str) -> Meaning | None:
        """Look a heading up as a name, a number, an XML ID or a property. It may end in a unit, in brackets."""
        numbered = _NUMBER_FIRST.match(heading)
        for text in [numbered[1]] if numbered else [heading, _REMARK.sub("", heading)]:
            if meaning := self._by_name.get(name_key(text)):
                return meaning
            if parameters := load_catalogue().find(re.split("[:/]", text)[-1]):
                return Meaning(parameters)
        return None

    def is_parameter(self, column: str) -> bool:
        return column not in _PLACES and column not in _PORTAL_PLACES


def _place_named_by(parameter: Parameter) -> str | None:
    layout = LAYOUTS[parameter.element]
    tag = next((tag for tag in layout.identity if tag in parameter.xml_ids), None)
    if tag is None:
        return None
    if parameter.element is Kind.SECTION:
        return ("line", "start", "end")[layout.identity.index(tag)]
    return "point" if parameter.element is Kind.OPERATIONAL_POINT else layout.noun
