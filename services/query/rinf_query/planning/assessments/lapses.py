"""Ends assessments. Only an active one can end, so each is told once, whichever instance notices first."""

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from uuid import UUID

from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_chassis.kafka import Outbox
from rinf_contracts.vehicles import Train
from rinf_query.planning.assessments.alerts import BY_ASSESSMENT, Lapse, first_lines, lapse_alert
from rinf_query.planning.assessments.changes import vehicle_changes
from rinf_query.planning.assessments.values import vehicle_values
from rinf_query.planning.trains.examples import examples
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.undertakings.check_queue import Cause, enqueue_assessed
from rinf_query.tables.undertakings.notices import issue_notice

_END = """
    UPDATE assessments SET status = $2, ended_at = now(), ended_because = $3
    WHERE id = $1 AND status = 'active' RETURNING *
"""
_SHORTEN = """
    UPDATE assessments SET valid_until = $2, values_change_on = $2::date + 1
    WHERE id = $1 AND status = 'active' AND coalesce(valid_until > $2, true) RETURNING *
"""
_OF_VEHICLE = """
    SELECT id, vehicle, vehicle_values FROM assessments WHERE status = 'active' AND organisation = $1
    AND (vehicle = $2 OR vehicle IN (SELECT id::text FROM trains WHERE organisation = $1 AND $2 = ANY(uses::text[])))
    ORDER BY id
"""


async def withdraw(connection: Connection, id: UUID, because: str) -> bool:
    """Withdraw an assessment, without an alert. Return whether it was still active."""
    return await connection.fetchrow(_END, id, "withdrawn", [because]) is not None


async def recheck_routes(
    connection: Connection, organisation: UUID, vehicle: str, cause: Cause = BY_ASSESSMENT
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
    """End these assessments of one organisation, now or on their new last day, with one alert for each cause."""
    # Assessments are locked by id and before routes, in every transaction, so that no two wait for each other.
    ended = []
    for each in sorted(lapses, key=attrgetter("assessment")):
        if each.last_day:
            row = await connection.fetchrow(_SHORTEN, each.assessment, each.last_day)
        else:
            row = await connection.fetchrow(_END, each.assessment, "lapsed", each.lines)
        if row:
            ended.append((each, row))
    causes = {(row["organisation"], row["vehicle"]): each.cause for each, row in ended}
    for (organisation, vehicle), cause in causes.items():
        await recheck_routes(connection, organisation, vehicle, cause)
    by_cause = defaultdict(list)
    for each, row in ended:
        by_cause[row["organisation"], each.why].append((each, row))
    for (organisation, _), together in by_cause.items():
        await issue_notice(connection, outbox, organisation, lapse_alert(together))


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
        cause = BY_ASSESSMENT if vehicle in examples() else Cause(kind="train_edited")
        lapses += [
            Lapse(row["id"], "the vehicle has changed", first_lines(changes), cause)
            for row in own
            if (changes := vehicle_changes(row["vehicle_values"], values))
        ]
    await lapse(connection, outbox, lapses)
