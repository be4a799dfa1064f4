"""Replaces entries of a part, and keeps the order of all the others."""

from collections.abc import Sequence

from msgspec.structs import replace

from rinf_contracts.json_format.shapes import in_schema_order
from rinf_contracts.network import Entry, Part


def replaced_at(entries: Sequence[Entry], places: Sequence[int], new: Sequence[Entry]) -> list[Entry]:
    """Put the new entries in the places, one each. Spare places go, and spare entries follow the last place."""
    if not places:
        return [*entries, *new]
    instead = {place: new[index : index + 1] for index, place in enumerate(places)}
    instead[places[-1]] = new[len(places) - 1 :]
    return [each for place, entry in enumerate(entries) for each in instead.get(place, (entry,))]


def with_entries(part: Part, old: Sequence[Entry], new: Sequence[Entry]) -> Part:
    """Return the part with the new entries in place of the old ones, or in schema order if there were none."""
    gone = set(old)
    entries = replaced_at(part.entries, [at for at, entry in enumerate(part.entries) if entry in gone], new)
    return replace(part, entries=entries if old else in_schema_order(part.kind, entries))
