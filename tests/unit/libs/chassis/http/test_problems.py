"""What the fault suite found, in a form that needs no luck."""

import asyncpg
import httpx
from fastapi import FastAPI

from rinf_chassis.http.problems import add_problem_handlers


async def test_a_connection_whose_server_is_dying_gives_503():
    app = FastAPI()
    add_problem_handlers(app)

    @app.get("/")
    async def read():
        raise asyncpg.InternalClientError("cannot switch to state 12; another operation (2) is in progress")

    async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1") as client:
        response = await client.get("/")

    assert (response.status_code, response.json()["type"]) == (503, "urn:rinf:problem:database-unavailable")
