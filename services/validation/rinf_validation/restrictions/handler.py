"""Stores and emits one decision for each request about a restriction, in the order of its dataset."""

import asyncio
import logging
from functools import partial

from pydantic_core import to_json

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery, Outbox, Writer
from rinf_contracts.etcs import Layout
from rinf_contracts.events import RestrictionDecided, Topic
from rinf_contracts.records import decompress
from rinf_contracts.restriction_requests import RestrictionRequest, RestrictionStatus
from rinf_contracts.restrictions import RestrictionTerms, SpeedRestriction
from rinf_contracts.values import Period
from rinf_validation.datasets import state
from rinf_validation.datasets.envelope import decision_event, time_after
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.restrictions.announced import as_named_on
from rinf_validation.restrictions.decision import apply_request
from rinf_validation.restrictions.errors import RestrictionError
from rinf_validation.restrictions.layout_placement import lines_of, place_in_layout
from rinf_validation.restrictions.placement import Placement, place_on_line
from rinf_validation.restrictions.point_placement import place_in_point
from rinf_validation.updates.neighbourhood import load_lines
from rinf_validation.updates.structure.loading import load_successions

_logger = logging.getLogger(__name__)

_MAX_SPANS = 500
_MAX_SPAN_BYTES = 400 * 1024
"""Keeps a decision small enough for one event, with the revision that it supersedes."""
_MAX_DECISION_BYTES = 1000 * 1024


async def decide_restriction(
    database: Database, outbox: Outbox, delivery: Delivery, request: RestrictionRequest
) -> None:
    query = "SELECT body FROM speed_restrictions WHERE dataset = $1 AND id = $2"
    stored = await database.pool.fetchval(query, request.dataset, request.restriction_id)
    before = SpeedRestriction.model_validate(stored) if stored else None
    now = time_after(before.changed_at if before else None)
    status = RestrictionStatus(**dict(request), decided_at=now)
    try:
        status.restriction = await apply_request(
            request, before, now, partial(_place, database, request.dataset)
        )
        status.status = "unchanged" if status.restriction is before else "published"
    except RestrictionError as error:
        status.status, status.rejection = "rejected", error.rejection
    event = decision_event(_decided(status, before), on=request.id, dataset=request.dataset, time=now)
    async with delivery.writes() as connection:
        await store_restriction(connection, status)
        await outbox.add(connection, Topic.CHANGES, [event])
    outbox.wake()


def _decided(status: RestrictionStatus, before: SpeedRestriction | None) -> RestrictionDecided:
    """Build the event. A stored restriction over the limit does not fit in it twice, and must still be lifted."""
    decided = RestrictionDecided(decision=status, before=before if status.status == "published" else None)
    fits = len(decided.model_dump_json().encode()) <= _MAX_DECISION_BYTES
    return decided if fits else RestrictionDecided(decision=status)


async def store_restriction(connection: Writer, decision: RestrictionStatus) -> None:
    if decision.status == "published" and decision.restriction:
        await connection.execute(
            "INSERT INTO speed_restrictions VALUES ($1, $2, $3) ON CONFLICT (dataset, id) DO UPDATE SET body = $3",
            decision.dataset,
            decision.restriction_id,
            decision.restriction.model_dump(mode="json"),
        )


async def _load_layout(database: Database, dataset: str, name: str) -> Layout:
    query = "SELECT body FROM layouts WHERE dataset = $1 AND layout = $2"
    stored = await database.pool.fetchval(query, dataset, name)
    if stored is None:
        raise RestrictionError(
            "unknown-layout", f"{dataset} has no layout {name!r}. Submit it first, or give a line."
        )
    return await asyncio.to_thread(Layout.model_validate_json, decompress(stored))


def find_placement(
    layout: Layout | None, copy: WorkingCopy, terms: RestrictionTerms, days: Period
) -> Placement:
    if terms.point:
        return place_in_point(copy, terms.point, terms.tracks, terms.sidings, days)
    return place_in_layout(layout, copy, terms, days) if layout else place_on_line(copy, terms, days)


async def _place(database: Database, dataset: str, terms: RestrictionTerms, days: Period) -> Placement:
    if await state.load_head(database, dataset) is None:
        raise RestrictionError(
            "unknown-dataset", f"No dataset {dataset} is published. Submit the whole of it first."
        )
    layout = await _load_layout(database, dataset, terms.layout) if terms.layout else None
    lines = lines_of(layout) if layout else set(filter(None, [terms.line]))
    points = [each.operational_point for each in layout.stations] if layout else [terms.point]
    elements = await load_lines(database, dataset, lines, list(filter(None, points)))
    copy = WorkingCopy(as_named_on(days.first, elements, await load_successions(database, dataset)))
    try:
        placement = await asyncio.to_thread(find_placement, layout, copy, terms, days)
    except RestrictionError:
        raise
    except Exception as error:  # A retry would fail too, and block the dataset for ever.
        _logger.exception("A restriction in %s could not be placed", dataset)
        raise RestrictionError(
            "not-processed", "The register failed to place it. Tell its administrator."
        ) from error
    if len(placement.spans) > _MAX_SPANS:
        raise RestrictionError("too-long", f"It covers more than {_MAX_SPANS} sections. Impose it in pieces.")
    if (size := len(to_json(placement))) > _MAX_SPAN_BYTES:
        raise RestrictionError(
            "too-long",
            f"The IDs of the sections, tracks and managers that it covers take {size:,} bytes, and the limit is "
            f"{_MAX_SPAN_BYTES:,}. Impose it in pieces, or shorten those IDs.",
        )
    return placement
