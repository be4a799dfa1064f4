"""Finds the line and parts that a row names, after a spreadsheet has turned their IDs into numbers or dates."""

from collections.abc import Iterable

from rinf_contracts.network import LAYOUTS, Kind
from rinf_contracts.updates import EVERY, Change, SectionName
from rinf_spreadsheets.conversions import may_become, may_round_to, whole_number
from rinf_validation.datasets.id_matching import best_matches, format_list, loose_id
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.formats.updates.source import PART_FIELDS
from rinf_validation.rules.update import AmbiguousTargetError


def with_stored_ids(copy: WorkingCopy, change: Change) -> Change:
    """Return the change with the IDs as they are published. Raises `UpdateError` if one may be several."""
    found: dict[str, object] = {}
    if change.section:
        ends = (change.section.start, change.section.end)
        keys = best_matches(ends, copy.at_point(ends[0], Kind.SECTION), lambda key: key.identity[1:])
        line = stored_id("line", change.section.line, (key.identity[0] for key in keys if copy[key]))
        keys = best_matches([line], keys, lambda key: key.identity[:1])
        found["section"] = SectionName(line=line, start=ends[0], end=ends[1])
    elif change.stretch:
        # Only the line of this name is loaded whole, so no other spelling can be followed along the stretch.
        line = change.stretch.line
        sections = [key for key in copy.keys() if key.kind is Kind.SECTION]  # noqa: SIM118
        loaded = (key.identity[0] for key in sections if loose_id(key.identity[0]) in stretch_lines(line))
        line = stored_id("line", line, loaded)
        keys = best_matches([line], sections, lambda key: key.identity[:1])
        found["stretch"] = change.stretch.model_copy(update={"line": line})
    elif change.point is not None:
        points = copy.at_point(change.point, Kind.OPERATIONAL_POINT)
        keys = best_matches([change.point], points, lambda key: key.identity)
    else:
        return change
    holders = [part for key in keys for part in copy[key]]
    for noun in PART_FIELDS:
        if (given := getattr(change, noun)) not in (None, EVERY):
            parts = [part for holder in holders for part in holder.walk() if LAYOUTS[part.kind].noun == noun]
            found[noun] = id = stored_id(noun, given, (part.identity()[0] for part in parts))
            holders = best_matches([id], parts, lambda part: part.identity())
    return change.model_copy(update=found)


def stretch_lines(line: str) -> set[str]:
    """Return the lines to load for a stretch, as `loose_id` gives them."""
    return {loose_id(line), loose_id(whole_number(line.strip()))}


def stored_id(noun: str, given: str, stored: Iterable[str]) -> str:
    """Return the ID that is spelt as given, or else the only one that may have become it, or else `given`."""
    ids = list(dict.fromkeys(id.strip() for id in stored))
    for exact in (given.strip(), given.strip().removeprefix("'")):  # A template in CSV guards some IDs so.
        if exact in ids:
            return exact
    if same_letters := [id for id in ids if id.casefold() == given.strip().casefold()]:
        return same_letters[0] if len(same_letters) == 1 else given
    fitting = [id for id in ids if may_become(id, given)]
    rivals = list(dict.fromkeys([*fitting, *(id for id in ids if may_round_to(id, given))]))
    if fitting and len(rivals) > 1:
        raise AmbiguousTargetError(
            f"The {noun} {given!r} may be any of: {format_list(rivals)}. Spreadsheets turn such IDs into numbers "
            "or dates. Format the column as text, and type the ID again."
        )
    return fitting[0] if fitting else given
