"""The narrow rows that a search scans: one for each element, track, platform, siding and tunnel."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from asyncpg import Range

from rinf_chassis.db.normalisation import plain_words
from rinf_chassis.kafka import Writer
from rinf_contracts.network import Kind, Part
from rinf_contracts.records import index_key
from rinf_contracts.values import Period, days_in_force, read_number, read_position, validity
from rinf_query.tables.search.facts import FactCollector, FactRow, fingerprint
from rinf_query.tables.search.kinds import COLLECTION_OF

MIN_ROWS_TO_ANALYSE = 2000


class SearchRow(NamedTuple):
    """The fields are the table's columns."""

    id: int
    element: int
    holder: int | None
    period: int
    collection: str
    kind: str
    dataset: str
    identity: str
    valid: "list[Range[date]]"
    profiles: list[int]
    managers: list[str]
    label: str
    name: str
    search_text: str
    point_id: str | None = None
    location_code: str | None = None
    place: tuple[float, float] | None = None
    lines: list[str] | None = None
    """Each as its `index_key`."""
    kilometres: list[float | None] | None = None
    start_id: str | None = None
    end_id: str | None = None


@lru_cache(maxsize=4096)
def day_ranges(*periods: Period) -> "list[Range[date]]":
    """Convert periods to SQL ranges. Cached, so that the many rows with equal days pickle one list."""
    return [
        Range(None if first == date.min else first, None if last == date.max else last, upper_inc=True)
        for first, last in periods
        if first <= last
    ]


def search_rows(
    dataset: str, identity: str, period: int, element: Part, profiles: FactCollector
) -> list[SearchRow]:
    id, names = fingerprint(dataset, identity, period), element.identity()
    own = SearchRow(
        *(id, id, None, period, COLLECTION_OF[element.kind], element.kind.value, dataset, identity),
        valid=day_ranges(*days_in_force(element)),
        profiles=profiles.of(element),
        managers=_managers(element),
        label=names[0],
        name=plain_words(names[0]),
        search_text=plain_words(" ".join(names)),
    )
    inner = list(_part_rows(element, own, validity(element), profiles, count(id + 1)))
    if element.kind is Kind.SECTION:
        line, start, end = (text.strip() for text in names)
        return [own._replace(lines=[line], start_id=start, end_id=end), *inner]
    managers = sorted({manager for row in (own, *inner) for manager in row.managers})
    return [_as_point(own._replace(managers=managers), element), *inner]


def _part_rows(
    part: Part, row: SearchRow, days: Period, profiles: FactCollector, ids: Iterator[int]
) -> Iterator[SearchRow]:
    for inner in part.parts:
        if collection := COLLECTION_OF.get(inner.kind):
            own_days, label = days.within(validity(inner)), next(iter(inner.identity()), "")
            name = plain_words(label)
            own = SearchRow(
                *(next(ids), row.element, row.id, row.period, collection, inner.kind.value),
                *(row.dataset, row.identity, day_ranges(own_days), profiles.of(inner)),
                *(_managers(inner) or row.managers, label, name, name),
            )
            yield own
            if inner.parts:
                yield from _part_rows(inner, own, own_days, profiles, ids)


def _managers(part: Part) -> list[str]:
    for entry in part.entries:
        if entry.tag and entry.tag.endswith("IMCode") and entry.given:
            return [entry.given.upper()]
    return []


def _as_point(row: SearchRow, point: Part) -> SearchRow:
    name = plain_words(point.value("OPName") or "")
    codes = [entry.given for entry in point.entries if entry.tag == "OPTafTapCode" and entry.given]
    position = read_position(point.field("OPGeographicLocation"))
    locations = [entry for entry in point.entries if entry.tag == "OPRailwayLocation"]
    return row._replace(
        name=name,
        label=point.value("OPName") or "",
        search_text=" ".join([name, row.search_text, *map(plain_words, codes)]),
        point_id=row.label.strip(),
        location_code=codes[0].upper() if codes else None,
        place=(position.longitude, position.latitude) if position else None,
        lines=[index_key((entry.attribute("NationalIdentNum") or "").strip()) for entry in locations],
        kilometres=[read_number(entry.attribute("Kilometer")) for entry in locations],
    )


async def store(
    connection: Writer, rows: Sequence[SearchRow], facts: Sequence[FactRow], **constants: object
) -> None:
    """Insert search rows and their facts. `constants` are columns with the same value in every row."""
    if not rows:
        return
    await connection.copy_records_to_table(
        "findables",  # The SQL name of the search rows. It is stored, so it stays.
        records=[(*row, *constants.values()) for row in rows] if constants else rows,
        columns=(*SearchRow._fields, *constants),
    )
    if facts:
        await connection.execute(
            """
            INSERT INTO facts SELECT * FROM unnest(
                $1::text[], $2::int8[], $3::int[], $4::text[], $5::text[], $6::text[], $7::text[], $8::float8[]
            ) ON CONFLICT DO NOTHING
            """,
            *zip(*facts, strict=True),
        )


async def analyse_if_large(connection: Writer, stored: int) -> None:
    """Update the planner's statistics after a large load, without waiting for autovacuum."""
    if stored >= MIN_ROWS_TO_ANALYSE:
        await connection.execute(
            """
            ANALYZE (SKIP_LOCKED) findable_points, findable_sections, findable_tracks, findable_platforms,
                findable_sidings, findable_tunnels, facts
            """
        )
