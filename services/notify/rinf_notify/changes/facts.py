"""Extracts the lines, managers and parameters of a change from the element's parts."""

from collections.abc import Sequence

import msgspec

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences import Difference, kind_of_change
from rinf_contracts.network import ElementKey, Kind, Part
from rinf_notify.changes.model import Mark, MatchableChange, normalise_id, normalise_manager


def build_change(
    key: ElementKey, parts: Sequence[Part], differences: Sequence[Difference]
) -> MatchableChange:
    """Build a change from the parts before and after it. The gazetteer adds the title and the places."""
    return MatchableChange(
        kind=key.kind,
        identity=key.identity,
        lines={normalise_id(key.identity[0])} if key.kind is Kind.SECTION else _lines(parts),
        managers=_managers(parts),
        marks=[Mark(kind_of_change([each]), _parameters(each, parts)) for each in differences],
        encoded=msgspec.Raw(msgspec.json.encode(differences)),
    )


def _lines(points: Sequence[Part]) -> set[str]:
    return {
        normalise_id(line)
        for point in points
        for entry in point.entries
        if entry.tag == "OPRailwayLocation" and (line := entry.attribute("NationalIdentNum"))
    }


def _managers(elements: Sequence[Part]) -> set[str]:
    return {
        normalise_manager(entry.given)
        for element in elements
        for part in element.walk()
        for entry in part.entries
        if entry.tag and entry.tag.endswith("IMCode") and entry.given
    }


def _parameters(difference: Difference, parts: Sequence[Part]) -> tuple[str, ...]:
    if difference.parameter:
        return (difference.parameter,)
    for kind, id in difference.path:
        inside = (part for holder in parts for part in holder.parts)
        parts = [part for part in inside if part.kind is kind and "".join(part.identity()).strip() == id]
    catalogue = load_catalogue()
    held = {each for holder in parts for part in holder.walk() for each in catalogue.of_entries(part)}
    return tuple(sorted(parameter.number for parameter in held if parameter))
