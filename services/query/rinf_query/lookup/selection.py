"""Selects rows of elements by filters, at a moment."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import asyncpg
from pydantic import BaseModel, Field

from rinf_chassis.database import Database
from rinf_contracts.network import Kind
from rinf_query.lookup.folding import fold
from rinf_query.moments import Moment


class Cursor(NamedTuple):
    dataset: str
    identity: str
    period: int


class OtherDays(BaseModel):
    """Matches that exist but do not apply on the day that was asked for."""

    count: int
    last_valid_day: date | None = Field(description="The latest earlier day on which one applies.")
    next_valid_day: date | None = Field(description="The earliest later day on which one applies.")
    message: str


@dataclass
class Selection:
    kind: Kind
    moment: Moment
    _conditions: list[str] = field(default_factory=lambda: ["kind = $1"])
    _values: list[object] = field(default_factory=list)

    def where(self, condition: str, value: object) -> None:
        """Add a condition in which `{}` stands for the value, unless the value is None."""
        if value is not None:
            self._values.append(value)
            self._conditions.append(condition.replace("{}", f"${len(self._values) + 2}"))

    def containing(self, text: str | None) -> None:
        for word in fold(text or "").split():
            self.where("strpos(search_text, {}) > 0", word)

    async def page(
        self, database: Database, columns: str, after: Cursor | None, limit: int
    ) -> tuple[list[asyncpg.Record], int]:
        """Up to `limit` rows after the cursor, and how many there are in all."""
        first = len(self._values) + 3
        rows = await database.pool.fetch(
            f"""
            SELECT * FROM (
                SELECT count(*) AS total FROM {self.moment.elements} WHERE {self._filter} AND valid @> $2::date
            ) t
            LEFT JOIN LATERAL (
                SELECT dataset, identity, period, {columns} FROM {self.moment.elements}
                WHERE {self._filter} AND valid @> $2::date
                    AND (dataset, identity, period) > (${first}, ${first + 1}, ${first + 2}::numeric)
                ORDER BY dataset, identity, period LIMIT {limit}
            ) page ON true
            """,
            *self._arguments,
            *(after or ("", "", 0)),
        )
        return [row for row in rows if row["dataset"] is not None], rows[0]["total"]

    async def other_days(self, database: Database) -> OtherDays | None:
        row = await database.pool.fetchrow(
            f"""
            SELECT count(*),
                max(upper(valid * datemultirange(daterange(NULL, $2::date))) - 1),
                min(lower(valid * datemultirange(daterange($2::date, NULL))))
            FROM {self.moment.elements} WHERE {self._filter} AND NOT valid @> $2::date
            """,
            *self._arguments,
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
        message = f"Matches that are not valid on {self.moment.on}: {count:,}. {reason}"
        return OtherDays(count=count, last_valid_day=last, next_valid_day=following, message=message)

    @property
    def _filter(self) -> str:
        return " AND ".join(self._conditions)

    @property
    def _arguments(self) -> list[object]:
        return [self.kind.value, self.moment.on, *self._values]
