"""Turns a check into one request for each dataset that lacks values."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self
from uuid import UUID, uuid4

from asyncpg import Record
from starlette.datastructures import State

from rinf_chassis.admission import run_in_thread
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_chassis.kafka import Outbox
from rinf_compatibility import CheckOutcome
from rinf_contracts.alerts import Alert, AlertKind
from rinf_query.api.datasets.templates.requested import MAX_ROWS
from rinf_query.api.journeys.data_requests.models import NewDataRequests
from rinf_query.planning.checks.route_check import judge_journey
from rinf_query.planning.checks.rulings import load_rulings
from rinf_query.planning.data_requests.answers import ValueStatus
from rinf_query.planning.data_requests.missing import missing_values
from rinf_query.planning.data_requests.store import VALUES, company_of, counts_of, insert_values, today
from rinf_query.planning.data_requests.values import MissingValue
from rinf_query.planning.data_requests.wording import by_parameter, counted
from rinf_query.planning.routes.planner import journey_for
from rinf_query.planning.saved_routes.models import SavedQuery
from rinf_query.planning.saved_routes.watching import pin_query
from rinf_query.planning.trains.models import ResolvedTrain, dump_train
from rinf_query.tables.undertakings.notices import issue_notice

_DEADLINE = timedelta(days=15)
_MAX_OPEN_REQUESTS = 200

_LOCK = "SELECT pg_advisory_xact_lock(hashtextextended('rinf asking ' || $1::uuid, 0))"
_OPEN = "SELECT count(*) FROM data_requests WHERE organisation = $1 AND dataset = $2 AND status = 'open'"
_ASKED = """
    SELECT id, (SELECT jsonb_agg(value) FROM requested_values WHERE request = id AND status <> 'provided')::text
    FROM data_requests WHERE organisation = $1 AND dataset = $2 AND check_digest = $3 AND status = 'open'
    ORDER BY created_at
"""
_INSERT = """
    INSERT INTO data_requests (id, organisation, dataset, route, query, train, described_train, check_digest, counts,
        verdict, due_on, reviewed_version, reviewed_on)
    VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13) RETURNING *
"""


@dataclass(frozen=True)
class Asking:
    """What one check lacks, ready to be asked for."""

    new: NewDataRequests
    query: SavedQuery
    train: ResolvedTrain
    route: str
    verdict: CheckOutcome
    versions: dict[str, int]
    missing: dict[str, list[MissingValue]]

    @classmethod
    async def of(cls, state: State, new: NewDataRequests, train: ResolvedTrain) -> Self:
        query = await pin_query(state, new.model_copy(update={"alternatives": 0, "parameters": []}))
        journey = await journey_for(state, query)
        rulings = await load_rulings(state, train, journey.snapshot, journey.moment)
        judged = await run_in_thread(judge_journey, journey, train.train, rulings)
        missing = defaultdict(list)
        for value in await run_in_thread(missing_values, judged):
            missing[value.dataset].append(value)
        route = " to ".join(end.name or end.id for end in (judged.route.from_, judged.route.to))
        versions = {name: journey.snapshot.versions[name].number for name in missing}
        return cls(new, query, train, route, judged.findings.verdict, versions, missing)

    async def store(self, connection: Connection, outbox: Outbox) -> tuple[list[UUID], list[UUID]]:
        """Ask for what no open request of this check asks for yet. Return those requests, and the new ones."""
        await connection.execute(_LOCK, self.train.owner)
        existing, created = [], []
        for dataset, values in self.missing.items():
            for id, stored in await connection.fetch(_ASKED, self.train.owner, dataset, self._digest()):
                asked = {each.key for each in VALUES.validate_json(stored)}
                values = [each for each in values if each.key not in asked]
                existing.append(id)
            if values:
                await self._require_room(connection, dataset, values)
                row = await self._insert(connection, dataset, values)
                alert = _alert(row, await company_of(connection, row), values)
                await issue_notice(connection, outbox, None, alert)
                created.append(row["id"])
        return existing, created

    def _digest(self) -> bytes:
        day = self.query.on if self.query.on != today() else None
        query = self.query.model_copy(update={"on": day}).model_dump_json()
        return hashlib.sha256((query + self.train.train.model_dump_json(exclude_none=True)).encode()).digest()

    async def _require_room(self, connection: Connection, dataset: str, values: list[MissingValue]) -> None:
        if len(values) > MAX_ROWS:
            lacks = f"{dataset} lacks {counted(len(values))} on this route"
            raise Problem(
                422, "too-many-values", f"{lacks}, and the limit is {MAX_ROWS:,}. Ask for it in parts."
            )
        if await connection.fetchval(_OPEN, self.train.owner, dataset) >= _MAX_OPEN_REQUESTS:
            limit = f"You have reached the limit of {_MAX_OPEN_REQUESTS} open requests to {dataset}"
            raise Problem(409, "too-many-requests", f"{limit}. Withdraw one, or wait for an answer.")

    async def _insert(self, connection: Connection, dataset: str, values: list[MissingValue]) -> Record:
        [row] = await connection.fetch(
            _INSERT,
            uuid4(),
            self.train.owner,
            dataset,
            self.route,
            self.query.model_dump(mode="json"),
            dump_train(self.new.vehicle),
            self.train.train.model_dump(mode="json", exclude_none=True),
            self._digest(),
            counts_of([ValueStatus.OPEN] * len(values)),
            self.verdict,
            today() + _DEADLINE,
            self.versions[dataset],
            today(),
        )
        await insert_values(connection, row["id"], values)
        return row


def _alert(row: Record, company: str, values: list[MissingValue]) -> Alert:
    day = f" on {row['query']['on']}" if row["query"]["on"] else ""
    return Alert(
        id=row["id"],
        kind=AlertKind.DATA_REQUEST,
        data_request=row["id"],
        dataset=row["dataset"],
        day=row["due_on"],
        created_at=datetime.now(UTC),
        summary=f"{company} asks for {counted(len(values))} of {row['dataset']}, due by {row['due_on']}",
        lines=[
            f"For the route {row['route']}{day}: fill in the sheet, and send it as an update.",
            *by_parameter(values),
        ],
        link=f"/data-requests/{row['id']}/sheet",
    )


def withdrawal_alert(row: Record) -> Alert:
    return Alert(
        id=uuid4(),
        kind=AlertKind.DATA_REQUEST,
        data_request=row["id"],
        dataset=row["dataset"],
        status="withdrawn",
        created_at=datetime.now(UTC),
        summary=f"{row['company']} has withdrawn its request for values of {row['dataset']}: {row['route']}",
        link=f"/data-requests/{row['id']}",
    )
