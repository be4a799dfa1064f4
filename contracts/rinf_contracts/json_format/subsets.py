"""Subsets of common characteristics, and how their entries are copied into the tracks that share them."""

from collections.abc import Iterable

import msgspec
from msgspec.structs import replace

from rinf_contracts import limits
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.json_format.faults import TooLarge
from rinf_contracts.network import LAYOUTS, Entry, Kind, Part

_TRACKS = (Kind.SECTION_TRACK, Kind.POINT_TRACK)


class Subsets:
    """Made of the parts of a dataset's header. Of two subsets with one ID, the first counts."""

    def __init__(self, parts: Iterable[Part] = ()) -> None:
        self._copies: dict[tuple[Kind, str], list[tuple[str, Entry]]] = {}
        self._sizes: dict[str, int] = {}
        for part in parts:
            if part.kind is Kind.SUBSET and (name := part.identity()[0].strip()) not in self._sizes:
                for kind in _TRACKS:
                    self._copies[kind, name] = _copies(part, name, kind)
                self._sizes[name] = max(
                    len(msgspec.json.encode(self._copies[kind, name])) for kind in _TRACKS
                )

    def inherited(self, kind: Kind, names: Iterable[str], own: Iterable[Entry]) -> list[Entry]:
        """What a track has from these subsets. Its own parameters win, then the subset that is named first."""
        stated = {_subject(kind, entry) for entry in own}
        entries: list[Entry] = []
        for name in names:
            copies = [copy for copy in self._copies.get((kind, name.strip()), ()) if copy[0] not in stated]
            stated.update(subject for subject, _ in copies)
            entries += (entry for _, entry in copies)
        return entries

    def size(self, names: Iterable[str]) -> int:
        """The most bytes that these memberships add to an element. Raises `TooLarge` past its limit."""
        size = sum(self._sizes.get(name.strip(), 0) for name in names)
        if size > limits.ELEMENT_BYTES:
            raise TooLarge(
                "With its subsets written out, the element is larger than the limit of "
                f"{limits.in_words(limits.ELEMENT_BYTES)}. Make the subsets smaller."
            )
        return size


def _copies(subset: Part, name: str, kind: Kind) -> list[tuple[str, Entry]]:
    """Leaves out the parameters that only the other kind of track has."""
    catalogue = load_catalogue()
    return [
        (_subject(kind, entry), replace(entry, subset=name))
        for entry in subset.entries
        if entry.tag not in LAYOUTS[Kind.SUBSET].identity
        and (catalogue.of_entry(kind, entry) or not catalogue.of_entry(Kind.SUBSET, entry))
    ]


def _subject(kind: Kind, entry: Entry) -> str:
    parameter = load_catalogue().of_entry(kind, entry)
    return parameter.number if parameter else entry.name
