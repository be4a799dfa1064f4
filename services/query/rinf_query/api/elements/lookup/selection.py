"""Selects the descriptions of one element, at a moment."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import asyncpg
from pydantic import BaseModel, Field

from rinf_chassis.db.database import Connection, Database
from rinf_contracts.network import Kind
from rinf_query.tables.moments import Moment

_MAX_DESCRIPTIONS = 100


class OtherDays(BaseModel):
    """Matches that exist but do not apply on the day that was asked for."""

    count: int
    last_valid_day: date | None = Field(description="The latest earlier day on which one applies.")
    next_valid_day: date | None = Field(description="The earliest later day on which one applies.")
    message: str


@dataclass
class ElementSelection:
    kind: Kind
    moment: Moment
    _conditions: list[str] = field(default_factory=list)
    _values: list[object] = field(default_factory=list)

    def where(self, condition: str, value: object) -> None:
        """Add a condition in which `{}` stands for the value, unless the value is None."""
        if value is not None:
            self._values.append(value)
            self._conditions.append(condition.replace("{}", f"${len(self._values)}"))

    async def descriptions(self, database: Database) -> list[asyncpg.Record]:
        return await database.pool.fetch(
            f"""
            SELECT summary, body, since_version {self._source} AND valid @> ${len(self._values) + 1}::date
            ORDER BY dataset, identity, period LIMIT {_MAX_DESCRIPTIONS}
            """,
            *self._values,
            self.moment.on,
        )

    async def current_and_future(self, database: Database) -> list[asyncpg.Record]:
        """Return the descriptions that apply on the day or later."""
        later = f"valid && daterange(${len(self._values) + 1}::date, NULL)"
        return await database.pool.fetch(
            f"SELECT dataset, body {self._source} AND {later} ORDER BY period LIMIT {_MAX_DESCRIPTIONS}",
            *self._values,
            self.moment.on,
        )

    async def other_days(self, database: Database) -> OtherDays | None:
        async with database.pool.acquire() as connection:
            return await find_other_days(
                connection, f"SELECT valid {self._source}", self._values, self.moment.on
            )

    @property
    def _source(self) -> str:
        return " AND ".join([f"FROM {self.moment.elements} WHERE kind = '{self.kind}'", *self._conditions])


async def find_other_days(
    connection: Connection, rows: str, arguments: Sequence[object], on: date
) -> OtherDays | None:
    """Summarise the matches that are valid only on other days. `rows` is a query with the column `valid`."""
    day = f"${len(arguments) + 1}::date"
    row = await connection.fetchrow(
        f"""
        WITH matches AS MATERIALIZED ({rows})
        SELECT count(*),
            max(upper(valid * datemultirange(daterange(NULL, {day}))) - 1),
            min(lower(valid * datemultirange(daterange({day}, NULL))))
        FROM matches WHERE NOT valid @> {day}
        """,
        *arguments,
        on,
    )
    if not row or not row[0]:
        return None
    count, last, following = row
    if last:
        reason = f"The data has lapsed: it was last valid on {last}. Ask again with on={last}."
    elif following:
        reason = f"The data is not valid yet: it starts on {following}. Ask again with on={following}."
    else:
        reason = "Their validity dates leave no day on which they apply."
    message = f"Matches that are not valid on {on}: {count:,}. {reason}"
    return OtherDays(count=count, last_valid_day=last, next_valid_day=following, message=message)
