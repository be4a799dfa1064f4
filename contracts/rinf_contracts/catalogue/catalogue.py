"""Finds parameters by any of their names, and reads their values."""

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
    def __init__(self, parameters: Iterable[Parameter], code_lists: Iterable[CodeList]) -> None:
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
        self._spelt: dict[Kind, dict[str | None, Parameter | None]] = {kind: {} for kind in Kind}
        self._read = lru_cache(maxsize=65536)(self._read_afresh)

    def __getitem__(self, number: str) -> Parameter:
        return self._by_number[number]

    def find(self, name: str, kind: Kind | None = None) -> tuple[Parameter, ...]:
        """The parameters with this number, XML ID or vocabulary property. IDs recur across kinds of part."""
        found = self._by_name.get(name.strip().casefold(), ())
        return tuple(parameter for parameter in found if kind in (None, parameter.element))

    def of_entry(self, kind: Kind, entry: Entry) -> Parameter | None:
        return self._by_id[kind].get(entry.name.casefold())

    def of_entries(self, part: Part) -> list[Parameter | None]:
        """`of_entry` for each entry of a part, and quicker."""
        spelt = self._spelt[part.kind]
        try:
            return [spelt[entry.id or entry.tag] for entry in part.entries]
        except KeyError:
            found = [self.of_entry(part.kind, entry) for entry in part.entries]
            if len(spelt) < _MOST_SPELLINGS:
                spelt.update(zip((entry.id or entry.tag for entry in part.entries), found, strict=True))
            return found

    def index(self, part: Part) -> dict[str, list[Entry]]:
        """A part's own entries by parameter number. Those of no known parameter are left out."""
        entries: dict[str, list[Entry]] = {}
        for parameter, entry in zip(self.of_entries(part), part.entries, strict=True):
            if parameter is not None:
                entries.setdefault(parameter.number, []).append(entry)
        return entries

    def codes(self, parameter: Parameter) -> CodeList | None:
        return self.code_lists.get(parameter.code_list) if parameter.code_list else None

    def read(self, parameter: Parameter, text: str | None) -> Reading | None:
        """The typed reading, or None if the text has none. A value out of range still reads."""
        if not text:
            return None
        return (self._read if len(text) <= _LONGEST_REMEMBERED else self._read_afresh)(parameter, text)

    def read_entry(self, parameter: Parameter, entry: Entry) -> Reading | Varying | None:
        """As `read`, with what attributes and location points hold. None unless the entry applies."""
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
        """Such as '100 km/h', 'DC 3kV' or 'not applicable'; the submitted text where it has no reading."""
        if entry.applies in _WITHOUT_VALUE:
            return _WITHOUT_VALUE[entry.applies]
        submitted = (entry.value or entry.text or "").strip() or ", ".join(map(" ".join, entry.attributes))

        def worded(reading: Reading | None, otherwise: str) -> str:
            return otherwise if reading is None else reading_in_words(parameter, reading)

        reading = self.read_entry(parameter, entry)
        if not isinstance(reading, Varying):
            return worded(reading, submitted or "no value")
        changes = (
            f"from km {'?' if change.kilometre is None else figure(change.kilometre)}: {worded(change.value, '?')}"
            for change in reading.changes
        )
        return "; ".join(filter(None, [worded(reading.value, submitted), *changes]))

    def to_submitted(self, parameter: Parameter, value: str | float | bool) -> str | None:
        """What RINF XML writes for a typed code, label, answer or number. None if it has no reading.

        A code wins over a label that is spelt the same. Ranges and patterns are left to the rules.
        """
        return submitted_text(parameter, value, self.codes(parameter))

    def _read_afresh(self, parameter: Parameter, text: str) -> Reading | None:
        return read_value(parameter, text, self.codes(parameter))


_MOST_SPELLINGS = 5000
_LONGEST_REMEMBERED = 500
_WITHOUT_VALUE = {"N": "not applicable", "NYA": "not yet available"}
