"""The history of one dataset stands still, and that of the others goes on."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from datetime import datetime
from types import SimpleNamespace

import asyncpg
import pytest

from rinf_contracts.network import Kind
from rinf_query.tables.history.backlog import EVERY_DATASET, bordering, find_backlog, holding, in_countries
from tests.harness.networks import dataset, point, section
from tests.harness.submitting import new_name, publish, speed_change, submit, update

POINT, SECTION = Kind.OPERATIONAL_POINT, Kind.SECTION


def get(register, path, **query):
    response = register.anonymous.get(path, params=query)
    assert response.status_code == 200, response.text
    return response.json()


@pytest.fixture
def pair(register):
    """`slow` has the section from a to b. `other` has one from c to the same b, which it does not describe."""
    slow, other, a, b, c = (new_name() for _ in range(5))
    file = dataset(point(a), point(b), section(a, b), country="XS")
    publish(register.admin, slow, file)
    then = publish(register.admin, other, dataset(point(c), section(c, b)))["decided_at"]
    for name in (slow, other):
        get(register, f"/datasets/{name}/versions")
    return SimpleNamespace(slow=slow, other=other, a=a, b=b, c=c, file=file, then=then)


@asynccontextmanager
async def history_held(register, name):
    """Yield a function that tells what a read would wait for of this dataset."""
    connection = await asyncpg.connect(register.database_url, server_settings={"search_path": "projection"})

    async def awaited(only=EVERY_DATASET, until=None):
        instant = until and datetime.fromisoformat(until)
        found = await find_backlog(SimpleNamespace(pool=connection), [name], instant, only)
        return next((each.version or str(each.recheck) for each in found), None)

    try:
        async with connection.transaction():
            await connection.execute("SELECT FROM history.log_positions WHERE key = $1 FOR UPDATE", name)
            yield awaited
    finally:
        await connection.close()


async def test_reads_that_do_not_need_a_lagging_dataset_are_answered(register, pair):
    async with history_held(register, pair.slow):
        cursor = get(register, "/changes", start="now", dataset=[pair.slow, pair.other])["cursor"]
        update(register.admin, pair.slow, speed_change(pair.a, pair.b, 80))
        last = update(register.admin, pair.other, speed_change(pair.c, pair.b, 80))["decided_at"]
        assert get(register, f"/operational-points/{pair.c}", known_at=last)["total"] == 1
        assert get(register, "/sections", country="XT", point=pair.c, known_at=last)["total"] == 1
        assert get(register, f"/datasets/{pair.other}/quality", known_at=last)["version"] == 2
        assert get(register, "/sections/timeline", line="1", start=pair.c, end=pair.b)["total"] == 2
        assert get(register, f"/operational-points/{pair.a}/timeline")["total"] == 1
        assert get(register, "/sections", point=pair.a, known_at=pair.then)["total"] == 1
        assert get(register, f"/datasets/{pair.slow}/versions", known_at=pair.then)["total"] == 1
        page = get(register, "/changes", after=cursor, dataset=[pair.slow, pair.other])
        assert ({item["dataset"] for item in page["items"]}, page["more"]) == ({pair.other}, True)
        now = get(register, "/changes", start="now", dataset=pair.slow)["cursor"]
        assert get(register, "/changes", after=now, dataset=pair.slow)["items"] == []
    page = get(register, "/changes", after=page["cursor"], dataset=[pair.slow, pair.other])
    assert ({item["dataset"] for item in page["items"]}, page["more"]) == ({pair.slow}, False)
    assert get(register, "/changes", after=now, dataset=pair.slow)["items"] == []


async def test_a_read_waits_for_whatever_could_change_its_answer(register, pair):
    def change(*changes):
        status = update(register.admin, pair.slow, *changes)
        assert status["status"] == "published"
        return status["decided_at"]

    passing = new_name()
    with ThreadPoolExecutor(1) as thread:
        async with history_held(register, pair.slow) as awaited:
            recheck = submit(register.admin, pair.slow, pair.file)
            assert (recheck["status"], await awaited()) == ("unchanged", recheck["id"])

            second = change(speed_change(pair.a, pair.b, 80))
            assert await awaited(holding(SECTION, ["1", pair.a, f"{pair.b} "])) == 2
            assert await awaited(holding(SECTION, ["1", pair.c, pair.b])) is None
            assert await awaited(bordering([pair.other])) is None
            assert [await awaited(in_countries([code])) for code in ("xs", "XT")] == [2, None]

            change({"op": "add", "point": passing, "content": {"name": "Halt"}})
            assert await awaited(holding(POINT, [passing])) == 3
            assert await awaited(holding(POINT, [pair.c])) is None
            assert [await awaited(bordering([name])) for name in (pair.other, new_name())] == [3, None]
            assert [await awaited(until=time) for time in (pair.then, second, None)] == [None, 2, 3]

            change({"op": "withdraw", "point": passing})
            assert await awaited(holding(POINT, [passing])) == 4
            timeline = thread.submit(get, register, f"/operational-points/{passing}/timeline")
        assert [item["change"] for item in timeline.result()["items"]] == ["withdrawn", "added"]


def test_a_recorded_file_that_changed_nothing_is_not_waited_for(register, pair):
    recheck = submit(register.admin, pair.slow, pair.file)
    path = f"/datasets/{pair.slow}/findings"
    assert get(register, path, known_at=recheck["decided_at"]) == get(register, path)
