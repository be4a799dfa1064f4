"""Looks up in the register what some filters name."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rinf_chassis.db.database import Connection
from rinf_chassis.db.normalisation import plain_words
from rinf_notify.changes.model import normalise_id, normalise_manager
from rinf_notify.matching.filters import Filter

_MAX_SUGGESTED_FOR = 20
_MIN_SUGGESTED_LENGTH = 3
_POINTS = "projection.element_names WHERE collection = 'operational-points'"
_SECTIONS = "projection.element_names WHERE collection = 'sections'"
# A section may end at a point that no dataset describes.
_IDS = f"""
    SELECT point_id FROM {_POINTS} AND {{0}}(point_id) = ANY($1)
    UNION SELECT start_id FROM {_SECTIONS} AND {{0}}(start_id) = ANY($1)
    UNION SELECT end_id FROM {_SECTIONS} AND {{0}}(end_id) = ANY($1)
"""
_NAMED = f"""
    SELECT DISTINCT point_id, label, dataset, name, location_code FROM {_POINTS}
    AND (name = ANY($1) OR location_code = ANY($2)) ORDER BY dataset, point_id
"""
_SIMILAR = f"""
    SELECT DISTINCT point_id, label, dataset, length(name) FROM {_POINTS} AND search_text LIKE '%' || $1 || '%'
    ORDER BY length(name), point_id LIMIT 5
"""
_LINES_AMONG = f"SELECT DISTINCT lines[1] FROM {_SECTIONS} AND lines[1] = ANY($1)"
_LINES = f"SELECT lines[1] FROM {_SECTIONS} UNION SELECT unnest(lines) FROM {_POINTS}"
_MANAGERS = "SELECT DISTINCT managers FROM projection.element_names"
_ONE_MANAGER = "SELECT managers FROM projection.element_names WHERE managers && $1 LIMIT 1"
_SECTIONS_FROM = f"SELECT lines[1], start_id, end_id FROM {_SECTIONS} AND start_id = ANY($1)"
_FITS = {
    "datasets": "dataset = ANY({})",
    "points": "(point_id = ANY({0}) OR start_id = ANY({0}) OR end_id = ANY({0}))",
    "ends": "start_id = ANY({0}) AND end_id = ANY({0})",
    "lines": "lines && {}",
    "managers": "element IN (SELECT element FROM projection.element_names WHERE managers && {})",
}

Spellings = dict[str, set[str]]
"""How the register writes each value, by the form in which filters compare it."""


class NamedPoint(NamedTuple):
    id: str
    name: str
    dataset: str

    def __str__(self) -> str:
        return f"{self.id} ({self.name.strip()}, in {self.dataset})"


@dataclass
class RegisterNames:
    """Holds all datasets, and of the rest at least what the filters name."""

    countries: dict[str, str | None] = field(default_factory=dict)
    """By dataset."""
    points: Spellings = field(default_factory=dict)
    named: dict[str, list[NamedPoint]] = field(default_factory=dict)
    """By the plain words of a name or a location code."""
    similar: dict[str, list[NamedPoint]] = field(default_factory=dict)
    """Points whose name or ID holds these plain words."""
    lines: Spellings = field(default_factory=dict)
    managers: Spellings = field(default_factory=dict)
    sections: dict[frozenset[str], set[str]] = field(default_factory=dict)
    """The lines between two points."""


def ends_of(filter: Filter) -> list[str]:
    return [end for section in filter.sections or () for end in (section.start, section.end)]


async def look_up_names(connection: Connection, filters: Sequence[Filter]) -> RegisterNames:
    """Use an index for what is spelt as in the register, and scan once for all the rest."""
    datasets = await connection.fetch("SELECT name, country FROM projection.dataset_names")
    names = RegisterNames(countries={row["name"]: row["country"] for row in datasets})
    if points := [point for each in filters for point in (*(each.points or ()), *ends_of(each))]:
        await _look_up_points(connection, names, points)
    if lines := {line for each in filters for line in each.lines or ()}:
        rows = await connection.fetch(_LINES_AMONG, list(lines))
        rows = rows if len(rows) == len(lines) else await connection.fetch(_LINES)
        names.lines = _spellings((line for (line,) in rows), normalise_id)
    if managers := {manager for each in filters for manager in each.managers or ()}:
        rows = await connection.fetch(_ONE_MANAGER, list(managers)) if len(managers) == 1 else []
        rows = rows or await connection.fetch(_MANAGERS)
        names.managers = _spellings((code for (codes,) in rows for code in codes), normalise_manager)
    if any(each.sections for each in filters):
        ids = [id for spellings in names.points.values() for id in spellings]
        for line, *ends in await connection.fetch(_SECTIONS_FROM, ids):
            names.sections.setdefault(frozenset(map(normalise_id, ends)), set()).add(normalise_id(line))
    return names


async def _look_up_points(connection: Connection, names: RegisterNames, given: list[str]) -> None:
    ids = {id for (id,) in await connection.fetch(_IDS.format(""), given)}
    if rest := [text for text in dict.fromkeys(given) if text not in ids]:
        uppers = [normalise_id(text) for text in rest]
        ids |= {id for (id,) in await connection.fetch(_IDS.format("upper"), uppers)}
        words = [words for text in rest if (words := plain_words(text))]
        for id, label, dataset, name, code in await connection.fetch(_NAMED, words, uppers):
            ids.add(id)
            for key in {name, plain_words(code or "")} - {""}:
                names.named.setdefault(key, []).append(NamedPoint(id, label, dataset))
        unknown = [each for each in words if each not in names.named and len(each) >= _MIN_SUGGESTED_LENGTH]
        for each in unknown[:_MAX_SUGGESTED_FOR]:
            names.similar[each] = [NamedPoint(*row[:3]) for row in await connection.fetch(_SIMILAR, each)]
    names.points = _spellings(ids, normalise_id)


def _spellings(values: Iterable[str], normalise: Callable[[str], str]) -> Spellings:
    found = defaultdict(set)
    for value in values:
        found[normalise(value)].add(value)
    return dict(found)


def datasets_of(filter: Filter, names: RegisterNames) -> list[str]:
    """Return the datasets that the filter's own datasets and countries leave."""
    return [
        dataset
        for dataset, country in names.countries.items()
        if dataset in (filter.datasets or [dataset]) and (not filter.countries or country in filter.countries)
    ]


async def has_element_for(connection: Connection, filter: Filter, names: RegisterNames) -> bool:
    """Return whether some point or section fits all the filter's places at once."""

    def spelt(
        known: Spellings, given: Iterable[str], normalise: Callable[[str], str] = normalise_id
    ) -> list[str]:
        return [spelling for value in given for spelling in known.get(normalise(value), ())]

    wanted = {
        "datasets": datasets_of(filter, names) if filter.datasets or filter.countries else None,
        "points": filter.points and spelt(names.points, filter.points),
        "ends": filter.sections and spelt(names.points, ends_of(filter)),
        "lines": filter.lines and spelt(names.lines, filter.lines),
        "managers": filter.managers and spelt(names.managers, filter.managers, normalise_manager),
    }
    given = {name: values for name, values in wanted.items() if values is not None}
    if len(given) < 2:
        return all(given.values())
    fits = " AND ".join(_FITS[name].format(f"${number}::text[]") for number, name in enumerate(given, 1))
    query = f"""
        SELECT EXISTS (
            SELECT FROM projection.element_names WHERE collection IN ('operational-points', 'sections') AND {fits}
        )
    """
    return bool(await connection.fetchval(query, *given.values()))
