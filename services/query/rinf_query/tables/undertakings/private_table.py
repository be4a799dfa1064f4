"""A table whose rows are private to an organisation."""

from dataclasses import dataclass
from typing import Annotated
from uuid import UUID

from asyncpg import Record
from fastapi import Depends, Request

from rinf_chassis.auth import Caller
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.lists import Paging, fetch_page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API


async def _undertakings(request: Request) -> Database:
    database: Database = request.app.state.undertakings
    return database


Undertakings = Annotated[Database, Depends(_undertakings)]


@dataclass(frozen=True)
class PrivateTable:
    table: str
    noun: str

    @property
    def path(self) -> str:
        return f"{API}/{self.table.replace('_', '-')}"

    async def fetch_owned(
        self, connection: Connection, id: UUID, caller: Caller, *, lock: str = ""
    ) -> Record:
        row = await connection.fetchrow(f"SELECT * FROM {self.table} WHERE id = $1 {lock}", id)
        if row is None or not caller.may_see(row["organisation"]):
            kind = f"unknown-{self.noun.replace(' ', '-')}"
            raise Problem(404, kind, f"You have no {self.noun} {id}. {self.path} lists yours.")
        return row

    async def read(self, database: Database, id: UUID, caller: Caller) -> Record:
        async with database.pool.acquire() as connection:
            return await self.fetch_owned(connection, id, caller)

    async def page(self, database: Database, caller: Caller, paging: Paging) -> tuple[list[Record], int]:
        own = f"SELECT * FROM {self.table} WHERE organisation = $1"
        return await fetch_page(database, paging, own, "created_at DESC, id", caller.organisation)

    async def delete(self, connection: Connection, id: UUID, caller: Caller) -> Record:
        row = await self.fetch_owned(connection, id, caller, lock="FOR UPDATE")
        for user in (TRAINS, SAVED_ROUTES):
            if using := await connection.fetchval(
                f"SELECT id FROM {user.table} WHERE uses @> $1 LIMIT 1", [id]
            ):
                raise Problem(
                    409,
                    "in-use",
                    f"The {user.noun} {using} uses this {self.noun}. Edit or delete that first.",
                )
        await connection.execute(f"DELETE FROM {self.table} WHERE id = $1", id)
        return row


VEHICLES = PrivateTable("vehicles", "vehicle")
TRAINS = PrivateTable("trains", "train")
SAVED_ROUTES = PrivateTable("saved_routes", "saved route")
