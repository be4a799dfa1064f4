import asyncio

import asyncpg
import pytest

from rinf_chassis.kafka import Delivery
from tests.integration.libs.chassis.rig import Rig, event, ids, numbered

KEYS = [f"X{letter}" for letter in "ABCDEF"]
WRITE_DOWN = "INSERT INTO effects (key, event_id) VALUES ($1, $2)"


def in_step(statement=lambda delivery: "SELECT"):
    """A handler whose first events, one for each key, all reach their commit at the same moment."""
    everyone, seen = asyncio.Barrier(len(KEYS)), set()

    async def handle(delivery: Delivery) -> None:
        if delivery.event.subject not in seen:
            seen.add(delivery.event.subject)
            await everyone.wait()
        async with delivery.writes() as writer:
            await writer.execute(WRITE_DOWN, delivery.event.subject, delivery.event.id)
            await writer.execute(statement(delivery))

    return handle


async def test_events_of_different_keys_share_a_transaction_and_each_key_keeps_its_order(rig: Rig) -> None:
    sent = {key: numbered(key, 5) for key in KEYS}
    await rig.send(*(each for events in sent.values() for each in events))
    async with rig.consumer(in_step()):
        await rig.until("count(*) = 30 FROM effects")
    assert {key: await rig.effects(key) for key in KEYS} == {key: ids(own) for key, own in sent.items()}
    firsts = "SELECT count(DISTINCT xmin::text) FROM effects WHERE event_id LIKE '%-0'"
    assert await rig.database.pool.fetchval(firsts) == 1


@pytest.mark.parametrize(
    "trouble", ["SELECT log_require(false, 'Refused')", "SELECT pg_advisory_xact_lock(7)"]
)
async def test_an_event_that_fails_or_waits_for_a_lock_holds_up_no_other_key(rig: Rig, trouble: str) -> None:
    await rig.send(*(each for key in KEYS for each in numbered(key, 2)))
    async with rig.database.pool.acquire() as holder, holder.transaction():
        await holder.execute("SELECT pg_advisory_xact_lock(7)")
        async with rig.consumer(in_step(lambda each: trouble if each.event.subject == "XA" else "SELECT")):
            await rig.until("count(*) = 10 FROM effects")
    assert await rig.effects("XA") == []


async def test_one_event_under_several_keys_has_one_effect(rig: Rig) -> None:
    await rig.send(*(event(key, "same") for key in KEYS))
    async with rig.consumer(in_step()):
        await rig.until(f"next_offset = {len(KEYS)} FROM log_watermarks")
    assert await rig.effects() == ["same"]


async def test_shared_look_ups_give_each_caller_its_own_rows_and_its_own_fault(rig: Rig) -> None:
    query = "SELECT 6 / $1::integer FROM generate_series(1, $1::integer + 1)"
    answers = await asyncio.gather(
        *(rig.database.look_up(query, number) for number in (1, 0, 2, -1)), return_exceptions=True
    )
    assert isinstance(answers.pop(1), asyncpg.DivisionByZeroError)
    assert answers == [[(6,)] * 2, [(3,)] * 3, []]
    assert await asyncio.gather(*(rig.database.look_up(query, number) for number in (1, -1, 2))) == [
        [(6,)] * 2,
        [],
        [(3,)] * 3,
    ]
