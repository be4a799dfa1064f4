"""A fixed number of slots, and the order in which waiting requests get them."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable, Hashable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from itertools import count
from time import monotonic
from typing import NamedTuple

from rinf_chassis.admission import metrics

_MIN_COST = 0.02
"""Bounds the number of waiting requests, however cheap they are."""
_MAX_RETRY_SECONDS = 30


class Client(NamedTuple):
    key: Hashable
    signed_in: bool = False


class RefusedError(Exception):
    """`status` is 429 if the client's own requests are in the way, and 503 if those of others are."""

    def __init__(self, status: int, seconds_ahead: float) -> None:
        self.status = status
        # By then about half of the work ahead is done, so there is room again.
        self.retry_after = min(max(math.ceil(seconds_ahead / 2), 1), _MAX_RETRY_SECONDS)


@dataclass(eq=False)
class _Ticket:
    cost: float
    granted: asyncio.Event = field(default_factory=asyncio.Event)
    started: float = 0.0


@dataclass
class _Share:
    running: list[_Ticket] = field(default_factory=list)
    waiting: list[_Ticket] = field(default_factory=list)
    last_turn: int = 0


class FairQueue:
    """Serves signed-in clients first, then each client in turn, and of a client's requests the cheapest first.

    A client holds at most half of the slots. A cost is an estimate in seconds. Where that is only a guess
    (`open_ended`), a running request is expected to go on for as long as it has run.
    """

    def __init__(
        self,
        name: str,
        slots: int,
        *,
        queue_seconds: float,
        open_ended: bool = False,
        clock: Callable[[], float] = monotonic,
    ) -> None:
        self.name = name
        self._slots, self._free, self._slots_per_client = slots, slots, math.ceil(slots / 2)
        self._queue_seconds, self._open_ended, self._clock = queue_seconds, open_ended, clock
        self._shares: dict[Client, _Share] = {}
        self._turns = count(1)
        self._running, self._waiting = metrics.RUNNING.labels(name), metrics.WAITING.labels(name)
        self._wait_seconds = metrics.WAIT_SECONDS.labels(name)
        self._refused = {status: metrics.REFUSED.labels(name, status) for status in (429, 503)}
        self.abandoned = metrics.ABANDONED.labels(name)

    @property
    def is_working(self) -> bool:
        """Whether a request holds a slot. One that is open-ended may hold it for long without any work."""
        return self._free < self._slots and not self._open_ended

    @asynccontextmanager
    async def slot(self, client: Client, cost: float) -> AsyncIterator[None]:
        """Hold a slot during the block. Raise `RefusedError` if the wait would be, or has been, too long."""
        ticket, share = _Ticket(max(cost, _MIN_COST)), self._shares.get(client) or _Share()
        if not self._free or len(share.running) >= self._slots_per_client:
            self._require_room(client, share, ticket)
        self._shares[client] = share
        share.waiting.append(ticket)
        self._waiting.inc()
        try:
            await self._wait(ticket)
            yield
        finally:
            self._leave(client, share, ticket)

    def _require_room(self, client: Client, share: _Share, ticket: _Ticket) -> None:
        ahead = self._work(share, up_to=ticket.cost)
        if ahead > self._queue_seconds or self._work(share) > 2 * self._queue_seconds:
            raise self._refusal(429, ahead)
        # Clients take turns, so a long queue of another client delays this request by only so many turns.
        turns = len(share.waiting) + 1
        ahead += sum(
            self._work(other, turns=turns if each.signed_in == client.signed_in else None)
            for each, other in self._shares.items()
            if other is not share and each.signed_in >= client.signed_in
        )
        if ahead > self._queue_seconds * self._slots:
            raise self._refusal(503, ahead / self._slots)

    def _work(self, share: _Share, *, up_to: float = math.inf, turns: int | None = None) -> float:
        """Return the cost of what runs, and of what waits: in its next `turns`, and no dearer than `up_to`."""
        now = self._clock()
        running = (max(each.cost, now - each.started if self._open_ended else 0) for each in share.running)
        return sum(running) + sum(sorted(each.cost for each in share.waiting if each.cost <= up_to)[:turns])

    async def _wait(self, ticket: _Ticket) -> None:
        arrived = self._clock()
        self._grant()
        if not ticket.granted.is_set():
            try:
                async with asyncio.timeout(3 * self._queue_seconds):
                    await ticket.granted.wait()
            except TimeoutError:
                raise self._refusal(503, self._queue_seconds) from None
        self._wait_seconds.observe(self._clock() - arrived)

    def _grant(self) -> None:
        while self._free and (share := self._next_share()):
            ticket = min(share.waiting, key=lambda each: each.cost)
            share.waiting.remove(ticket)
            share.running.append(ticket)
            share.last_turn, ticket.started = next(self._turns), self._clock()
            self._free -= 1
            self._waiting.dec()
            self._running.inc()
            ticket.granted.set()

    def _next_share(self) -> _Share | None:
        ready = {
            client: (not client.signed_in, len(share.running), share.last_turn)
            for client, share in self._shares.items()
            if share.waiting and len(share.running) < self._slots_per_client
        }
        return self._shares[min(ready, key=ready.__getitem__)] if ready else None

    def _leave(self, client: Client, share: _Share, ticket: _Ticket) -> None:
        if ticket.granted.is_set():
            share.running.remove(ticket)
            self._free += 1
            self._running.dec()
        else:
            share.waiting.remove(ticket)
            self._waiting.dec()
        if not (share.running or share.waiting):
            del self._shares[client]
        self._grant()

    def _refusal(self, status: int, seconds_ahead: float) -> RefusedError:
        self._refused[status].inc()
        return RefusedError(status, seconds_ahead)
