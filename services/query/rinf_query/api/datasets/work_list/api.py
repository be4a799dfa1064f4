"""Endpoints that read the work list: its groups, its findings, its trend, and what mends them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, TypeVar

from fastapi import Depends, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.admission import admit
from rinf_chassis.auth import Caller, Reader, forbidden
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_contracts import limits
from rinf_contracts.records import decode_identity
from rinf_query.api.datasets.work_list.counts import read_trend
from rinf_query.api.datasets.work_list.listing import (
    count_causes,
    decode_findings,
    describe_causes,
    list_items,
)
from rinf_query.api.datasets.work_list.mends import MENDED_RULES, mending_update
from rinf_query.api.datasets.work_list.models import Selection, VersionFindings, WorkGroups, WorkItem
from rinf_query.api.datasets.work_list.places import Found, StoredElements
from rinf_query.api.datasets.work_list.selection import read_work_list
from rinf_query.api.datasets.work_list.sheets import write_mending_sheet
from rinf_query.api.export_files import export_file
from rinf_query.api.workloads import EXPORTS, SEARCHES, SECONDS_PER_ROW, HeavyDatabase
from rinf_spreadsheets.writer import MEDIA_TYPES, TableFormat

router = api_router("Work list")
Result = TypeVar("Result")

LISTING_SECONDS = 0.05
_SECONDS_PER_ITEM = 1e-4
_ELEMENTS = """
    SELECT identity, body FROM elements
    WHERE kind IN ('operational_point', 'section') AND dataset = $1 AND identity IN (
        SELECT identity FROM standing_findings WHERE dataset = $1 AND unpadded = ANY($2)
    ) ORDER BY period
"""


def _manager(name: DatasetName, caller: Reader) -> Caller:
    if not caller.manages(name):
        raise forbidden(f"Only the managers of {name} see its work list. Anyone can read its findings.")
    return caller


Manager = Annotated[Caller, Depends(_manager)]


class WorkQuery(Selection, Paging):
    pass


class SheetQuery(Selection):
    format: TableFormat = Field(default="xlsx", description="A workbook, or CSV.")


@router.get("/datasets/{name}/work-list")
async def list_work_items(
    request: Request,
    name: DatasetName,
    caller: Manager,
    database: HeavyDatabase,
    query: Annotated[WorkQuery, Query()],
) -> Page[WorkItem]:
    """The findings of the newest version one by one, ranked by harm. For the dataset's managers."""
    cost = LISTING_SECONDS + query.limit * _SECONDS_PER_ITEM
    async with admit(request, SEARCHES, cost), read_work_list(database, name) as work:
        return query.page(request, *await list_items(work, query, caller.user, query))


@router.get("/datasets/{name}/work-list/groups")
async def list_work_groups(
    request: Request,
    name: DatasetName,
    caller: Manager,
    database: HeavyDatabase,
    query: Annotated[WorkQuery, Query()],
) -> WorkGroups:
    """The same findings by cause, with how many are accepted and assigned."""
    async with admit(request, SEARCHES, LISTING_SECONDS), read_work_list(database, name) as work:
        causes, harms = await count_causes(work, query, caller.user)
        groups = await describe_causes(work, causes[query.offset : query.offset + query.limit])
    return WorkGroups(**dict(query.page(request, groups, len(causes))), version=work.version, harms=harms)


@router.get("/datasets/{name}/findings/trend")
async def list_findings_by_version(
    request: Request, name: DatasetName, database: HeavyDatabase, paging: Annotated[Paging, Query()]
) -> Page[VersionFindings]:
    """How many findings each version has, and how many of them are new and mended. Newest first, for anyone."""
    cost = LISTING_SECONDS + paging.limit * _SECONDS_PER_ITEM
    async with admit(request, SEARCHES, cost), read_work_list(database, name) as work:
        return paging.page(request, *await read_trend(work, paging.offset, paging.limit))


@router.get("/datasets/{name}/work-list/sheet", response_class=StreamingResponse)
async def get_mending_sheet(
    request: Request,
    name: DatasetName,
    caller: Manager,
    database: HeavyDatabase,
    query: Annotated[SheetQuery, Query()],
) -> StreamingResponse:
    """The values that the selected findings are about, as a template. Edit it, and send it back as an update."""
    count, job = await _load(request, database, name, caller, query)
    async with admit(request, EXPORTS, count * (_SECONDS_PER_ITEM + SECONDS_PER_ROW[query.format])) as slot:
        write = partial(job, partial(write_mending_sheet, format=query.format))
        return await export_file(
            slot, write, f"{name}-findings-update.{query.format}", MEDIA_TYPES[query.format]
        )


@router.get("/datasets/{name}/work-list/mend", response_model=dict[str, object])
async def get_mechanical_mend(
    request: Request,
    name: DatasetName,
    caller: Manager,
    database: HeavyDatabase,
    query: Annotated[Selection, Query()],
) -> Response:
    """A body for `POST /datasets/{name}/updates`, for the selected findings that have a mechanical mend."""
    count, job = await _load(request, database, name, caller, query, MENDED_RULES)
    async with admit(request, EXPORTS, count * _SECONDS_PER_ITEM) as slot:
        return Response(await slot.run(partial(job, _encode_mend)), media_type="application/json")


def _encode_mend(findings: list[Found], elements: StoredElements, version: int) -> str:
    return mending_update(findings, elements, version).model_dump_json(exclude_unset=True)


@dataclass(frozen=True)
class _Loaded:
    """Findings and their elements, still compressed, so that they pass cheaply to a worker process."""

    ids: set[int]
    groups: list[bytes]
    elements: StoredElements
    version: int

    def __call__(self, build: Callable[[list[Found], StoredElements, int], Result]) -> Result:
        return build(list(decode_findings(self.groups, self.ids)[0].values()), self.elements, self.version)


async def _load(
    request: Request,
    database: Database,
    name: str,
    caller: Caller,
    chosen: Selection,
    rules: list[str] | None = None,
) -> tuple[int, _Loaded]:
    most = limits.UPDATE_CHANGES
    async with admit(request, SEARCHES, LISTING_SECONDS), read_work_list(database, name) as work:
        sql = "SELECT id, unpadded, rule FROM selected LIMIT $11"
        rows = await work.fetch(chosen, caller.user, sql, most + 1, rules=rules)
        if len(rows) > most:
            detail = (
                f"More than {most:,} findings are too many for one update. Choose a group, a line or a point."
            )
            raise Problem(422, "too-many-findings", detail)
        elements: dict[tuple[str, ...], list[bytes]] = {}
        for row in await work.connection.fetch(_ELEMENTS, name, list({row["unpadded"] for row in rows})):
            elements.setdefault(decode_identity(row["identity"]), []).append(row["body"])
        return len(rows), _Loaded(
            {row["id"] for row in rows}, await work.stored_groups(rows), elements, work.version
        )
