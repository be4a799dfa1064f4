"""Saves and replaces an organisation's vehicles, with the source of each value."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from asyncpg import Record
from fastapi import Request
from pydantic import ValidationError

from rinf_chassis.auth import Caller
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_compatibility.eratv.report import Conversion
from rinf_contracts.vehicles import Vehicle
from rinf_query.api.journeys.vehicles.recognition import Recognition, recognise, updated
from rinf_query.api.journeys.vehicles.sources import (
    Sources,
    ValueSource,
    differing_paths,
    source_for,
    stored_sources,
    values_of,
    vehicle_of,
)
from rinf_query.planning.assessments.lapses import review_vehicle
from rinf_query.planning.trains.examples import examples
from rinf_query.tables.undertakings.check_queue import enqueue_users_of

IfKnown = Literal["reuse", "keep", "update", "copy"]
Outcome = Literal["created", "unchanged", "updated"]

_CANDIDATES = """
    SELECT * FROM vehicles WHERE organisation = $1 AND (
        vehicle = $2 OR imported = $3 OR $4 IN (vehicle->>'type_id', imported->>'type_id')
        OR translate(vehicle->>'number', ' -', '') = translate($5, ' -', '')
    )
    ORDER BY vehicle = $2 DESC, imported IS NOT DISTINCT FROM $3 DESC,
        translate(vehicle->>'number', ' -', '') IS NOT DISTINCT FROM translate($5, ' -', '') DESC, created_at, id
    LIMIT 20
"""


class Saved(NamedTuple):
    row: Record
    outcome: Outcome
    known: Recognition | None = None


@dataclass(frozen=True)
class VehicleStore:
    """Writes in the connection's transaction, with an audit entry for each change."""

    connection: Connection
    caller: Caller
    request: Request

    async def save(
        self,
        sent: Conversion,
        if_known: IfKnown = "reuse",
        *,
        file: str | None = None,
        example: str | None = None,
    ) -> Saved:
        """Save a vehicle or recognise it. With `reuse`, the vehicle returned has exactly the values sent."""
        organisation, vehicle = self.caller.organisation, sent.vehicle
        # Two imports of one file at the same moment must not both find nothing.
        await self.connection.execute(
            "SELECT pg_advisory_xact_lock(hashtext($1))", f"vehicles {organisation}"
        )
        rows = await self.connection.fetch(
            _CANDIDATES, organisation, _dump(vehicle), values_of(vehicle), vehicle.type_id, vehicle.number
        )
        known, source = recognise(sent, rows), self._source(sent, "file" if file else "entered", file)
        if known and if_known != "copy" and (if_known != "reuse" or known.by == "values"):
            query = "SELECT * FROM vehicles WHERE id = $1 FOR NO KEY UPDATE"
            row = await self.connection.fetchrow(query, known.id)
            # It may have been edited or deleted while we waited for its lock.
            if row is None or recognise(sent, [row]) != known:
                return await self.save(sent, if_known, file=file, example=example)
            if if_known == "update":
                return (await self._write(row, _merged(row, known), sent, source))._replace(known=known)
            return Saved(row, "unchanged", known)
        return Saved(await self._insert(sent, source, example), "created", known)

    async def replace(self, row: Record, sent: Conversion) -> Saved:
        """Replace the values of a locked row. The report of its import stays, unless a new export brings one."""
        return await self._write(row, sent.vehicle, sent, self._source(sent, "edited"))

    def _source(
        self, sent: Conversion, kind: Literal["file", "entered", "edited"], name: str | None = None
    ) -> ValueSource:
        return ValueSource(
            kind="eratv" if sent.import_report else kind,
            name=name,
            user=self.caller.user,
            at=datetime.now(UTC),
        )

    async def _insert(self, sent: Conversion, source: ValueSource, example: str | None) -> Record:
        values = values_of(sent.vehicle)
        sources = {path: source_for(path, source) for path in values}
        if example:
            copied = source.model_copy(update={"kind": "example", "name": example.lower()})
            changed = differing_paths(values, values_of(_example(example)))
            edited = source.model_copy(update={"kind": "edited", "name": None})
            sources = dict.fromkeys(values, copied) | dict.fromkeys(changed, edited)
        [row] = await self.connection.fetch(
            """
            INSERT INTO vehicles (organisation, vehicle, import_report, sources, imported)
            VALUES ($1, $2, $3, $4, $5) RETURNING *
            """,
            self.caller.organisation,
            _dump(sent.vehicle),
            sent.import_report and sent.import_report.model_dump(),
            _dump_sources(sources),
            values,
        )
        await self._audit(row)
        return row

    async def _write(self, old: Record, vehicle: Vehicle, sent: Conversion, source: ValueSource) -> Saved:
        before, after = values_of(Vehicle.model_validate(old["vehicle"])), values_of(vehicle)
        report = sent.import_report.model_dump() if sent.import_report else old["import_report"]
        changed = differing_paths(before, after)
        if not changed and report == old["import_report"]:
            return Saved(old, "unchanged")
        is_edit = source.kind == "edited"
        sources = stored_sources(old) | {path: source_for(path, source) for path in changed}
        # A value that a person has removed keeps its source, so that a later import does not bring it back.
        sources = {path: each for path, each in sources.items() if path in after or each.kind == "edited"}
        [row] = await self.connection.fetch(
            """
            UPDATE vehicles SET vehicle = $2, import_report = $3, sources = $4, imported = $5, updated_at = now()
            WHERE id = $1 RETURNING *
            """,
            old["id"],
            _dump(vehicle),
            report,
            _dump_sources(sources),
            (old["imported"] or before) if is_edit else values_of(sent.vehicle),
        )
        if changed:
            outbox = self.request.app.state.outbox
            await review_vehicle(self.connection, outbox, row["organisation"], row["id"])
            await enqueue_users_of(self.connection, row["id"])
        await self._audit(row)
        return Saved(row, "updated")

    async def _audit(self, row: Record) -> None:
        await record(
            self.connection, Action.VEHICLE_SAVED, caller=self.caller, request=self.request, subject=row["id"]
        )


def _merged(row: Record, known: Recognition) -> Vehicle:
    try:
        return vehicle_of(updated(values_of(Vehicle.model_validate(row["vehicle"])), known))
    except ValidationError as error:
        raise Problem(
            409,
            "conflicting-edits",
            f"The new values do not go with the edits of vehicle {known.id} ({error.errors()[0]['msg']}). "
            "Edit that vehicle first, or save a copy.",
        ) from error


def _example(name: str) -> Vehicle:
    vehicles = {key: each.vehicle for key, each in examples().items() if isinstance(each.vehicle, Vehicle)}
    if name.lower() not in vehicles:
        raise Problem(422, "unknown-vehicle", f"example: choose from {', '.join(vehicles)}.")
    return vehicles[name.lower()]


def _dump(vehicle: Vehicle) -> object:
    return vehicle.model_dump(mode="json", exclude_none=True)


def _dump_sources(sources: Sources) -> object:
    return {path: source.model_dump(mode="json", exclude_none=True) for path, source in sources.items()}
