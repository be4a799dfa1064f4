"""Keeps an aiokafka client working while one broker of several is silent.

aiokafka asks a random broker and waits 40 s for it, makes all connections under one lock, and never notices that the
cluster has given up on a broker from which it awaits an answer. Overriding that takes its private attributes.
"""

import asyncio
import copy
import random
from collections import defaultdict
from collections.abc import Awaitable, Callable, Collection, Iterator, Sequence
from contextlib import AbstractAsyncContextManager, contextmanager, nullcontext, suppress
from functools import partial
from typing import Any, Self, TypeVar

from aiokafka import AIOKafkaClient
from aiokafka.client import ConnectionGroup
from aiokafka.cluster import ClusterMetadata
from aiokafka.conn import AIOKafkaConnection, CloseReason
from aiokafka.errors import CoordinatorLoadInProgressError, KafkaError
from aiokafka.protocol.api import Request, Response
from aiokafka.protocol.metadata import MetadataRequest
from aiokafka.protocol.transaction import InitProducerIdRequest
from aiokafka.structs import PartitionMetadata

_Result = TypeVar("_Result")

_HEDGE_SECONDS = 0.25
_REFRESH_SECONDS = 1.0
# A broker that refuses a producer ID mostly has one a moment later, so a silent one is not awaited for long.
_AFTER_REFUSAL_SECONDS = 1.0
# A broker answers a connection's requests in order, and a write may wait long for a silent replica.
_METADATA_CONNECTION = "metadata"


class FailoverClient(AIOKafkaClient):  # type: ignore[misc]
    """Asks another broker when one is slow, and abandons those that the cluster no longer lists."""

    _responsive: int | None
    _locks: defaultdict[tuple[int, object], asyncio.Lock]
    _connecting: dict[asyncio.Timeout, int]

    @classmethod
    def convert(cls, client: AIOKafkaClient) -> Self:
        """Change the class of a client that has not started. aiokafka makes its own, and hands it around."""
        client.__class__ = cls
        assert isinstance(client, cls)
        client._responsive, client._locks, client._connecting = None, defaultdict(asyncio.Lock), {}
        return client

    async def bootstrap(self) -> None:
        await _first_success([partial(self._bootstrap_from, server) for server in self._bootstrap_servers])
        if self._has_choice:
            await self._ask_any(MetadataRequest([]))
        self._sync_task: asyncio.Task[None] = asyncio.create_task(self._md_synchronizer())

    def get_random_node(self) -> int | None:
        return self._responsive if self._responsive in self._listed else super().get_random_node()

    async def send(
        self, node_id: int, request: Request, *, group: object = ConnectionGroup.DEFAULT
    ) -> Response:
        if not self._has_choice:
            return await super().send(node_id, request, group=group)
        if isinstance(request, MetadataRequest):
            return await self._ask_any(request)
        if isinstance(request, InitProducerIdRequest):
            return await self._ask_for_producer_id(request)
        with self._refreshing_metadata():
            return await super().send(node_id, request, group=group)

    async def can_write(self, topic_prefix: str, *, timeout: float) -> bool:
        """Return whether some partition's leader answers, and at least half of its replicas.

        Metadata cannot tell: brokers that have lost their majority go on giving the last that they knew.
        """
        topics = (each for name, each in self.cluster._partitions.items() if name.startswith(topic_prefix))
        partitions = [partition for topic in topics for partition in topic.values()]
        answered = {self.get_random_node()}
        if not partitions or _any_writable(partitions, answered):
            return True
        others = {node for each in partitions for node in each.replicas} & self._listed - answered
        asking = [asyncio.create_task(self._ask(node, MetadataRequest([]))) for node in others]
        try:
            for answer in asyncio.as_completed(asking, timeout=timeout):
                with suppress(KafkaError, TimeoutError):
                    answered.add((await answer)[0])
                if _any_writable(partitions, answered):
                    return True
            return False
        finally:
            _discard(asking)

    @property
    def _listed(self) -> set[int]:
        return set(self.cluster._brokers)

    @property
    def _has_choice(self) -> bool:
        return len(self.cluster._brokers) > 1

    async def _bootstrap_from(self, server: str) -> None:
        """Load the metadata through a copy that shares it, knows one server and starts no task."""
        scout = copy.copy(self)
        scout._bootstrap_servers, scout._sync_task = [server], NotImplemented
        await AIOKafkaClient.bootstrap(scout)

    def _responsive_first(self) -> list[int]:
        return sorted(self._listed, key=lambda node: (node != self._responsive, random.random()))

    async def _ask(self, node_id: int, request: Request) -> tuple[int, Response]:
        return node_id, await super().send(node_id, request, group=_METADATA_CONNECTION)

    async def _ask_any(self, request: MetadataRequest) -> Response:
        self._responsive, response = await _first_success(
            [partial(self._ask, node, request) for node in self._responsive_first()]
        )
        return response

    async def _ask_for_producer_id(self, request: InitProducerIdRequest) -> Response:
        """Take the ID from any broker that has one, as a producer without transactions may.

        A broker gets its IDs in blocks from the controller. If that is silent, one without a block refuses for 30 s.
        """
        refusals: list[Response] = []
        deadline = asyncio.timeout(None)

        async def ask(node_id: int) -> Response:
            _, response = await self._ask(node_id, request)
            if response.error_code == CoordinatorLoadInProgressError.errno:
                refusals.append(response)
                if not deadline.expired():
                    deadline.reschedule(self._loop.time() + _AFTER_REFUSAL_SECONDS)
                raise CoordinatorLoadInProgressError
            return response

        try:
            async with deadline:
                return await _first_success([partial(ask, node) for node in self._responsive_first()])
        except (KafkaError, TimeoutError):
            if not refusals:
                raise
            return refusals[-1]  # aiokafka then tries again, and logs no warning.

    async def _metadata_update(
        self, cluster_metadata: ClusterMetadata, topics: Collection[str] | None
    ) -> bool:
        if not self._has_choice:
            return bool(await super()._metadata_update(cluster_metadata, topics))
        try:
            metadata = await self._ask_any(MetadataRequest(list(topics) if topics else None))
        except KafkaError:
            cluster_metadata.failed_update(None)
            return False
        cluster_metadata.update_metadata(metadata)
        self._abandon_unlisted()
        return bool(metadata.brokers)

    def _abandon_unlisted(self) -> None:
        """Fail what waits for a broker that has been fenced. aiokafka then tries again with its successor."""
        listed = self._listed
        for (node_id, _), connection in list(self._conns.items()):
            if node_id not in listed and connection.connected():
                connection.close(reason=CloseReason.SHUTDOWN)
        for timeout, node_id in self._connecting.items():
            if node_id not in listed and not timeout.expired():
                timeout.reschedule(0)

    @contextmanager
    def _refreshing_metadata(self) -> Iterator[None]:
        timer: asyncio.TimerHandle

        def refresh() -> None:
            nonlocal timer
            self.force_metadata_update()
            timer = self._loop.call_later(_REFRESH_SECONDS, refresh)

        timer = self._loop.call_later(_REFRESH_SECONDS, refresh)
        try:
            yield
        finally:
            timer.cancel()

    @property
    def _get_conn_lock(self) -> AbstractAsyncContextManager[None]:
        """None for all connections: `_get_conn` holds one for each."""
        return nullcontext()

    async def _get_conn(
        self, node_id: int, *, group: object = ConnectionGroup.DEFAULT, no_hint: bool = False
    ) -> AIOKafkaConnection | None:
        if (connection := self._conns.get((node_id, group))) and connection.connected():
            return connection
        with suppress(TimeoutError), self._refreshing_metadata():
            async with asyncio.timeout(None) as timeout:
                self._connecting[timeout] = node_id
                try:
                    async with self._locks[node_id, group]:
                        return await super()._get_conn(node_id, group=group, no_hint=no_hint)
                finally:
                    del self._connecting[timeout]
        return None


def _any_writable(partitions: Sequence[PartitionMetadata], answered: set[int | None]) -> bool:
    return any(
        each.leader in answered and 2 * len(answered.intersection(each.replicas)) >= len(each.replicas)
        for each in partitions
    )


async def _first_success(attempts: Sequence[Callable[[], Awaitable[_Result]]]) -> _Result:
    """Start each attempt once those before it have failed or are slow. If all fail, raise the last error."""
    if len(attempts) == 1:
        return await attempts[0]()
    waiting, started = list(attempts), set[asyncio.Future[_Result]]()
    try:
        while True:
            if waiting:
                started.add(asyncio.ensure_future(waiting.pop(0)()))
            done, _ = await asyncio.wait(
                started, timeout=_HEDGE_SECONDS if waiting else None, return_when=asyncio.FIRST_COMPLETED
            )
            for attempt in done:
                started.remove(attempt)
                if not attempt.exception() or not (waiting or started):
                    return attempt.result()
    finally:
        _discard(started)


def _discard(attempts: Collection[asyncio.Future[Any]]) -> None:
    for attempt in attempts:
        attempt.cancel()
        attempt.add_done_callback(lambda ended: ended.cancelled() or ended.exception())  # Or asyncio logs it.
