"""What makes a layout unusable: references to nothing, and places off their track.

Repeated ids are not refused here. They break a requirement, so they are findings.
"""

from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from itertools import chain, islice
from typing import Protocol

from pydantic import ValidationError
from pydantic_core import InitErrorDetails, PydanticCustomError

from rinf_contracts.etcs.places import Named, Stretch
from rinf_contracts.etcs.tracks import Joint, Switch, Track

Path = tuple[str | int, ...]
Fault = tuple[Path, str]

_MOST_FAULTS = 100
_PLACES = ("at_m", "from_m", "to_m", "forward_start_m", "backward_start_m")
_LIST_REFERRED_TO = {
    "track": "tracks",
    "station": "stations",
    "section": "sections",
    "rbc": "rbcs",
    "from_rbc": "rbcs",
    "to_rbc": "rbcs",
}


class _Layout(Protocol):
    """What this module reads of `Layout`, which imports it."""

    tracks: list[Track]
    joints: list[Joint]
    switches: list[Switch]

    def lists(self) -> Iterable[tuple[str, Sequence[Named]]]: ...


def refuse_broken_references(layout: _Layout) -> None:
    faults = chain(_dangling(layout), _off_track(layout), _bad_connections(layout))
    errors = [
        InitErrorDetails(type=PydanticCustomError("layout", "{fault}", {"fault": text}), loc=path, input=None)
        for path, text in islice(faults, _MOST_FAULTS)
    ]
    if errors:
        raise ValidationError.from_exception_data("Layout", errors)


def _dangling(layout: _Layout) -> Iterator[Fault]:
    known = {name: {item.id for item in items} for name, items in layout.lists()}
    for name, items in layout.lists():
        for index, item in enumerate(items):
            for field, target in _LIST_REFERRED_TO.items():
                value = vars(item).get(field)
                if value is not None and value not in known[target]:
                    yield (name, index, field), _unknown(value, target, known[target])


def _unknown(value: str, target: str, known: set[str]) -> str:
    close = get_close_matches(value, sorted(known)[:500], n=1)
    return f"'{value}' is not an id in {target}" + (f"; did you mean '{close[0]}'?" if close else "")


def _off_track(layout: _Layout) -> Iterator[Fault]:
    lengths: dict[str, float] = {}
    for track in layout.tracks:
        lengths[track.id] = max(track.length_m, lengths.get(track.id, 0))
    for name, items in layout.lists():
        for index, item in enumerate(items):
            fields = vars(item)
            if (length := lengths.get(fields.get("track", ""))) is None:
                continue
            for field in _PLACES:
                if (metres := fields.get(field) or 0) > length:
                    text = f"{metres:.10g} m is off track '{fields['track']}', which is {length:.10g} m long"
                    yield (name, index, field), text
            if isinstance(item, Stretch) and item.to_m <= item.from_m:
                yield (name, index, "to_m"), f"must be more than from_m, which is {item.from_m:.10g}"


def _bad_connections(layout: _Layout) -> Iterator[Fault]:
    tracks = {track.id for track in layout.tracks}
    # A repeated joint or switch connects nothing new, so only a different use of an end is a fault.
    uses: list[tuple[Path, str, str, object]] = []
    for index, joint in enumerate(layout.joints):
        for field, end, other in (("from", joint.from_, joint.to), ("to", joint.to, joint.from_)):
            uses.append((("joints", index, field), end.track, end.end, other))
        if joint.from_ == joint.to:
            yield ("joints", index), "joins the end of a track to itself"
    for index, switch in enumerate(layout.switches):
        toe = (switch.track, switch.at_m, switch.facing)
        uses.append((("switches", index, "branch"), switch.branch.track, switch.branch.end, toe))
    taken: dict[tuple[str, str], tuple[Path, object]] = {}
    for path, track, side, target in uses:
        first, first_target = taken.setdefault((track, side), (path, target))
        if track not in tracks:
            yield (*path, "track"), _unknown(track, "tracks", tracks)
        elif first_target != target:
            yield path, f"the {side} of track '{track}' is already connected by {first[0]}[{first[1]}]"
