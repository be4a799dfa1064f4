"""The narrow rows of the table `topology`. A part's content stays in the row of its element in `elements`.

There is one for each element of the track-level network, each signal, each other part with a net reference,
and each track with a course of its own.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from asyncpg import Range

from rinf_chassis.db.normalisation import plain_words
from rinf_chassis.kafka import Writer
from rinf_contracts.network import LAYOUTS, REFERENCE_TAG, TOPOLOGY_KINDS, Kind, Part
from rinf_contracts.topology.readings import short_id
from rinf_contracts.values import Period, validity
from rinf_query.tables.search.facts import fingerprint
from rinf_query.tables.search.search_rows import MIN_ROWS_TO_ANALYSE, day_ranges
from rinf_topology.elements import name_of
from rinf_topology.placement import (
    SIGNAL_KINDS,
    follows_linear_elements,
    linear_elements_of,
    scoped_id,
    stated_location,
)

LISTED_KINDS = (*TOPOLOGY_KINDS, Kind.SECTION_SIGNAL, Kind.POINT_SIGNAL)
_MARKS = (b'"%s"' % REFERENCE_TAG.encode(), b'_signal"', b'"1.1.1.0.1.1"')
_TRACK_KINDS = (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SIDING)
_MAX_SEARCHED_LENGTH = 300
_ALWAYS = Period()
_Corner = tuple[float, float]


class TopologyRow(NamedTuple):
    """The fields are the table's columns. The migration explains them."""

    dataset: str
    element_kind: str
    identity: str
    period: int
    position: int
    kind: str
    valid: "list[Range[date]]"
    id_key: int
    short_key: int
    key: int | None
    lies_on: list[int] | None
    box: tuple[_Corner, _Corner] | None
    is_derived: bool
    name: str
    search_text: str


def linear_key(dataset: str, id: str) -> int:
    """Return the key of the linear element that a dataset means by this ID."""
    return fingerprint(scoped_id(dataset, id))


def has_topology_rows(kind: Kind, encoded: bytes) -> bool:
    """Rule out most points and sections without a look at their parts, which would slow every large file."""
    return kind in TOPOLOGY_KINDS or (kind is not Kind.HEADER and any(mark in encoded for mark in _MARKS))


def topology_rows(dataset: str, identity: str, period: int, element: Part) -> Iterator[TopologyRow]:
    for position, (part, _, days) in enumerate(walk(element)):
        lies_on = linear_elements_of(part)
        is_indexed = bool(lies_on) or part.kind in LISTED_KINDS
        location = stated_location(part) if is_indexed or part.kind in _TRACK_KINDS else None
        if not is_indexed and not location:
            continue
        id = id_of(part)
        name = plain_words(label_of(part)[:_MAX_SEARCHED_LENGTH])
        words = plain_words(short_id(id)[:_MAX_SEARCHED_LENGTH])
        xs, ys = zip(*(at for path in location.paths for at in path), strict=True) if location else ((), ())
        yield TopologyRow(
            *(dataset, element.kind.value, identity, period, position, part.kind.value, day_ranges(days)),
            id_key=fingerprint(id),
            short_key=fingerprint(short_id(id)),
            key=linear_key(dataset, id) if part.kind is Kind.LINEAR_ELEMENT else None,
            lies_on=[linear_key(dataset, each) for each in lies_on] or None,
            box=(_corner(max(xs), max(ys)), _corner(min(xs), min(ys))) if location else None,
            is_derived=not location and follows_linear_elements(part),
            name=name,
            search_text=name if name == words else f"{name} {words}",
        )


def _corner(x: float, y: float) -> _Corner:
    """Round, as the index of boxes cannot multiply numbers very near to zero."""
    return round(x, 12), round(y, 12)


def walk(
    part: Part, holder: Part | None = None, days: Period = _ALWAYS
) -> Iterator[tuple[Part, Part | None, Period]]:
    """Yield each part with its holder, and the days on which both apply. A row's `position` counts these."""
    days = days.within(validity(part))
    yield part, holder, days
    for inner in part.parts:
        yield from walk(inner, part, days)


def id_of(part: Part) -> str:
    """Return the ID without padding. A section's is its line, start and end, and a track signal's its name."""
    return " ".join(name.strip() for name in part.identity())


def label_of(part: Part) -> str:
    if part.kind in TOPOLOGY_KINDS or part.kind in SIGNAL_KINDS:
        return name_of(part)
    return (part.value("OPName") or "").strip() or id_of(part) or LAYOUTS[part.kind].noun


async def store(connection: Writer, rows: Sequence[TopologyRow], **constants: object) -> None:
    """Insert rows. `constants` are columns with the same value in every row."""
    if rows:
        await connection.copy_records_to_table(
            "topology",
            records=[(*row, *constants.values()) for row in rows] if constants else rows,
            columns=(*TopologyRow._fields, *constants),
        )


async def analyse_if_large(connection: Writer, stored: int) -> None:
    if stored >= MIN_ROWS_TO_ANALYSE:
        await connection.execute("ANALYZE (SKIP_LOCKED) topology")
