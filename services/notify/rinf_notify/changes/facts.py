"""Extracts the lines, managers, places and parameters of a change from the element's parts."""

from collections.abc import Sequence
from functools import lru_cache

import msgspec

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences import Difference, kind_of_change
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind, Part
from rinf_contracts.records import encode_parts, index_key
from rinf_contracts.topology import fields
from rinf_contracts.values import Position
from rinf_notify.changes.model import Mark, MatchableChange, normalise_id, normalise_manager, shared
from rinf_topology.elements import name_of, text_of
from rinf_topology.placement import Location, linear_elements_of, scoped_id, stated_location

_MAX_SHARED_BYTES = 500
_shared_raw = lru_cache(maxsize=1024)(msgspec.Raw)


def build_change(
    dataset: str, key: ElementKey, parts: Sequence[Part], differences: Sequence[Difference]
) -> MatchableChange:
    """Build a change from the parts before and after it. The gazetteer adds what other elements tell of it."""
    encoded = msgspec.json.encode(differences)
    change = MatchableChange(
        kind=key.kind,
        identity=key.identity,
        lines=shared(frozenset(lines_of(parts))),
        managers=shared(frozenset(managers_of(parts))),
        marks=shared(tuple(Mark(kind_of_change([each]), _parameters(each, parts)) for each in differences)),
        encoded=_shared_raw(encoded) if len(encoded) < _MAX_SHARED_BYTES else msgspec.Raw(encoded),
    )
    if key.kind in TOPOLOGY_KINDS:
        stated = [stated_location(part) for part in parts]
        unlocated = [part for part, location in zip(parts, stated, strict=True) if location is None]
        change.title = name_of(parts[-1])
        change.track_names = tuple(map(shared, track_names(dataset, parts)))
        change.places = tuple(sorted(set[tuple[Position, ...]]().union(*map(places_of, stated))))
        change.unlocated = encode_parts(unlocated) if unlocated and change.track_names else b""
    return change


def track_name(dataset: str, id: str, kind: Kind = Kind.LINEAR_ELEMENT) -> str:
    """Return the gazetteer's name of a linear element or a positioning system."""
    return index_key(f"{kind} {scoped_id(dataset, id.strip())}")


def track_names(dataset: str, elements: Sequence[Part]) -> set[str]:
    """Return the names of the linear elements and positioning systems that the elements are, or refer to."""
    names = set()
    for element in elements:
        names |= {track_name(dataset, id) for part in element.walk() for id in linear_elements_of(part)}
        if element.kind in (Kind.LINEAR_ELEMENT, Kind.POSITIONING_SYSTEM):
            names.add(track_name(dataset, element.identity()[0], element.kind))
        elif element.kind is Kind.KILOMETRE_POST and (system := text_of(element, fields.SYSTEM)):
            names.add(track_name(dataset, system, Kind.POSITIONING_SYSTEM))
    return names


def places_of(location: Location | None) -> set[tuple[Position, ...]]:
    return {tuple(Position(y, x) for x, y in path) for path in location.paths} if location else set()


def lines_of(elements: Sequence[Part]) -> set[str]:
    lines: set[str | None] = set()
    for element in elements:
        if element.kind is Kind.SECTION:
            lines.add(element.identity()[0])
        elif element.kind is Kind.POSITIONING_SYSTEM:
            lines.add(text_of(element, fields.LINE))
        elif element.kind is Kind.OPERATIONAL_POINT:
            locations = (entry for entry in element.entries if entry.tag == "OPRailwayLocation")
            lines.update(entry.attribute("NationalIdentNum") for entry in locations)
    return {normalise_id(line) for line in lines if line}


def managers_of(elements: Sequence[Part]) -> set[str]:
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
