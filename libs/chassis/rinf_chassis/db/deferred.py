"""Writes that are collected now and run later, in one transaction with those of other keys."""

from collections import deque
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TypeAlias

from rinf_chassis.db.database import Connection

_Arguments = Sequence[object]


class DeferredWrites:
    """Collects statements. It has those methods of a connection that return no result."""

    def __init__(self) -> None:
        self.statements: list[tuple[str, list[_Arguments]]] = []

    async def execute(self, query: str, /, *arguments: object) -> None:
        self.statements.append((query, [arguments]))

    async def executemany(self, query: str, rows: Iterable[_Arguments], /) -> None:
        if listed := list(rows):
            self.statements.append((query, listed))

    async def copy_records_to_table(
        self, table: str, /, *, records: Iterable[_Arguments], columns: Sequence[str]
    ) -> None:
        """Collect the rows as INSERTs: for a few rows, COPY costs more than it saves."""
        await self.executemany(_insert(table, tuple(columns)), records)


Writer: TypeAlias = Connection | DeferredWrites


async def run_deferred(connection: Connection, writes: Iterable[DeferredWrites]) -> None:
    """Run the writes, each in its own order. A statement that several have next is sent once for all."""
    queues = [deque(each.statements) for each in writes]
    while queues := [queue for queue in queues if queue]:
        query = max(queues, key=len)[0][0]
        rows = [row for queue in queues if queue[0][0] == query for row in queue.popleft()[1]]
        await connection.executemany(query, rows)


@cache
def _insert(table: str, columns: tuple[str, ...]) -> str:
    names = ", ".join(f'"{column}"' for column in columns)
    values = ", ".join(f"${number}" for number in range(1, len(columns) + 1))
    return f"INSERT INTO {table} ({names}) VALUES ({values})"
