"""Caches the speed restrictions of a day, and reads them again only when they have changed."""

import asyncio
from datetime import UTC, date, datetime, time

from rinf_chassis.db.database import Database
from rinf_contracts.restrictions import SpeedRestriction
from rinf_query.planning.routes.restrictions import Restrictions
from rinf_query.tables.moments import Moment

_MAX_ENTRIES = 8
_FINGERPRINT = "md5(string_agg(request::text, '' ORDER BY request))"


class RestrictionCache:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._cached: dict[str, Restrictions] = {}

    async def at(self, moment: Moment, run: tuple[datetime, datetime] | None = None) -> Restrictions | None:
        """Return those that apply during a train's run, or else on the day. Today, those that have ended do not."""
        now = moment.known_at or datetime.now(UTC)
        if run is None and moment.on == now.date():
            run = now, datetime.combine(moment.on, time.max, UTC)
        days = [each.astimezone(UTC).date() for each in run] if run else [moment.on] * 2
        found = await self._on_days(moment, *days)
        return found.during(*run) if found and run else found

    async def _on_days(self, moment: Moment, first: date, last: date) -> Restrictions | None:
        pool = self._database.pool
        source = (
            f"FROM speed_restrictions WHERE {moment.known} AND greatest(first_day, $1) <= least(last_day, $2)"
        )
        fingerprint = await pool.fetchval(f"SELECT {_FINGERPRINT} {source}", first, last)
        if fingerprint is None or fingerprint in self._cached:
            return self._cached.get(fingerprint)
        [(fingerprint, bodies)] = await pool.fetch(
            f"SELECT {_FINGERPRINT}, array_agg(body::text ORDER BY dataset, id) {source}", first, last
        )
        if fingerprint is None:
            return None
        found = await asyncio.to_thread(Restrictions, map(SpeedRestriction.model_validate_json, bodies))
        self._cached[fingerprint] = found
        if len(self._cached) > _MAX_ENTRIES:
            del self._cached[next(iter(self._cached))]
        return found
