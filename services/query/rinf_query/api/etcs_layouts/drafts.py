"""Starts layouts in a worker process."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import NamedTuple

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field

from rinf_chassis.admission import Slot, admit
from rinf_chassis.http.problems import Problem
from rinf_contracts.network import Kind
from rinf_contracts.records import decode_parts, decompress
from rinf_etcs.drafting.assembly import draft_layout
from rinf_etcs.drafting.notes import DraftError, LayoutDraft
from rinf_etcs.drafting.railml import draft_from_railml
from rinf_etcs.drafting.selection import Selection
from rinf_query.api.workloads import LAYOUT_CHECKS
from rinf_query.tables.datasets import unknown_dataset
from rinf_query.tables.moments import Moment, MomentQuery
from rinf_query.tables.validity import as_on

_RAILML_BYTES_PER_SECOND = 1_000_000
_ELEMENTS_PER_SECOND = 5000


class FileDraftQuery(BaseModel):
    """With no point and no line, the whole network is taken."""

    model_config = ConfigDict(extra="forbid")

    point: list[str] = Field(
        default=[], max_length=500, description="A point's ID or name. The sections between these come too."
    )
    line: str | None = Field(default=None, description="Keep to this national line ID.")
    start: str | None = Field(default=None, alias="from", description="The first point of a stretch of line.")
    end: str | None = Field(default=None, alias="to", description="Its last point.")
    on: date | None = Field(default=None, description="The day on which the data applies. Today by default.")

    def selection(self) -> Selection:
        return Selection(self.point, self.line, self.start, self.end)


class DatasetDraftQuery(FileDraftQuery, MomentQuery):
    pass


class _Refusal(NamedTuple):
    cause: str


async def draft_from_file(request: Request, content: bytes, selection: Selection, on: date) -> str:
    """Return a `LayoutDraft` as JSON."""
    async with admit(request, LAYOUT_CHECKS, 0.1 + len(content) / _RAILML_BYTES_PER_SECOND) as slot:
        return await _run(slot, partial(draft_from_railml, content, selection, on))


async def draft_from_dataset(request: Request, dataset: str, selection: Selection, moment: Moment) -> str:
    """Return a `LayoutDraft` as JSON."""
    pool = request.app.state.heavy_database.pool
    counts = await pool.fetchval(f"SELECT counts FROM {moment.datasets} WHERE name = $1", dataset)
    if counts is None:
        raise unknown_dataset(dataset)
    if not counts.get("linear_elements"):
        raise Problem(
            422,
            "no-topology",
            f"{dataset} has no track-level network to start from. Submit its linear elements and net relations.",
        )
    size = sum(
        counts.get(key, 0) for key in ("operational_points", "sections", "linear_elements", "net_relations")
    )
    async with admit(request, LAYOUT_CHECKS, 0.1 + size / _ELEMENTS_PER_SECOND) as slot:
        bodies = await pool.fetchval(
            f"""
            SELECT ARRAY(
                SELECT body FROM {moment.elements}
                WHERE dataset = $1 AND valid @> $2::date AND kind <> $3 ORDER BY kind, identity, period
            )
            """,
            dataset,
            moment.on,
            Kind.HEADER,
        )
        return await _run(slot, partial(_draft_from_bodies, dataset, bodies, selection, moment.on))


def _draft_from_bodies(dataset: str, bodies: list[bytes], selection: Selection, on: date) -> LayoutDraft:
    elements = [as_on(part, on) for body in bodies for part in decode_parts(decompress(body))]
    return draft_layout(elements, selection, dataset=dataset)


def _as_json(job: Callable[[], LayoutDraft]) -> str | _Refusal:
    try:
        return job().model_dump_json(exclude_unset=True)
    except DraftError as error:
        return _Refusal(str(error))


async def _run(slot: Slot, job: Callable[[], LayoutDraft]) -> str:
    result = await slot.run_in_process(partial(_as_json, job))
    if isinstance(result, _Refusal):
        raise Problem(422, "no-layout-draft", result.cause)
    return result
