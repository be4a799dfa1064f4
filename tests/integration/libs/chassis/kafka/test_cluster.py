"""Three brokers, of which some fall silent."""

import asyncio
import json
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from aiokafka.partitioner import DefaultPartitioner

from rinf_chassis.kafka import LogUnavailableError, Producer
from rinf_chassis.kafka.topic_checks import check_topics
from rinf_cli.local.kafka.broker import Kafka, kafka_cluster
from rinf_contracts.events import Topic
from tests.harness.processes import frozen
from tests.harness.waiting import async_wait_until
from tests.integration.libs.chassis.rig import Rig, event, new_settings, running_rig

pytestmark = pytest.mark.long

PARTITIONS = [0, 1, 2]
KEYS = {
    DefaultPartitioner()(key.encode(), PARTITIONS, PARTITIONS): key for key in map("X{}".format, range(20))
}


@contextmanager
def running_cluster(folder: Path) -> Iterator[list[Kafka]]:
    cluster = kafka_cluster(folder, 3)
    with ExitStack() as running:
        for broker in cluster:
            running.callback(broker.kill)
            broker.launch()
        for broker in cluster:
            broker.start()
        yield cluster


@pytest.fixture(scope="module")
def brokers(tmp_path_factory: pytest.TempPathFactory) -> Iterator[list[Kafka]]:
    with running_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


@pytest.fixture
async def rig(brokers: list[Kafka], database_url: str) -> AsyncIterator[Rig]:
    bootstrap = ",".join(broker.bootstrap for broker in brokers)
    async with running_rig(new_settings(bootstrap, database_url, topic_partitions=3)) as running:

        async def all_are_back() -> bool:
            async with running.admin() as admin:
                topics, cluster = await admin.describe_topics(), await admin.describe_cluster()
            partitions = [each for topic in topics for each in topic["partitions"]]
            return len(cluster["brokers"]) == 3 and all(
                len(p["isr"]) == len(p["replicas"]) for p in partitions
            )

        await async_wait_until(all_are_back)
        yield running


async def leaders(rig: Rig) -> dict[str, int]:
    """For each key, the index of the broker that leads its partition."""
    async with rig.admin() as admin:
        (topic,) = await admin.describe_topics([rig.topic_name])
    return {KEYS[each["partition"]]: each["leader"] - 1 for each in topic["partitions"]}


async def send_to_all(rig: Rig, suffix: str) -> None:
    """Send an event of each key, and wait for its effect."""
    events = [event(key, f"{key}-{suffix}") for key in KEYS.values()]
    await asyncio.gather(*map(rig.send, events))
    for each in events:
        await rig.effects_up_to(each)


async def checks(rig: Rig) -> list[str]:
    return [f"{each.severity} {each.check}" for each in await check_topics(rig.settings)]


async def test_a_sound_cluster_has_no_problem(rig: Rig) -> None:
    await rig.send(event("XA", "first"))
    assert await checks(rig) == []


async def test_a_topic_that_acknowledges_one_copy_of_three_is_reported(rig: Rig) -> None:
    await rig.create_topic({"min.insync.replicas": "1", "flush.messages": "10000"}, replicas=3)
    assert await checks(rig) == ["error min-insync-replicas"]


@pytest.mark.parametrize("silent", [0, 1, 2])
async def test_sending_and_consuming_outlast_a_silent_broker(
    rig: Rig, brokers: list[Kafka], silent: int
) -> None:
    async with rig.consumer() as consumer:
        await send_to_all(rig, "before")
        membership = consumer._membership
        with frozen(brokers[silent]):
            sending = asyncio.create_task(send_to_all(rig, "during"))
            async with Producer(rig.settings) as started_meanwhile:
                while not sending.done():
                    assert await rig.producer.healthy()
                    assert await started_meanwhile.healthy()
                    await asyncio.wait([sending], timeout=0.1)
                await sending
                await started_meanwhile.send(Topic.SUBMISSIONS, [last := event("XA", "last")])
            await rig.effects_up_to(last)
            await async_wait_until(consumer.healthy)
            assert consumer._membership is membership
            assert await checks(rig) == ["warning in-sync-replicas"]
    assert len(await rig.effects()) == 7


async def starts_healthy(cluster: list[Kafka], database_url: str) -> bool:
    async with Producer(new_settings(",".join(each.bootstrap for each in cluster), database_url)) as producer:
        return await producer.healthy()


def controller_index(folder: Path) -> int:
    return json.loads(next(folder.rglob("quorum-state")).read_text())["leaderId"] - 1


async def test_producers_start_while_the_controller_is_silent(tmp_path: Path, database_url: str) -> None:
    """The cluster is new, since a broker needs the controller only for a block of producer IDs."""
    with running_cluster(tmp_path) as cluster:
        assert await starts_healthy(cluster, database_url)
        with frozen(cluster[controller_index(tmp_path)]):
            assert all(await asyncio.gather(*(starts_healthy(cluster, database_url) for _ in range(10))))


async def test_the_first_producer_starts_while_a_broker_is_silent(tmp_path: Path, database_url: str) -> None:
    """Each broker refuses its first request for a producer ID, so the silent one is asked too."""
    with running_cluster(tmp_path) as cluster, frozen(cluster[controller_index(tmp_path) - 1]):
        assert await starts_healthy(cluster, database_url)


async def test_a_partition_without_a_leader_stops_no_other(rig: Rig, brokers: list[Kafka]) -> None:
    rig.settings.topic_replication = 1
    async with rig.consumer() as consumer:
        await send_to_all(rig, "before")
        (lost, silent), (kept, _), _ = (await leaders(rig)).items()
        membership, sent = consumer._membership, [f"{kept}-before"]
        with frozen(brokers[silent]):
            # The first is under way to the silent broker, and the second is only ever queued.
            for name in ("under way", "queued"):
                refused = asyncio.create_task(rig.send(event(lost, name)))
                while not refused.done():
                    sent.append(f"{kept}-{len(sent)}")
                    await rig.send(last := event(kept, sent[-1]))
                    assert await rig.producer.healthy()
                    await asyncio.wait([refused], timeout=0.02)
                assert isinstance(refused.exception(), LogUnavailableError)
            assert await rig.effects_up_to(last) == sent
            assert await consumer.healthy()
            assert consumer._membership is membership
            assert "error in-sync-replicas" in await checks(rig)
            async with Producer(rig.settings) as started_meanwhile:
                await started_meanwhile.send(Topic.SUBMISSIONS, [event(kept, "from another")])
        await send_to_all(rig, "after")
        assert "queued" not in await rig.effects(lost)


async def test_with_two_silent_brokers_of_three_the_producer_is_unhealthy(
    rig: Rig, brokers: list[Kafka]
) -> None:
    async def unhealthy() -> bool:
        return not await rig.producer.healthy()

    await rig.send(event("XA", "first"))
    with frozen(brokers[0]), frozen(brokers[1]):
        await async_wait_until(unhealthy)
        with pytest.raises(LogUnavailableError):
            await rig.send(event("XA", "refused"))
        assert await unhealthy()
    await async_wait_until(rig.producer.healthy)
