"""What the export of one element takes from the elements before it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.topology import fields
from rinf_contracts.topology.references import LineCoordinate, Place, read_reference
from rinf_contracts.values import read_number, validity
from rinf_rdf.iris import Context
from rinf_rdf.values.topology import element_term
from rinf_topology.elements import text_of

_Location = tuple[str | None, float | None]
"""A line and a kilometre."""


class Survey:
    """The dataset's own positioning systems, posts and centres. With them, fewer have to be derived."""

    def __init__(self) -> None:
        self.systems: dict[str, list[str]] = {}
        """The terms of the positioning systems, by line."""
        self.has_centres = False
        self._lines: dict[str, str] = {}
        self._posts: dict[str, tuple[str | None, float | None]] = {}

    def add(self, periods: Sequence[Part], context: Context) -> None:
        kind = periods[0].kind
        self.has_centres |= kind is Kind.RADIO_BLOCK_CENTRE
        if kind not in (Kind.POSITIONING_SYSTEM, Kind.KILOMETRE_POST):
            return
        part = min(periods, key=lambda each: validity(each).first)
        id = text_of(part, fields.ID) or ""
        if kind is Kind.KILOMETRE_POST:
            self._posts[id] = text_of(part, fields.SYSTEM), read_number(text_of(part, fields.KILOMETRE))
        elif line := text_of(part, fields.LINE) or text_of(part, fields.NAME):
            self._lines[id] = line
            self.systems.setdefault(line, []).append(element_term(kind, id, context))

    def railway_locations_in(self, reference: Entry, locations: Mapping[int, Entry]) -> list[int]:
        """Return the keys of the railway locations that a reference gives, provided that it gives no other."""
        place = read_reference(reference) if locations and self._posts else None
        given = set(map(self._location, place.line_coordinates)) if isinstance(place, Place) else set()
        stated = {
            key: (
                (entry.attribute("NationalIdentNum") or "").strip(),
                read_number(entry.attribute("Kilometer")),
            )
            for key, entry in locations.items()
        }
        return [key for key, each in stated.items() if each in given] if given <= set(stated.values()) else []

    def _location(self, coordinate: LineCoordinate) -> _Location:
        system, kilometre = self._posts.get((coordinate.post or "").strip(), (None, None))
        if kilometre is None:
            return None, None
        along = Decimal(repr(kilometre)) + Decimal(repr(coordinate.offset_m or 0.0)).scaleb(-3)
        return self._lines.get(system or (coordinate.system or "").strip()), float(along)
