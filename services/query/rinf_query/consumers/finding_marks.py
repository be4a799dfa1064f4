"""Hands the assignments and acceptances of findings on when their element is split, joined or renamed.

It compares states rather than follow events, so it also hands them back after a revert, and may run twice.
"""

import asyncio
from collections.abc import Iterable, Iterator
from contextlib import AsyncExitStack
from datetime import UTC, datetime
from typing import NamedTuple

from msgspec.structs import replace
from starlette.datastructures import State

from rinf_chassis.admission import run_in_thread
from rinf_chassis.db.database import Connection
from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_contracts.findings import Occurrence
from rinf_contracts.network import Kind, describe
from rinf_contracts.successions import Lineage
from rinf_query.tables.elements.successions import fetch_successions, in_order
from rinf_query.tables.submissions.finding_ids import finding_id
from rinf_query.tables.submissions.standing_findings import decode_shares, unpadded
from rinf_query.tables.undertakings.finding_marks import lock_marks

_POLL_SECONDS = 1
_NAMING_PARAMETERS = ("1.1.0.0.0.2", "1.1.0.0.0.3", "1.1.0.0.0.4", "1.2.0.0.0.2")
"""A section's line, start and end, and a point's ID."""

_VERSIONS = "SELECT name, version FROM datasets WHERE EXISTS (SELECT FROM successions WHERE dataset = name)"
_ORPHANS = """
    WITH gone AS (
        (SELECT finding FROM finding_assignments WHERE dataset = $1
            UNION SELECT finding FROM finding_acceptances WHERE dataset = $1 AND known_until IS NULL)
        EXCEPT SELECT unnest(ids) FROM projection.standing_findings WHERE dataset = $1
    )
    SELECT ARRAY(SELECT finding FROM finding_assignments WHERE dataset = $1 INTERSECT TABLE gone),
        ARRAY(SELECT finding FROM finding_acceptances WHERE dataset = $1 AND known_until IS NULL INTERSECT TABLE gone)
"""
_HAS_MARKS = """
    SELECT EXISTS (SELECT FROM finding_assignments WHERE dataset = $1)
        OR EXISTS (SELECT FROM finding_acceptances WHERE dataset = $1 AND known_until IS NULL)
"""
_STORED = "SELECT groups FROM projection.standing_findings WHERE dataset = $1 AND unpadded = ANY($2)"
_MOVE_ASSIGNMENTS = """
    WITH moved AS (DELETE FROM finding_assignments WHERE dataset = $1 AND finding = ANY($2) RETURNING *)
    INSERT INTO finding_assignments
    SELECT $1, heir, assignee FROM moved JOIN unnest($2::bigint[], $3::bigint[]) pairs (finding, heir) USING (finding)
    ON CONFLICT DO NOTHING
"""
_MOVE_ACCEPTANCES = """
    WITH moved AS (
        UPDATE finding_acceptances SET known_until = $4
        WHERE dataset = $1 AND finding = ANY($2) AND known_until IS NULL RETURNING *
    )
    INSERT INTO finding_acceptances
    SELECT DISTINCT ON (heir) $1, heir, reason, until, accepted_by, $4::timestamptz
    FROM moved JOIN unnest($2::bigint[], $3::bigint[]) pairs (finding, heir) USING (finding)
    ORDER BY heir, until ON CONFLICT DO NOTHING
"""


class Handover(NamedTuple):
    """Pairs of a finding that is gone and one that stands for it."""

    assignments: set[tuple[int, int]]
    acceptances: set[tuple[int, int]]


def hand_on_marks(stack: AsyncExitStack, state: State) -> None:
    stack.push_async_callback(cancel_tasks, [asyncio.create_task(_run_forever(state))])


def find_heirs(
    findings: Iterable[tuple[str, Occurrence]], lineage: Lineage, assigned: set[int], accepted: set[int]
) -> Handover:
    """Match present findings, each with its rule, to marked ones that are gone.

    A joined section is accepted only if all of it was.
    """
    found = Handover(set(), set())
    relatives: dict[tuple[str, ...], set[tuple[str, ...]]] = {}
    for rule, occurrence in findings:
        own, heir = occurrence.identity, finding_id(rule, occurrence)
        if own not in relatives:
            relatives[own] = lineage.relatives(own)
        former = {each: finding_id(rule, _as_on(each, occurrence)) for each in relatives[own]}
        found.assignments.update((id, heir) for id in former.values() if id in assigned)
        marked = [each for each, id in former.items() if id in accepted]
        if marked and (len(own) == 1 or own in lineage.covered_by(marked)[0]):
            found.acceptances.update((former[each], heir) for each in marked)
    return found


def _as_on(identity: tuple[str, ...], occurrence: Occurrence) -> Occurrence:
    """Return the finding as it reads on another element. A value that is one of the element's names changes too."""
    kind = Kind.OPERATIONAL_POINT if len(identity) == 1 else Kind.SECTION
    own, other = describe(kind, occurrence.identity), describe(kind, identity)
    names: dict[str | None, str] = dict(zip(occurrence.identity, identity, strict=True))
    return replace(
        occurrence,
        identity=identity,
        element=occurrence.element and occurrence.element.replace(own, other, 1),
        value=names.get(occurrence.value, occurrence.value)
        if occurrence.parameter in _NAMING_PARAMETERS
        else occurrence.value,
    )


async def _run_forever(state: State) -> None:
    seen: dict[str, int] = {}

    async def look() -> None:
        for name, version in await state.database.pool.fetch(_VERSIONS):
            if seen.get(name) != version:
                await _hand_on(state, name)
                seen[name] = version

    while True:
        await retry_with_backoff(look, what="Handing on the marks of findings")
        await asyncio.sleep(_POLL_SECONDS)


async def _hand_on(state: State, dataset: str) -> None:
    if not await state.undertakings.pool.fetchval(_HAS_MARKS, dataset):
        return
    lineage = Lineage(in_order((await fetch_successions(state.database, dataset))[dataset]))
    async with state.undertakings.transaction() as connection:
        await lock_marks(connection, dataset)
        assigned, accepted = map(set, await connection.fetchrow(_ORPHANS, dataset) or ())
        if assigned or accepted:
            stored = await connection.fetch(_STORED, dataset, [unpadded(each) for each in lineage])
            findings = _findings(row["groups"] for row in stored)
            await _move(
                connection, dataset, await run_in_thread(find_heirs, findings, lineage, assigned, accepted)
            )


def _findings(stored: Iterable[bytes]) -> Iterator[tuple[str, Occurrence]]:
    for body in stored:
        yield from ((share.rule, each) for share in decode_shares(body) for each in share.occurrences)


async def _move(connection: Connection, dataset: str, found: Handover) -> None:
    if found.assignments:
        await connection.execute(_MOVE_ASSIGNMENTS, dataset, *zip(*sorted(found.assignments), strict=True))
    if found.acceptances:
        columns = zip(*sorted(found.acceptances), strict=True)
        await connection.execute(_MOVE_ACCEPTANCES, dataset, *columns, datetime.now(UTC))
