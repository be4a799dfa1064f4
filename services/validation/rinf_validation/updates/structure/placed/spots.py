"""Values that say where something stands on a track, such as a phase separation or a hot axle box detector."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.composites import Separation
from rinf_contracts.network import Entry
from rinf_contracts.values import read_number
from rinf_validation.updates.structure.placed.cut import BOTH, Cut, Halves

Entries = Mapping[str, list[Entry]]
"""A part's entries, by their parameter's number."""


class Installation(NamedTuple):
    """The parameters that describe one kind of thing on a track."""

    location: str
    exists: str | None = None
    details: tuple[str, ...] = ()

    @property
    def numbers(self) -> tuple[str, ...]:
        return *filter(None, [self.exists]), self.location, *self.details

    def kilometre(self, entry: Entry) -> float | None:
        catalogue = load_catalogue()
        reading = catalogue.read(catalogue.find(self.location)[0], entry.given)
        return reading.kilometre if isinstance(reading, Separation) else read_number(entry.given)

    def is_placed(self, entries: Entries) -> bool:
        """Return whether the track has some, and each with a kilometre."""
        given = [entry for entry in entries.get(self.location, ()) if entry.given]
        return bool(given) and all(self.kilometre(entry) is not None for entry in given)

    def is_absent(self, entries: Entries) -> bool:
        """Return whether the track says that it has none."""
        said = entries.get(self.exists or self.location, [])
        has_places = any(entry.given for entry in entries.get(self.location, ()))
        return bool(said) and not has_places and all(it.applies == "N" or it.given == "N" for it in said)


INSTALLATIONS = (
    Installation("1.1.1.1.2.4.3"),
    Installation("1.1.1.1.3.1.2"),
    Installation("1.1.1.1.7.8", "1.1.1.1.7.4", ("1.1.1.1.7.5", "1.1.1.1.7.6", "1.1.1.1.7.7", "1.1.1.1.7.9")),
    Installation("1.1.1.2.4.1.2", "1.1.1.2.4.1.1"),
    Installation("1.1.1.2.4.2.2", "1.1.1.2.4.2.1"),
)


def split_spots(kind: Installation, entries: Entries, cut: Cut) -> tuple[list[Entries], list[Entry]]:
    """Return the entries of each half that differ from the track's, and those whose place is not known."""
    places = {each: cut.halves(kind.kilometre(each)) for each in entries.get(kind.location, ()) if each.given}
    halves = [_half(kind, entries, places, half) if places else {} for half in sorted(BOTH)]
    return halves, [entry for entry, found in places.items() if found is None]


def _half(kind: Installation, entries: Entries, places: Mapping[Entry, Halves | None], half: int) -> Entries:
    kept = [entry for entry, found in places.items() if half in (found or BOTH)]
    if not kept:
        return {
            number: [_none_of(entries[number][0], is_flag=number == kind.exists)]
            for number in kind.numbers
            if number in entries
        }
    gone = {entry.group for entry in places} - {entry.group for entry in kept} - {None}
    details = {
        number: [it for it in entries.get(number, ()) if it.group not in gone] for number in kind.details
    }
    return {kind.location: kept, **{number: some for number, some in details.items() if some}}


def _none_of(entry: Entry, *, is_flag: bool) -> Entry:
    if is_flag:
        return replace(entry, applicability="Y", value="N", text=None, label=entry.label and "N", subset=None)
    return replace(entry, applicability="N", value=None, text=None, label=None, subset=None)


def join_spots(kind: Installation, first: Entries, second: Entries) -> Entries:
    """Return the entries of both tracks together, or nothing if either does not say where its own stand."""
    placed = [each for each in (first, second) if kind.is_placed(each)]
    if not placed or not all(each in placed or kind.is_absent(each) for each in (first, second)):
        return {}
    catalogue = load_catalogue()
    numbers = [it for it in kind.numbers if len(placed) == 1 or catalogue.find(it)[0].repeats]
    return {number: _together([each.get(number, []) for each in placed]) for number in numbers}


def _together(lists: Sequence[list[Entry]]) -> list[Entry]:
    entries = list(dict.fromkeys(entry for each in lists for entry in each))
    return [entry for entry in entries if entry.given] or entries
