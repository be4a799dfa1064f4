"""Moves the values of a request to the elements that succeed theirs, so that a split or a renaming answers nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from rinf_contracts.network import ElementKey, Kind, Part
from rinf_contracts.successions import Lineage, Piece
from rinf_contracts.values import validity
from rinf_query.planning.data_requests.answers import Elements
from rinf_query.planning.data_requests.values import MissingValue, ValueKey


def related_elements(values: Iterable[MissingValue], lineage: Lineage) -> set[tuple[str, ...]]:
    """Return the identities that `followed` needs beside the values' own: their relatives, and the ends of those."""
    related = {each for value in values for each in lineage.relatives(value.element.identity)}
    return related | {(end,) for identity in related for end in identity[1:]}


def followed(
    values: Sequence[MissingValue], lineage: Lineage, elements: Elements, day: date
) -> list[MissingValue]:
    """Return the values on the elements of the day. One whose element has no successor stays as it is."""

    def described(identity: tuple[str, ...]) -> Part | None:
        key = ElementKey(Kind.OPERATIONAL_POINT if len(identity) == 1 else Kind.SECTION, identity)
        return next((part for part in elements.get(key, ()) if validity(part).covers(day)), None)

    def name_of(id: str) -> str:
        point = described((id,))
        return (point.value("OPName") if point else None) or id.strip()

    found: dict[ValueKey, MissingValue] = {}
    for value in values:
        own = value.element.identity
        pieces = lineage.follow(Piece(own), lambda identity: described(identity) is not None)
        for identity in [piece.identity for piece in pieces] or [own]:
            moved = value
            if identity != own:
                place = " to ".join(map(name_of, identity[-2:]))
                moved = replace(value, element=ElementKey(value.element.kind, identity), place=place)
            found[moved.key] = found[moved.key].merged(moved) if moved.key in found else moved
    return list(found.values())
