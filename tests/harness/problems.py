"""How the services' error handlers answer a request that fails."""

import httpx
from fastapi import FastAPI

from rinf_chassis.http.problems import add_problem_handlers


async def answer_to(work):
    """The status and the problem's type, for an endpoint that awaits `work()`."""
    app = FastAPI()
    add_problem_handlers(app)

    @app.get("/")
    async def handle():
        await work()

    async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1") as client:
        response = await client.get("/")
    return response.status_code, response.json()["type"]
