"""An in-memory inverted index of the active subscriptions."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from pydantic import ValidationError

from rinf_chassis.db.database import Connection
from rinf_notify.changes.model import ChangeSet
from rinf_notify.matching.filters import Filter
from rinf_notify.matching.matcher import Key, Match, Matcher, keys_of

logger = logging.getLogger(__name__)

_ROWS_BETWEEN_YIELDS = 200
# One statement, so that the rows are exactly those of the snapshot, whatever the order of commits.
_WRITTEN = """
    SELECT pg_current_snapshot()::text AS snapshot, written.* FROM (SELECT) one
    LEFT JOIN (
        SELECT id, organisation, active_since, filter, topic = 'changes' AND NOT paused AS active
        FROM subscriptions WHERE {}
    ) written ON true
"""
_SINCE = """
    written_by >= pg_snapshot_xmin($1::text::pg_snapshot) AND written_by < pg_snapshot_xmax(pg_current_snapshot())
    AND NOT pg_visible_in_snapshot(written_by, $1::text::pg_snapshot)
"""


class ActiveSubscription(NamedTuple):
    id: UUID
    organisation: UUID
    active_since: datetime
    matcher: Matcher


class Candidate(NamedTuple):
    subscription: ActiveSubscription
    among: list[list[int]]
    """For each key that it shares with the changes, the positions of the changes that have the key."""

    def matches(self, change_set: ChangeSet) -> list[Match]:
        positions = sorted(set[int]().union(*self.among))
        return self.subscription.matcher.matches(change_set, (change_set.changes[each] for each in positions))


class SubscriptionIndex:
    def __init__(self) -> None:
        self._subscriptions: dict[UUID, ActiveSubscription] = {}
        self._by_key: dict[Key, set[UUID]] = defaultdict(set)
        self.following_routes: set[UUID] = set()
        self._snapshot: str | None = None
        self._lock = asyncio.Lock()

    async def refresh(self, connection: Connection) -> None:
        """Catch up with everything that any instance had committed when this was called."""
        async with self._lock:
            if self._snapshot is None:
                rows = await connection.fetch(_WRITTEN.format("true"))
            else:
                rows = await connection.fetch(_WRITTEN.format(_SINCE), self._snapshot)
            for count, (_, id, organisation, since, filter, active) in enumerate(rows, 1):
                self._remove(id)
                if active and (matcher := _matcher(id, filter)):
                    self.add(ActiveSubscription(id, organisation, since, matcher))
                if count % _ROWS_BETWEEN_YIELDS == 0:
                    await asyncio.sleep(0)
            self._snapshot = rows[0]["snapshot"]

    async def forget_deleted(self, connection: Connection) -> None:
        """Drop deleted subscriptions. This only frees memory: no alert can be raised for one that is gone."""
        async with self._lock:
            stored = {id for (id,) in await connection.fetch("SELECT id FROM subscriptions")}
            for id in self._subscriptions.keys() - stored:
                self._remove(id)

    def add(self, subscription: ActiveSubscription) -> None:
        self._subscriptions[subscription.id] = subscription
        if subscription.matcher.filter.saved_routes:
            self.following_routes.add(subscription.id)
        for key in subscription.matcher.index_keys():
            self._by_key[key].add(subscription.id)

    def may_concern(self, dataset: str) -> bool:
        return any(subscription.matcher.covers(dataset) for subscription in self._subscriptions.values())

    def candidates(self, positions: dict[Key, list[int]], time: datetime) -> list[Candidate]:
        """Return the subscriptions that share a key with the changes, and were active at the time."""
        among = defaultdict(list)
        for key, having in positions.items():
            for id in self._by_key.get(key, ()):
                among[id].append(having)
        found: Iterable[Candidate] = (Candidate(self._subscriptions[id], each) for id, each in among.items())
        return [candidate for candidate in found if candidate.subscription.active_since <= time]

    def _remove(self, id: UUID) -> None:
        self.following_routes.discard(id)
        if subscription := self._subscriptions.pop(id, None):
            for key in subscription.matcher.index_keys():
                self._by_key[key].discard(id)
                if not self._by_key[key]:
                    del self._by_key[key]


def positions_by_key(change_set: ChangeSet) -> dict[Key, list[int]]:
    positions = defaultdict(list)
    for position, change in enumerate(change_set.changes):
        for key in set(keys_of(change_set, change)):
            positions[key].append(position)
    return positions


def _matcher(id: UUID, filter: object) -> Matcher | None:
    try:
        return Matcher(Filter.model_validate(filter))
    except ValidationError as error:
        logger.error("The subscription %s gets no alerts until its filter is mended: %s", id, error)
        return None
