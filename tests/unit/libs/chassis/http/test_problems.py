"""What the fault suite found, in a form that needs no luck."""

from pathlib import Path

import asyncpg
import pytest

from tests.harness.problems import answer_to


async def test_a_connection_whose_server_is_dying_gives_503():
    async def read():
        raise asyncpg.InternalClientError("cannot switch to state 12; another operation (2) is in progress")

    assert await answer_to(read) == (503, "urn:rinf:problem:database-unavailable")


async def test_a_full_disk_is_a_503_that_says_so_and_another_error_of_a_file_is_not(tmp_path):
    async def write():
        Path("/dev/full").write_bytes(b"an export")

    async def read():
        (tmp_path / "absent").read_bytes()

    assert await answer_to(write) == (503, "urn:rinf:problem:out-of-space")
    with pytest.raises(FileNotFoundError):
        await answer_to(read)
