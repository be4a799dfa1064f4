"""What the fault suite found, in a form that needs no luck."""

import asyncpg

from tests.harness.problems import answer_to


async def test_a_connection_whose_server_is_dying_gives_503():
    async def read():
        raise asyncpg.InternalClientError("cannot switch to state 12; another operation (2) is in progress")

    assert await answer_to(read) == (503, "urn:rinf:problem:database-unavailable")
