"""Ends assessments. Only an active one can end, so each raises one alert, whichever instance notices first."""

import asyncio
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from itertools import islice
from typing import NamedTuple
from uuid import UUID, uuid5

from asyncpg import Record
from starlette.datastructures import State

from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_chassis.kafka import Outbox
from rinf_compatibility.rows import ROWS
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.vehicles import Train
from rinf_query.planning.assessments.cache import ActiveAssessment, Comparison
from rinf_query.planning.assessments.changes import unpack_values, value_changes, vehicle_changes
from rinf_query.planning.assessments.values import vehicle_values
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.trains.examples import examples
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.moments import Moment
from rinf_query.tables.undertakings.check_queue import Cause, enqueue_assessed
from rinf_query.tables.undertakings.notices import issue_notice

_MAX_LINES = 20
_ASSESSMENT = Cause(kind="assessment")
_END = """
    UPDATE assessments SET status = $2, ended_at = now(), ended_because = $3
    WHERE id = $1 AND status = 'active' RETURNING *
"""
_OF_VEHICLE = """
    SELECT id, vehicle, vehicle_values FROM assessments WHERE status = 'active' AND organisation = $1
    AND (vehicle = $2 OR vehicle IN (SELECT id::text FROM trains WHERE organisation = $1 AND $2 = ANY(uses::text[])))
    ORDER BY id
"""


class Lapse(NamedTuple):
    assessment: UUID
    why: str
    """It ends the alert's summary."""
    lines: Sequence[str]
    cause: Cause = _ASSESSMENT


async def withdraw(connection: Connection, id: UUID, because: str) -> bool:
    """Withdraw an assessment, without an alert. Return whether it was still active."""
    return await connection.fetchrow(_END, id, "withdrawn", [because]) is not None


async def recheck_routes(
    connection: Connection, organisation: UUID, vehicle: str, cause: Cause = _ASSESSMENT
) -> None:
    """Queue the organisation's watched routes on which the vehicle runs, also in an example's train."""
    names = [vehicle]
    if example := examples().get(vehicle):
        trains = {name: each.vehicle for name, each in examples().items() if isinstance(each.vehicle, Train)}
        names += [
            name
            for name, train in trains.items()
            if any(coupled.vehicle == example.vehicle for coupled in train.vehicles)
        ]
    await enqueue_assessed(connection, organisation, names, cause)


async def lapse(connection: Connection, outbox: Outbox, lapses: Sequence[Lapse]) -> None:
    # Assessments are locked before routes, in every transaction, so that no two wait for each other.
    ended = [
        (each, row)
        for each in lapses
        if (row := await connection.fetchrow(_END, each.assessment, "lapsed", each.lines))
    ]
    causes = {(row["organisation"], row["vehicle"]): each.cause for each, row in ended}
    for (organisation, vehicle), cause in causes.items():
        await recheck_routes(connection, organisation, vehicle, cause)
    for each, row in ended:
        await issue_notice(connection, outbox, row["organisation"], _alert(each, row))


def _alert(lapsed: Lapse, row: Record) -> Alert:
    subject = f"{ROWS[row['row'] - 1].name} (row {row['row']}) for {row['vehicle_name']}"
    return Alert(
        id=uuid5(lapsed.assessment, "lapsed"),
        kind=AlertKind.ASSESSMENT_LAPSED,
        assessment=lapsed.assessment,
        dataset=lapsed.cause.dataset,
        version=lapsed.cause.version,
        created_at=datetime.now(UTC),
        summary=f"Your assessment of {subject} has lapsed: {lapsed.why}",
        lines=[
            *lapsed.lines,
            f"It covered: {row['scope']['in_words']}. Review it, and renew it if it still holds.",
        ],
        link=f"/assessments/{lapsed.assessment}",
    )


async def review_vehicle(
    connection: Connection, outbox: Outbox, organisation: UUID, name: UUID | str
) -> None:
    """End the assessments of a vehicle or train that has been edited or deleted, and of the trains that hold it."""
    lapses, resolver = [], TrainResolver(connection, organisation)
    rows = await connection.fetch(_OF_VEHICLE, organisation, str(name))
    for vehicle in dict.fromkeys(row["vehicle"] for row in rows):
        own = [row for row in rows if row["vehicle"] == vehicle]
        try:
            values = vehicle_values(await resolver.train(vehicle), vehicle)
        except Problem:
            for row in own:
                await withdraw(connection, row["id"], "Its vehicle or train was deleted.")
            continue
        cause = _ASSESSMENT if vehicle in examples() else Cause(kind="train_edited")
        lapses += [
            Lapse(row["id"], "the vehicle has changed", _first_lines(changes), cause)
            for row in own
            if (changes := vehicle_changes(row["vehicle_values"], values))
        ]
    await lapse(connection, outbox, lapses)


async def review_values(state: State, assessments: Sequence[ActiveAssessment]) -> None:
    """Let those lapse whose last day has passed, or whose values are no longer the register's present ones."""
    today = datetime.now(UTC).date()
    snapshot: NetworkSnapshot = await state.networks.at(Moment(today))
    for each, comparison in zip(
        assessments, await state.assessments.compare(assessments, snapshot), strict=True
    ):
        if each.valid_until < today:
            found: Lapse | None = await _ended(state, each)
        else:
            found = await _changed(state, each, comparison, snapshot)
        if found:
            async with state.undertakings.transaction() as connection:
                await lapse(connection, state.outbox, [found])
            state.outbox.wake()


async def _ended(state: State, assessment: ActiveAssessment) -> Lapse:
    lines = [f"Its last day was {assessment.valid_until}."]
    query = "SELECT values_change_on FROM assessments WHERE id = $1"
    if day := await state.undertakings.pool.fetchval(query, assessment.id):
        lines.append(f"Other values apply from {day}.")
    return Lapse(assessment.id, "its last day has passed", lines)


async def _changed(
    state: State, assessment: ActiveAssessment, comparison: Comparison, snapshot: NetworkSnapshot
) -> Lapse | None:
    # A projection that is catching up with the log, as after a restore, shows older values and not newer ones.
    datasets = [
        name
        for name in comparison.differing
        if name in snapshot.versions
        and (name not in assessment.marks or snapshot.versions[name].number >= assessment.marks[name].version)
    ]
    if not datasets:
        return None
    lines: list[str] = []
    for name in datasets:
        query, mark = "SELECT content FROM assessed_values WHERE digest = $1", assessment.marks.get(name)
        packed = await state.undertakings.pool.fetchval(query, mark.digest) if mark else None
        before = await asyncio.to_thread(unpack_values, packed) if packed else {}
        lines += await asyncio.to_thread(list, value_changes(before, comparison.bases[name]))
    cause = Cause(kind="change", dataset=datasets[0], version=snapshot.versions[datasets[0]].number)
    return Lapse(assessment.id, f"values in {', '.join(datasets)} have changed", _first_lines(lines), cause)


def _first_lines(lines: Iterable[str]) -> list[str]:
    remaining = iter(lines)
    first = list(islice(remaining, _MAX_LINES))
    more = sum(1 for _ in remaining)
    return [*first, f"And {more:,} more."] if more else first
