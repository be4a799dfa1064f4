"""Lists and look-ups of operational points and sections of line."""

from typing import Annotated, Generic, TypeVar

from fastapi import Query, Request
from pydantic import BaseModel, Field

from rinf_chassis.database import Database
from rinf_chassis.web.lists import Page, Paging, next_page
from rinf_chassis.web.problems import Problem
from rinf_chassis.web.service import OwnDatabase, api_router
from rinf_contracts.network import Kind, describe
from rinf_contracts.records import decode_parts, decompress
from rinf_query.in_force import as_on
from rinf_query.lookup.details import PointDetail, SectionDetail, view
from rinf_query.lookup.selection import Cursor, OtherDays, Selection
from rinf_query.lookup.summaries import PointSummary, SectionSummary
from rinf_query.moments import When

router = api_router("Network")

Shown = TypeVar("Shown", bound=BaseModel)
_MOST_DESCRIPTIONS = 100


class Results(Page[Shown], Generic[Shown]):
    other_days: OtherDays | None = Field(default=None, description="Set when only other days have matches.")


class Scope(When):
    dataset: str | None = Field(default=None, description="Keep to this dataset.")

    async def selection(self, database: Database, kind: Kind) -> Selection:
        selection = Selection(kind, await self.moment(database, self.dataset))
        selection.where("dataset = {}", self.dataset)
        return selection


class PointFilter(Scope, Paging):
    q: str | None = Field(default=None, max_length=200, description="Words of a name or an ID.")


class SectionFilter(PointFilter):
    line: str | None = None
    point: str | None = Field(default=None, description="The ID of the point at either end.")


class SectionName(Scope):
    line: str
    start: str
    end: str


@router.get("/operational-points")
async def list_operational_points(
    request: Request, database: OwnDatabase, query: Annotated[PointFilter, Query()]
) -> Results[PointSummary]:
    selection = await query.selection(database, Kind.OPERATIONAL_POINT)
    return await _listed(request, database, selection, query, PointSummary)


@router.get("/operational-points/{id:path}")
async def get_operational_point(
    id: str, database: OwnDatabase, scope: Annotated[Scope, Query()]
) -> Page[PointDetail]:
    """Each description of the point: a border point has one in each dataset. Padding is forgiven."""
    selection = await scope.selection(database, Kind.OPERATIONAL_POINT)
    selection.where("point_id = {}", id.strip())
    return await _described(database, selection, PointDetail, describe(Kind.OPERATIONAL_POINT, [id]))


@router.get("/sections")
async def list_sections(
    request: Request, database: OwnDatabase, query: Annotated[SectionFilter, Query()]
) -> Results[SectionSummary]:
    selection = await query.selection(database, Kind.SECTION)
    selection.where("line = {}", query.line and query.line.strip())
    selection.where("(start_id = {} OR end_id = {})", query.point and query.point.strip())
    return await _listed(request, database, selection, query, SectionSummary)


@router.get("/sections/lookup")
async def get_section(database: OwnDatabase, name: Annotated[SectionName, Query()]) -> Page[SectionDetail]:
    """Each description of the section with this line, start and end. Padding is forgiven."""
    selection = await name.selection(database, Kind.SECTION)
    identity = (name.line, name.start, name.end)
    for column, value in zip(("line", "start_id", "end_id"), identity, strict=True):
        selection.where(f"{column} = {{}}", value.strip())
    return await _described(database, selection, SectionDetail, describe(Kind.SECTION, identity))


async def _listed(
    request: Request, database: Database, selection: Selection, query: PointFilter, shown: type[Shown]
) -> Results[Shown]:
    selection.containing(query.q)
    rows, total = await selection.page(database, "summary", query.position(Cursor), query.limit + 1)
    rows, more = rows[: query.limit], len(rows) > query.limit
    return Results(
        items=[shown.model_validate(row["summary"]) for row in rows],
        total=total,
        next=next_page(request, [rows[-1][key] for key in Cursor._fields]) if more else None,
        other_days=None if total else await selection.other_days(database),
    )


async def _described(database: Database, selection: Selection, shown: type[Shown], name: str) -> Page[Shown]:
    rows, total = await selection.page(database, "summary, body, since_version", None, _MOST_DESCRIPTIONS)
    if not rows:
        if other_days := await selection.other_days(database):
            raise Problem(
                404, "not-valid-on-day", f"The {name} exists. {other_days.message}", other_days=other_days
            )
        known_at = selection.moment.known_at
        absent = f"At {known_at.isoformat()} there was no" if known_at else "There is no"
        raise Problem(404, "unknown-element", f"{absent} {name}. Search for it with the filter q.")
    items = []
    for row in rows:
        content = view(
            as_on(decode_parts(decompress(row["body"]))[0], selection.moment.on),
            dataset=row["summary"]["dataset"],
        )
        items.append(
            shown(
                **row["summary"],
                since_version=row["since_version"],
                parameters=content.parameters,
                missing=content.missing,
                parts=content.parts,
            )
        )
    return Page(items=items, total=total)
