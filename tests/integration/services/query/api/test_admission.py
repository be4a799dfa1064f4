import asyncio
from collections import Counter

import asyncpg
import httpx
import pytest

from tests.harness import networks as n
from tests.harness.register import LIGHT, Register
from tests.harness.submitting import new_name, publish
from tests.harness.waiting import async_wait_until


@pytest.fixture(scope="module")
def dataset(register):
    name = new_name()
    publish(register.admin, name, n.dataset(n.point(name, "Žďár")))
    return name


@pytest.mark.parametrize("format", ["csv", "geojson"])
def test_a_large_export_from_a_process_is_the_same_as_an_ordinary_one(register, dataset, format):
    query = {"dataset": dataset, "format": format}
    conditions = [f"1.2.0.0.0.1!=Name {number}" for number in range(20)]

    ordinary = register.anonymous.get("/operational-points", params=query)
    large = register.anonymous.get("/operational-points", params=query | {"where": conditions})

    assert "Žďár" in ordinary.text
    assert large.text == ordinary.text


def test_the_findings_of_a_submission_are_exported_by_the_filter(register):
    name = new_name()
    status = publish(register.admin, name, n.dataset(n.point(name)))
    path = f"/submissions/{status['id']}/findings"
    first = register.admin.get(path).json()["items"][0]

    table = register.admin.get(path, params={"format": "csv", "rule": first["rule"]})
    empty = register.admin.get(path, params={"format": "csv", "severity": "error"})

    assert first["rule"] in table.text.splitlines()[1]
    assert len(empty.text.splitlines()) == 1


async def test_a_burst_of_ordinary_searches_is_answered_even_with_a_bad_token(register, dataset):
    headers = {"Authorization": "Bearer unknown"}
    async with httpx.AsyncClient(
        base_url=register.url, headers=headers, timeout=60, trust_env=False
    ) as client:
        burst = (client.get("/api/v1/operational-points", params={"dataset": dataset}) for _ in range(32))
        assert Counter(each.status_code for each in await asyncio.gather(*burst)) == {200: 32}


@pytest.mark.long
async def test_searches_that_hang_leave_room_for_others_and_end_with_their_clients(servers, tmp_path):
    with Register(servers, tmp_path, env=LIGHT) as register:
        submission = publish(register.admin, "XA", n.dataset(n.point("XA1", "One")))
        locker, observer = [await asyncpg.connect(register.database_url) for _ in range(2)]
        await locker.execute("BEGIN; LOCK projection.findable_tunnels")

        async def blocked_statements_are(count):
            return count == await observer.fetchval(
                "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
                "AND wait_event_type = 'Lock' AND query LIKE '%findable_tunnels%'"
            )

        async with httpx.AsyncClient(
            base_url=f"{register.url}/api/v1", timeout=60, trust_env=False
        ) as visitor:
            large = {"polygon": ",".join(f"{corner / 10},{corner % 2}" for corner in range(200))}
            hanging = [asyncio.create_task(visitor.get("/tunnels", params=large)) for _ in range(30)]
            refused = await next(asyncio.as_completed(hanging))
            assert (refused.status_code, int(refused.headers["Retry-After"]) > 0) == (429, True)
            await async_wait_until(lambda: blocked_statements_are(1))

            for path in (
                "/operational-points/XA1",
                "/operational-points",
                f"/submissions/{submission['id']}",
            ):
                assert (await visitor.get(path)).status_code == 200
            user = {"Authorization": f"Bearer {register.token}"}
            assert (await visitor.get("/operational-points", params=large, headers=user)).status_code == 200

            for task in hanging:
                task.cancel()
            await async_wait_until(lambda: blocked_statements_are(0))
            assert (await visitor.get("/operational-points", params=large)).status_code == 200
        await locker.close()
        await observer.close()
