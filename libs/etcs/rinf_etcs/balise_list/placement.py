"""Turns a station's name, a track's number and a kilometre into a place of the layout."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

from rinf_contracts.etcs import BaliseGroup, Direction, Layout, Track
from rinf_etcs.balise_list.columns import strip_accents
from rinf_etcs.balise_list.entries import BaliseRow
from rinf_etcs.geometry import LayoutGeometry

Place = tuple[str, float]

_ROUNDING_M = 0.5
"""A group this close to its listed place is not moved, since lists round to the metre."""
_KIND_OF_PLACE = re.compile(
    r"\b(?:zst|zast(?:avka)?|odb(?:ocka)?|vyh(?:ybna)?|(?:zeleznicni )?stanice|(?:mezistanicni |tratovy )?usek"
    r"|t\.? ?u|(?:railway )?station|(?:line )?section|to)\b"
)
_TRACK = (
    r"(?:(?:(?:line|station|main) )?track|(?:(?:tratova|stanicni|dopravni) )?kolej|[ts]\.? ?k\.?|kol\.?|k\.)"
)
_KIND_OF_TRACK = re.compile(
    rf"^{_TRACK}? ?(?:(?:c|no)\b\.?)? ?(?=\d)|^(?:track|kolej) |(?<=\d)(?:st|nd|rd|th)?\.? ?{_TRACK}$|[.,]0*$"
)
_MAX_OVERHANG_M = 250
"""How far into the next track to search: lists file groups near an entry signal under either side of it."""


class PlacementError(ValueError):
    """A row stands for no place, or for several. The message gives the cause and the fix."""


class RowLocator:
    def __init__(self, layout: Layout) -> None:
        self._geometry = LayoutGeometry(layout)
        self._names = [each.name or each.id for each in layout.stations]
        self._names += [each.name or each.id for each in layout.sections]
        self._owners = _tracks_by_owner(layout)
        self._numbered: dict[str, list[Track]] = defaultdict(list)
        for track in self._geometry.tracks.values():
            for number in {_number_key(each) for each in (track.id, track.number) if each}:
                self._numbered[number].append(track)

    def place(self, entry: BaliseRow, present: BaliseGroup | None) -> Place:
        """Return the row's place, or raise `PlacementError`. `present` is the layout's group of that identity."""
        tracks = self._tracks(entry)
        places = [(track.id, at_m) for track in tracks for at_m in self._metres(entry, track)]
        if not places and entry.owner:
            places = list(self._on_adjacent_tracks(entry, tracks))
        if present and any(t == present.track and abs(m - present.at_m) <= _ROUNDING_M for t, m in places):
            return present.track, present.at_m
        if not places:
            raise PlacementError(self._no_place_message(entry, tracks))
        if not all(self._coincide(places[0], other) for other in places[1:]):
            choices = " and ".join(f"{at_m:.10g} m of track {track!r}" for track, at_m in places[:4])
            raise PlacementError(
                f"The place stands for {choices}. Name the station or section, give the track's id as its "
                "number, or give the metres in a column 'at_m'."
            )
        return places[0]

    def _tracks(self, entry: BaliseRow) -> list[Track]:
        tracks = self._numbered.get(_number_key(entry.track), [])
        if entry.owner and (owned := self._owners.get(_name_key(entry.owner))) is not None:
            tracks = [track for track in tracks if track.id in owned]
            if not tracks:
                numbers = _join_names(self._geometry.tracks[each].number or each for each in sorted(owned))
                raise PlacementError(
                    f"{entry.owner[:60]!r} has no track {entry.track[:60]!r}. It has: {numbers}."
                )
        elif not tracks:
            raise PlacementError(
                f"No track of the layout has the number or id {entry.track[:60]!r}. Correct it."
            )
        elif entry.owner:
            # A track that the layout gives to no station or section may go by any name.
            tracks = [track for track in tracks if not track.station and not track.section]
            if not any(self._metres(entry, track) for track in tracks) and self._names:
                raise PlacementError(
                    f"The layout has no station or section {entry.owner[:60]!r}. It has: {_join_names(self._names)}."
                )
        return tracks

    def _on_adjacent_tracks(self, entry: BaliseRow, tracks: list[Track]) -> Iterator[Place]:
        for track, direction in product(tracks, Direction):
            beyond = self._geometry.beyond(track.id, direction)
            if beyond and entry.at_m is None and self._geometry.tracks[beyond.track].number == track.number:
                for at_m in self._metres(entry, self._geometry.tracks[beyond.track]):
                    if abs(at_m - beyond.at_m) <= _MAX_OVERHANG_M:
                        yield beyond.track, at_m

    def _metres(self, entry: BaliseRow, track: Track) -> list[float]:
        if entry.at_m is None:
            return [] if entry.km is None else self._geometry.places_at_km(track.id, entry.km)
        agrees = entry.km is None or any(
            abs(at_m - entry.at_m) <= 2 * _ROUNDING_M
            for at_m in self._geometry.places_at_km(track.id, entry.km)
        )
        return [entry.at_m] if agrees and 0 <= entry.at_m <= track.length_m else []

    def _coincide(self, one: Place, other: Place) -> bool:
        """Return whether the places are the two sides of a joint."""
        track, at_m = one
        ends = {Direction.BACKWARD: 0, Direction.FORWARD: self._geometry.tracks[track].length_m}
        neighbours = (self._geometry.beyond(track, each) for each, end_m in ends.items() if at_m == end_m)
        return any(each and each[:2] == other for each in neighbours)

    def _no_place_message(self, entry: BaliseRow, tracks: list[Track]) -> str:
        ranges = _join_names(
            f"km {run.from_km:.3f} to {run.km_at(run.to_m):.3f} "
            f"({run.from_m:.10g} to {run.to_m:.10g} m of {track.id!r})"
            for track in tracks
            for run in self._geometry.kilometrage[track.id].runs
        )
        stated = [f"km {entry.km:.3f}"] if entry.km is not None else []
        stated += [f"{entry.at_m:.10g} m"] if entry.at_m is not None else []
        return f"Track {entry.track[:60]!r} has no place at {' and '.join(stated)}. It covers {ranges}."


def _tracks_by_owner(layout: Layout) -> dict[tuple[str, ...], set[str]]:
    tracks: dict[tuple[str, str | None], set[str]] = defaultdict(set)
    for track in layout.tracks:
        tracks["station", track.station].add(track.id)
        tracks["section", track.section].add(track.id)
    owners: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for station in layout.stations:
        for name in filter(None, (station.id, station.name, station.operational_point)):
            owners[_name_key(name)] |= tracks["station", station.id]
    named = {station.operational_point: station.name for station in layout.stations if station.name}
    for section in layout.sections:
        ends = " ".join(named.get(end, end) for end in (section.start, section.end) if end)
        for name in filter(None, (section.id, section.name, ends)):
            owners[_name_key(name)] |= tracks["section", section.id]
    return owners


def _name_key(text: str) -> tuple[str, ...]:
    """Return a name's words, sorted, since a section may be named from either end."""
    plain = strip_accents(text).casefold()
    return tuple(sorted(re.findall(r"\w+", _KIND_OF_PLACE.sub("", plain)) or [plain]))


def _number_key(text: str) -> str:
    plain = strip_accents(text).casefold()
    return _KIND_OF_TRACK.sub("", plain).replace(" ", "").lstrip("0") or plain


def _join_names(names: Iterable[str]) -> str:
    every = list(dict.fromkeys(names))
    return ", ".join(every[:12]) + (", …" if len(every) > 12 else "") or "none"
