"""Endpoints that look up an operational point or a section of line."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated, TypeVar

from fastapi import Query
from pydantic import BaseModel, Field

from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.network import Kind, Part, describe
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.successions import SuccessionView
from rinf_contracts.values import validity
from rinf_query.api.elements.lookup.announcements import announced_values
from rinf_query.api.elements.lookup.details import PointDetail, SectionDetail, element_content
from rinf_query.api.elements.lookup.selection import ElementSelection, OtherDays
from rinf_query.tables.elements.successions import fetch_successions, last_succession
from rinf_query.tables.history.backlog import holding
from rinf_query.tables.moments import Moment, MomentQuery
from rinf_query.tables.validity import as_on, starts_after

router = api_router("Network")

Detail = TypeVar("Detail", bound=BaseModel)


class LookupQuery(MomentQuery):
    dataset: str | None = Field(default=None, description="Keep to this dataset.")

    async def selection(self, database: Database, kind: Kind, identity: Sequence[str]) -> ElementSelection:
        moment = await self.moment(database, self.dataset, only=holding(kind, identity))
        selection = ElementSelection(kind, moment)
        selection.where("dataset = {}", self.dataset)
        return selection


class SectionQuery(LookupQuery):
    line: str
    start: str
    end: str


@router.get("/operational-points/{id:path}")
async def get_operational_point(
    id: str, database: ServiceDatabase, scope: Annotated[LookupQuery, Query()]
) -> Page[PointDetail]:
    """Each description of the point: a border point has one in each dataset. Padding is forgiven."""
    selection = await scope.selection(database, Kind.OPERATIONAL_POINT, [id])
    selection.where("point_id = {}", id.strip())
    return await _details(database, selection, PointDetail, [id], scope.dataset)


@router.get("/sections/lookup")
async def get_section(
    database: ServiceDatabase, name: Annotated[SectionQuery, Query()]
) -> Page[SectionDetail]:
    """Each description of the section with this line, start and end. Padding is forgiven."""
    identity = (name.line, name.start, name.end)
    selection = await name.selection(database, Kind.SECTION, identity)
    for column, value in zip(("line", "start_id", "end_id"), identity, strict=True):
        selection.where(f"{column} = {{}}", value.strip())
    return await _details(database, selection, SectionDetail, identity, name.dataset)


async def _details(
    database: Database,
    selection: ElementSelection,
    model: type[Detail],
    identity: Sequence[str],
    within: str | None,
) -> Page[Detail]:
    rows = await selection.descriptions(database)
    if not rows:
        successions = {} if selection.moment.known_at else await fetch_successions(database, within)
        name, other_days = describe(selection.kind, identity), await selection.other_days(database)
        raise absent_element(
            name, selection.moment, other_days, last_succession(identity, successions.values())
        )
    later, day = await _current_and_future(database, selection), selection.moment.on
    items = []
    for row in rows:
        element, dataset = decode_parts(decompress(row["body"]))[0], row["summary"]["dataset"]
        shown, descriptions = as_on(element, day), later[dataset, element.identity()]
        starts = {start for each in descriptions for start in starts_after(each, day)}
        announced = (
            announced_values(shown, [(each, validity(each)) for each in descriptions], day) if starts else []
        )
        content = element_content(shown, dataset, row["since_version"], starts, announced)
        items.append(model(**row["summary"], **dict(content)))
    return Page(items=items, total=len(items))


def absent_element(
    name: str, moment: Moment, other_days: OtherDays | None, succession: SuccessionView | None = None
) -> Problem:
    if other_days and succession:
        detail = f"The {name} exists, and is {succession.in_words}. {other_days.message}"
        return Problem(404, "not-valid-on-day", detail, other_days=other_days, succession=succession)
    if other_days:
        return Problem(
            404, "not-valid-on-day", f"The {name} exists. {other_days.message}", other_days=other_days
        )
    if succession and succession.successors:
        return Problem(
            404, "unknown-element", f"The {name} was {succession.in_words}.", succession=succession
        )
    absent = f"At {moment.known_at.isoformat()} there was no" if moment.known_at else "There is no"
    return Problem(404, "unknown-element", f"{absent} {name}. Search for it with the filter q.")


async def _current_and_future(
    database: Database, selection: ElementSelection
) -> dict[tuple[str, tuple[str, ...]], list[Part]]:
    """Return the descriptions that apply on the day or later, by dataset and identity."""
    found: dict[tuple[str, tuple[str, ...]], list[Part]] = defaultdict(list)
    for row in await selection.current_and_future(database):
        element = decode_parts(decompress(row["body"]))[0]
        found[row["dataset"], element.identity()].append(element)
    return found
