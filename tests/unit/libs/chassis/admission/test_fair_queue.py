import asyncio

import pytest

from rinf_chassis.admission.fair_queue import Client, FairQueue, RefusedError

ANNA, BORIS, CORA = Client("anna"), Client("boris"), Client("cora")
USER = Client("user", signed_in=True)


class Requests:
    """Requests that hold their slot until they are ended."""

    def __init__(self, slots, **options):
        self.queue = FairQueue("test", slots, **{"queue_seconds": 20} | options)
        self.started, self._tasks = [], {}

    async def send(self, client, *names, cost=1):
        async def hold(name):
            async with self.queue.slot(client, cost):
                self.started.append(name)
                await asyncio.Future()

        for name in names:
            task = self._tasks[name] = asyncio.create_task(hold(name))
            await asyncio.sleep(0)
            if task.done():
                task.result()

    async def end(self, *names):
        for name in names:
            self._tasks[name].cancel()
        await asyncio.wait([self._tasks[name] for name in names])
        await asyncio.sleep(0)

    async def order(self, count):
        while len(self.started) < count:
            await self.end(self.started[-1])
        return " ".join(self.started)

    async def refusal(self, client, cost=1):
        with pytest.raises(RefusedError) as refused:
            await self.send(client, "refused", cost=cost)
        return refused.value.status, refused.value.retry_after


async def test_a_client_leaves_half_of_the_slots_to_others():
    requests = Requests(4)
    await requests.send(ANNA, "a1", "a2", "a3")
    await requests.send(BORIS, "b1")
    assert requests.started == ["a1", "a2", "b1"]


async def test_users_go_first_and_visitors_take_turns():
    requests = Requests(1)
    await requests.send(ANNA, "a1", "a2", "a3")
    await requests.send(BORIS, "b1", "b2")
    await requests.send(USER, "u1", "u2")
    assert await requests.order(7) == "a1 u1 u2 b1 a2 b2 a3"


async def test_a_cheap_request_overtakes_the_dear_ones_of_its_client_which_fill_its_share():
    requests = Requests(1)
    await requests.send(ANNA, "dear1", "dear2", "dear3", cost=8)
    assert await requests.refusal(ANNA, cost=8) == (429, 12)
    await requests.send(ANNA, "cheap")
    assert await requests.order(4) == "dear1 cheap dear2 dear3"


async def test_ever_cheaper_requests_do_not_grow_a_share_without_end():
    requests = Requests(1)
    for cost in (10, 9, 8, 7, 6, 5):
        await requests.send(ANNA, cost, cost=cost)
    assert (await requests.refusal(ANNA, cost=4))[0] == 429


async def test_a_burst_of_ordinary_requests_waits_and_is_served_in_order():
    requests, names = Requests(2), [str(number) for number in range(200)]
    await requests.send(ANNA, *names, cost=0.05)
    assert await requests.order(200) == " ".join(names)


async def test_a_queue_that_visitors_have_filled_refuses_a_visitor_but_not_a_user():
    requests = Requests(1)
    await requests.send(ANNA, "a", cost=15)
    await requests.send(BORIS, "b", cost=15)
    assert await requests.refusal(CORA) == (503, 15)
    await requests.send(USER, "u")
    assert await requests.order(3) == "a u b"


async def test_the_long_queue_of_one_client_gets_no_other_refused():
    requests = Requests(1)
    await requests.send(ANNA, *"12345", cost=5)
    await requests.send(BORIS, "b")
    assert await requests.order(2) == "1 b"


async def test_open_ended_work_counts_for_as_long_as_it_has_run():
    now = 0
    requests = Requests(2, open_ended=True, clock=lambda: now)
    await requests.send(ANNA, "runaway", "waiting")
    now = 21
    assert (await requests.refusal(ANNA))[0] == 429


async def test_a_wait_has_an_end():
    requests = Requests(1, queue_seconds=0.03)
    await requests.send(ANNA, "slower than estimated", cost=0)
    with pytest.raises(RefusedError) as refused:
        async with requests.queue.slot(BORIS, 0):
            pass
    assert refused.value.status == 503


async def test_a_request_that_is_cancelled_as_its_turn_comes_passes_the_slot_on():
    requests = Requests(1)
    await requests.send(ANNA, "first", "second", "third")
    await requests.end("first", "second")
    assert requests.started == ["first", "third"]
