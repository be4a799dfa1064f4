"""Looks up parameters by any of their names, and parses their values."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from rinf_contracts.catalogue.composites import figure
from rinf_contracts.catalogue.model import CodeList, Parameter, ValueType
from rinf_contracts.catalogue.readings import (
    Reading,
    ValueChange,
    Varying,
    read_location,
    read_railway_location,
    read_value,
)
from rinf_contracts.catalogue.wording import reading_in_words, submitted_text
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.values import read_number


class Catalogue:
    def __init__(
        self,
        parameters: Iterable[Parameter],
        code_lists: Iterable[CodeList],
        *,
        added_terms: Iterable[str] = (),
    ) -> None:
        self.added_terms = frozenset(added_terms)
        """The names of the classes and properties in the ontology that the operator has added."""
        self.parameters = tuple(sorted(parameters, key=lambda item: tuple(map(int, item.number.split(".")))))
        self.code_lists = {codes.name: codes for codes in code_lists}
        self._by_number = {parameter.number: parameter for parameter in self.parameters}
        self._by_name: dict[str, list[Parameter]] = defaultdict(list)
        self._by_id: dict[Kind, dict[str, Parameter]] = {kind: {} for kind in Kind}
        for parameter in self.parameters:
            ids = {name.casefold() for name in (parameter.number, *parameter.xml_ids)}
            properties = {name.casefold() for name in (parameter.property, parameter.property_3_1) if name}
            for name in ids | properties:
                self._by_name[name].append(parameter)
            for name in ids:
                for kind in (parameter.element, *parameter.also_on):
                    self._by_id[kind].setdefault(name, parameter)
        self._by_id[Kind.SUBSET] = self._by_id[Kind.POINT_TRACK] | self._by_id[Kind.SECTION_TRACK]
        self._by_id[Kind.SIGNAL] = self._by_id[Kind.POINT_SIGNAL]
        self._lend_section_track_parameters(Kind.POINT_TRACK)
        self._lend_section_track_parameters(Kind.SIDING)
        self._by_spelling: dict[Kind, dict[str | None, Parameter | None]] = {kind: {} for kind in Kind}
        self._read_cached = lru_cache(maxsize=65536)(self._read_uncached)

    def _lend_section_track_parameters(self, kind: Kind) -> None:
        """Let a track in a point have, by number, what only a section's track has in the law. Vocabulary 3.1 does."""
        own = self._by_id[kind]
        twins = {name for each in own.values() for name in (each.property, each.property_3_1) if name}
        for each in self.parameters:
            is_lent = each.element is Kind.SECTION_TRACK and not (each.is_field or each.retired)
            if is_lent and twins.isdisjoint((each.property, each.property_3_1)):
                own.setdefault(each.number, each)

    def __getitem__(self, number: str) -> Parameter:
        return self._by_number[number]

    def find(self, name: str, kind: Kind | None = None) -> tuple[Parameter, ...]:
        """Return the parameters with this number, XML ID or vocabulary property. IDs recur across kinds of part."""
        found = self._by_name.get(name.strip().casefold(), ())
        return tuple(parameter for parameter in found if kind in (None, parameter.element))

    def of_entry(self, kind: Kind, entry: Entry) -> Parameter | None:
        return self._by_id[kind].get(entry.name.casefold())

    def of_entries(self, part: Part) -> list[Parameter | None]:
        """Return the parameter of each entry of a part, like `of_entry` but cached."""
        by_spelling = self._by_spelling[part.kind]
        try:
            return [by_spelling[entry.id or entry.tag] for entry in part.entries]
        except KeyError:
            found = [self.of_entry(part.kind, entry) for entry in part.entries]
            if len(by_spelling) < _MAX_CACHED_SPELLINGS:
                by_spelling.update(zip((entry.id or entry.tag for entry in part.entries), found, strict=True))
            return found

    def index(self, part: Part) -> dict[str, list[Entry]]:
        """Group a part's own entries by parameter number, leaving out those of unknown parameters."""
        entries: dict[str, list[Entry]] = {}
        for parameter, entry in zip(self.of_entries(part), part.entries, strict=True):
            if parameter is not None:
                entries.setdefault(parameter.number, []).append(entry)
        return entries

    def codes(self, parameter: Parameter) -> CodeList | None:
        return self.code_lists.get(parameter.code_list) if parameter.code_list else None

    def read(self, parameter: Parameter, text: str | None) -> Reading | None:
        """Parse a text into a typed value, or return None if it is unreadable. The range is not checked."""
        if not text:
            return None
        read = self._read_cached if len(text) <= _MAX_CACHED_LENGTH else self._read_uncached
        return read(parameter, text)

    def read_entry(self, parameter: Parameter, entry: Entry) -> Reading | Varying | None:
        """Parse an entry, with its attributes and location points. Return None unless the entry applies."""
        if entry.applies != "Y":
            return None
        if parameter.type is ValueType.POSITION:
            return read_location(entry)
        if parameter.type is ValueType.RAILWAY_LOCATION:
            return read_railway_location(entry)
        reading = self.read(parameter, entry.given)
        if not entry.children:
            return reading
        changes = tuple(
            ValueChange(
                read_number(point.attribute("Kilometer")),
                self.read(parameter, point.given),
                read_location(point),
            )
            for point in entry.children
            if point.tag == "LocationPoint"
        )
        return Varying(reading, changes) if changes else reading

    def in_words(self, parameter: Parameter, entry: Entry) -> str:
        """Format an entry as '100 km/h', 'DC 3kV' or 'not applicable'. An unreadable value is shown as submitted."""
        if entry.applies in _APPLICABILITY_LABELS:
            return _APPLICABILITY_LABELS[entry.applies]
        submitted = (entry.value or entry.text or "").strip() or ", ".join(map(" ".join, entry.attributes))

        def format_or(reading: Reading | None, otherwise: str) -> str:
            return otherwise if reading is None else reading_in_words(parameter, reading)

        reading = self.read_entry(parameter, entry)
        if not isinstance(reading, Varying):
            return format_or(reading, submitted or "no value")
        changes = (
            f"from km {'?' if change.kilometre is None else figure(change.kilometre)}: {format_or(change.value, '?')}"
            for change in reading.changes
        )
        return "; ".join(filter(None, [format_or(reading.value, submitted), *changes]))

    def to_submitted(self, parameter: Parameter, value: str | float | bool) -> str | None:
        """Convert a code, label, yes/no or number to its RINF XML text, or return None if it is unreadable.

        A code wins over a label that is spelt the same. Ranges and patterns are left to the validation rules.
        """
        return submitted_text(parameter, value, self.codes(parameter))

    def _read_uncached(self, parameter: Parameter, text: str) -> Reading | None:
        return read_value(parameter, text, self.codes(parameter))


_MAX_CACHED_SPELLINGS = 5000
_MAX_CACHED_LENGTH = 500
_APPLICABILITY_LABELS = {"N": "not applicable", "NYA": "not yet available"}
