import asyncio
from itertools import chain

import pytest

from rinf_chassis.kafka import Delivery
from rinf_chassis.kafka.consuming.lanes import MemoryBudget
from tests.integration.libs.chassis.rig import Rig, ids, numbered, write_down


async def test_a_failing_key_holds_up_no_other_in_its_partition_and_is_not_passed_by_a_restart(
    rig: Rig,
) -> None:
    async def fail_for_one_key(delivery: Delivery) -> None:
        if delivery.event.subject == "BAD":
            raise RuntimeError("not yet")
        await write_down(delivery)

    good, bad = numbered("GOOD", 10), numbered("BAD", 10)
    await rig.send(*chain(*zip(good, bad, strict=True)))
    async with rig.consumer(fail_for_one_key) as consumer:
        await rig.effects_up_to(good[-1])
        await rig.until("next_offset = 1 FROM log_watermarks")
        assert await consumer.healthy()
    async with rig.consumer():
        assert await rig.effects_up_to(bad[-1]) == ids(bad)
        await rig.until("next_offset = 20 FROM log_watermarks")
    assert await rig.effects("GOOD") == ids(good)


async def test_a_backlog_too_big_for_memory_stalls_no_other_key_and_arrives_in_order(
    rig: Rig, monkeypatch: pytest.MonkeyPatch
) -> None:
    room = MemoryBudget(per_lane=10_000, free=1_000_000)
    monkeypatch.setattr("rinf_chassis.kafka.consuming.consumer.MemoryBudget", lambda: room)
    monkeypatch.setattr("rinf_chassis.kafka.consuming.refetch._BYTES_PER_READ", 30_000)
    released = asyncio.Event()

    async def hold_one_key(delivery: Delivery) -> None:
        if delivery.event.subject == "SLOW":
            await released.wait()
        await write_down(delivery)

    slow, quick, later = numbered("SLOW", 100), numbered("QUICK", 100), numbered("SLOW", 50, first=100)
    await rig.send(*chain(*zip(slow, quick, strict=True)))
    async with rig.consumer(hold_one_key):
        assert await rig.effects_up_to(quick[-1]) == ids(quick)
        await rig.until("next_offset = 0 FROM log_watermarks")
        assert 1_000_000 - room.free <= 2 * room.per_lane
        released.set()
        for each in later:
            await rig.send(each)
        assert await rig.effects_up_to(later[-1]) == ids(slow + later)
        await rig.until("next_offset = 250 FROM log_watermarks")
    assert room.free == 1_000_000
