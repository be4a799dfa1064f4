"""Reads and rewrites a part's entries by parameter."""

from collections.abc import Iterable, Mapping, Sequence

from msgspec.structs import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import REFERENCE_TAG, Entry, Part
from rinf_contracts.topology.references import NetReference, reference_entry

COURSE = "1.1.1.0.1.1"
DIRECTION = "1.1.1.0.0.2"
FORWARD, BACKWARD = "10", "20"
"""The codes of the normal running direction: from the section's start to its end, and the opposite."""


def names_of(part: Part) -> list[str]:
    """Return for each entry its parameter's number, or else its own name."""
    pairs = zip(load_catalogue().of_entries(part), part.entries, strict=True)
    return [parameter.number if parameter else entry.name for parameter, entry in pairs]


def by_name(part: Part) -> dict[str, list[Entry]]:
    found: dict[str, list[Entry]] = {}
    for name, entry in zip(names_of(part), part.entries, strict=True):
        found.setdefault(name, []).append(entry)
    return found


def rewritten(part: Part, new: Mapping[str, Sequence[Entry]]) -> Part:
    """Return the part with other entries under these names, each list where the old one began."""
    old = by_name(part)
    changed = {name: list(entries) for name, entries in new.items() if list(entries) != old.get(name, [])}
    waiting, entries = dict(changed), []
    for name, entry in zip(names_of(part), part.entries, strict=True):
        entries += waiting.pop(name, []) if name in changed else [entry]
    entries += (entry for rest in waiting.values() for entry in rest)
    return replace(part, entries=entries)


def reference_entries(references: Iterable[NetReference]) -> dict[str, list[Entry]]:
    return {REFERENCE_TAG: list(map(reference_entry, references))}


def usual_order(track: Part, sign: int) -> int:
    """Return which way the kilometres of a profile run by law: with the trains, or rising if they run both ways."""
    direction = (track.value("SOLTrackDirection") or "").strip()
    return {FORWARD: sign, BACKWARD: -sign}.get(direction, 1)
