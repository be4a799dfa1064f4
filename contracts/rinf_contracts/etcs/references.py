"""Rejects a layout with references to unknown objects, or with positions beyond the end of their track.

Duplicate ids are not rejected here. They break a requirement, so they are reported as findings.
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

_MAX_ERRORS = 100
_POSITION_FIELDS = ("at_m", "from_m", "to_m", "forward_start_m", "backward_start_m")
_REFERENCE_TARGETS = {
    "track": "tracks",
    "station": "stations",
    "section": "sections",
    "rbc": "rbcs",
    "from_rbc": "rbcs",
    "to_rbc": "rbcs",
}


class _LayoutLike(Protocol):
    """The members of `Layout` that this module reads. Importing `Layout` itself would be circular."""

    tracks: list[Track]
    joints: list[Joint]
    switches: list[Switch]

    def lists(self) -> Iterable[tuple[str, Sequence[Named]]]: ...


def refuse_broken_references(layout: _LayoutLike) -> None:
    faults = chain(_check_references(layout), _check_positions(layout), _check_connections(layout))
    errors = [
        InitErrorDetails(type=PydanticCustomError("layout", "{fault}", {"fault": text}), loc=path, input=None)
        for path, text in islice(faults, _MAX_ERRORS)
    ]
    if errors:
        raise ValidationError.from_exception_data("Layout", errors)


def _check_references(layout: _LayoutLike) -> Iterator[Fault]:
    known = {name: {item.id for item in items} for name, items in layout.lists()}
    for name, items in layout.lists():
        for index, item in enumerate(items):
            for field, target in _REFERENCE_TARGETS.items():
                value = vars(item).get(field)
                if value is not None and value not in known[target]:
                    yield (name, index, field), _unknown_id_message(value, target, known[target])


def _unknown_id_message(value: str, target: str, known: set[str]) -> str:
    close = get_close_matches(value, sorted(known)[:500], n=1)
    return f"'{value}' is not an id in {target}" + (f"; did you mean '{close[0]}'?" if close else "")


def _check_positions(layout: _LayoutLike) -> Iterator[Fault]:
    lengths: dict[str, float] = {}
    for track in layout.tracks:
        lengths[track.id] = max(track.length_m, lengths.get(track.id, 0))
    for name, items in layout.lists():
        for index, item in enumerate(items):
            fields = vars(item)
            if (length := lengths.get(fields.get("track", ""))) is None:
                continue
            for field in _POSITION_FIELDS:
                if (metres := fields.get(field) or 0) > length:
                    text = f"{metres:.10g} m is off track '{fields['track']}', which is {length:.10g} m long"
                    yield (name, index, field), text
            if isinstance(item, Stretch) and item.to_m <= item.from_m:
                yield (name, index, "to_m"), f"must be more than from_m, which is {item.from_m:.10g}"


def _check_connections(layout: _LayoutLike) -> Iterator[Fault]:
    tracks = {track.id for track in layout.tracks}
    # A repeated joint or switch connects nothing new, so only a different use of an end is an error.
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
            yield (*path, "track"), _unknown_id_message(track, "tracks", tracks)
        elif first_target != target:
            yield path, f"the {side} of track '{track}' is already connected by {first[0]}[{first[1]}]"
