import asyncio

import asyncpg
import psutil
import pytest

from bench.harness.environment import write_zipped_sample
from tests.harness.register import Register
from tests.harness.submitting import accepted, decided, submit
from tests.harness.waiting import wait_until


async def _recorded_versions(url):
    connection = await asyncpg.connect(url)
    try:
        return await connection.fetchval("SELECT count(*) FROM history.versions")
    finally:
        await connection.close()


@pytest.mark.long
def test_history_records_a_large_file_while_the_projection_stands_still(servers, tmp_path):
    file = write_zipped_sample(tmp_path, 1100).read_bytes()
    with Register(servers, tmp_path / "register") as register:
        projection = psutil.Process(register.pid_of("projection"))
        projection.suspend()
        try:
            submission = accepted(register.admin, "XA", file)
            wait_until(lambda: asyncio.run(_recorded_versions(register.database_url)), 180)
        finally:
            projection.resume()
        assert decided(register.admin, submission)["status"] == "published"
        # Validation stored it in several batches, and has every one.
        assert submit(register.admin, "XA", file)["status"] == "unchanged"
