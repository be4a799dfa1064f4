"""What a client is told when a service dies while it answers."""

import asyncio

import httpx
import pytest
from fastapi import FastAPI

from rinf_chassis.http.problems import add_problem_handlers
from rinf_gateway.proxy import forward, new_session

ANSWER = b'HTTP/1.1 202 Accepted\r\nContent-Length: 11\r\n\r\n{"id": "1"}'


async def post_to_a_service_that_sends(sent):
    async def answer(reader, writer):
        await reader.readuntil(b"\r\n\r\n{}")
        writer.write(sent)
        writer.close()

    app = FastAPI()
    add_problem_handlers(app)
    app.router.default = forward
    async with (
        await asyncio.start_server(answer, "127.0.0.1") as service,
        new_session() as app.state.session,
        httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1") as client,
    ):
        app.state.addresses = {"ingest": f"http://127.0.0.1:{service.sockets[0].getsockname()[1]}"}
        return await client.post("/api/v1/datasets/XT/updates", content=b"{}")


async def test_a_whole_answer_is_passed_on():
    response = await post_to_a_service_that_sends(ANSWER)

    assert (response.status_code, response.json()) == (202, {"id": "1"})


@pytest.mark.parametrize(
    "length", [0, 30, -11, -4], ids=["before the headers", "in the headers", "before the body", "in the body"]
)
async def test_an_answer_that_breaks_off_gives_503(length):
    response = await post_to_a_service_that_sends(ANSWER[:length])

    assert (response.status_code, response.json()["type"]) == (503, "urn:rinf:problem:service-unavailable")
    assert response.headers["Retry-After"]
