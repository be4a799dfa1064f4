"""Reads which point, section and parts a row of the portal is about."""

import re
from functools import cache
from urllib.parse import unquote

from rinf_contracts.catalogue import Parameter
from rinf_contracts.json_format.faults import shown
from rinf_contracts.network import LAYOUTS, Kind
from rinf_spreadsheets import SheetRow
from rinf_validation.formats.updates.sheet_columns import id_in
from rinf_validation.formats.updates.source import PART_FIELDS

_IRI_START = re.compile(r"(?:https?://\S*/|(?:track|op|operationalPoint):)(?=[^/]+$)", re.IGNORECASE)


def element_ids(row: SheetRow) -> tuple[str, ...]:
    """Return a point's ID, or a section's line, start and end."""
    columns = ("line", "start", "end") if "start" in row.cells or "end" in row.cells else ("point",)
    if missing := [column for column in columns if column not in row.cells]:
        raise row.error(
            f"The row has no {' and no '.join(missing)}. A point is named by its 'Unique OP ID', and a section by "
            "'National line ID', 'Start Unique OP ID' and 'End Unique OP ID'. Export or fill in those columns too."
        )
    return tuple(_last_segment(id_in(row, column) or "") for column in columns)


def part_ids(row: SheetRow, element: tuple[str, ...]) -> dict[str, str]:
    """Return the ID of each part that the row names, by its noun."""
    ids = {noun: id for noun in PART_FIELDS if (id := id_in(row, noun)) and id.casefold() != "no data"}
    iri = ids.get("track") or row.text("track_iri")
    if iri and iri.casefold() != "no data" and ("track" not in ids or _IRI_START.match(iri)):
        ids["track"] = _track_in(row, iri, element)
    return ids


def _last_segment(text: str) -> str:
    start = _IRI_START.match(text)
    return unquote(text[start.end() :]).strip() if start else text


def _track_in(row: SheetRow, iri: str, element: tuple[str, ...]) -> str:
    """Return the track of ERA's `LINE_START_TRACK_END` or `POINT_TRACK`. Any of them may hold underscores."""
    name = _last_segment(iri)
    if len(element) == 1:
        before, found, track = name.partition(f"{element[0]}_")
        is_read = found and not before
    else:
        _, found, rest = name.partition(f"_{element[1]}_")
        track = rest.removesuffix(f"_{element[2]}")
        is_read = found and track != rest
    if not (is_read and track.strip()):
        raise row.error(
            f"{shown(iri)} does not show which track of {' '.join(element)} is meant. "
            "Add a column 'Identification of track'."
        )
    return track.strip()


def choose(
    parameters: tuple[Parameter, ...], element: Kind, named: frozenset[str]
) -> tuple[Parameter, tuple[str, ...]] | None:
    """Return the parameter that a heading means in a row that names these parts, with the nouns that lead to it.

    The element's own comes first, then that of the innermost part that the row names, then the nearest one.
    """
    chains = _chains(element)

    def rank(parameter: Parameter) -> tuple[bool, bool, int, int, bool]:
        nouns = chains[parameter.element]
        is_named = bool(nouns) and nouns[-1] in named
        return bool(nouns), not is_named, -len(named.intersection(nouns)), len(nouns), parameter.retired

    best = min((each for each in parameters if each.element in chains), key=rank, default=None)
    return (best, chains[best.element]) if best else None


@cache
def _chains(kind: Kind) -> dict[Kind, tuple[str, ...]]:
    inside = {
        inner: (LAYOUTS[held].noun, *nouns)
        for held in LAYOUTS[kind].holds
        for inner, nouns in _chains(held).items()
    }
    return {kind: (), **inside}
