"""Subsets of common characteristics, and how their entries are copied into the tracks that share them."""

from collections.abc import Iterable

import msgspec
from msgspec.structs import replace

from rinf_contracts import limits
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.json_format.faults import TooLarge
from rinf_contracts.network import LAYOUTS, Entry, Kind, Part

_TRACK_KINDS = (Kind.SECTION_TRACK, Kind.POINT_TRACK)


class Subsets:
    """The subsets among the parts of a dataset's header. Of two subsets with one ID, the first is used."""

    def __init__(self, parts: Iterable[Part] = ()) -> None:
        self._copies: dict[tuple[Kind, str], list[tuple[str, Entry]]] = {}
        self._sizes: dict[str, int] = {}
        for part in parts:
            if part.kind is Kind.SUBSET and (name := part.identity()[0].strip()) not in self._sizes:
                for kind in _TRACK_KINDS:
                    self._copies[kind, name] = _copy_entries(part, name, kind)
                self._sizes[name] = max(
                    len(msgspec.json.encode(self._copies[kind, name])) for kind in _TRACK_KINDS
                )

    def inherited(self, kind: Kind, names: Iterable[str], own: Iterable[Entry]) -> list[Entry]:
        """Return the entries that a track inherits. Its own parameters win, then the subset that is named first."""
        stated = {_parameter_key(kind, entry) for entry in own}
        entries: list[Entry] = []
        for name in names:
            copies = [copy for copy in self._copies.get((kind, name.strip()), ()) if copy[0] not in stated]
            stated.update(key for key, _ in copies)
            entries += (entry for _, entry in copies)
        return entries

    def size(self, names: Iterable[str]) -> int:
        """Return the most bytes that these subsets can add to an element. Raise `TooLarge` above the limit."""
        size = sum(self._sizes.get(name.strip(), 0) for name in names)
        if size > limits.ELEMENT_BYTES:
            raise TooLarge(
                "With its subsets written out, the element is larger than the limit of "
                f"{limits.in_words(limits.ELEMENT_BYTES)}. Make the subsets smaller."
            )
        return size


def _copy_entries(subset: Part, name: str, kind: Kind) -> list[tuple[str, Entry]]:
    """Copy a subset's entries for one kind of track, omitting parameters that only the other kind has."""
    own = (
        _spelt_for(kind, entry) for entry in subset.entries if entry.tag not in LAYOUTS[Kind.SUBSET].identity
    )
    return [(_parameter_key(kind, entry), replace(entry, subset=name)) for entry in own if entry]


def _spelt_for(kind: Kind, entry: Entry) -> Entry | None:
    """Return the entry as this kind of track names it. A point's track has a section track's parameters by number."""
    catalogue = load_catalogue()
    parameter = catalogue.of_entry(Kind.SUBSET, entry)
    if parameter is None or catalogue.of_entry(kind, entry):
        return entry
    if kind is not Kind.POINT_TRACK or entry.tag is not None:
        return None
    twins = catalogue.find(parameter.property, kind) if parameter.property else ()
    found = catalogue.of_entry(kind, Entry(parameter.number)) or (twins[0] if len(twins) == 1 else None)
    return replace(entry, id=found.number) if found and not found.is_field else None


def _parameter_key(kind: Kind, entry: Entry) -> str:
    parameter = load_catalogue().of_entry(kind, entry)
    return parameter.number if parameter else entry.name
