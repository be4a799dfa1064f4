import httpx
from pydantic import BaseModel

from rinf_chassis.http.token_buckets import TokenBuckets
from rinf_chassis.service.app import api_router, create_service

MEGABYTE = b" " * 1_000_000


def test_an_allowance_comes_back_evenly_and_memory_is_bounded():
    now = 0
    allowances = TokenBuckets(2, 60, keys=3, clock=lambda: now)
    assert [allowances.take("a") for _ in range(3)] == [0, 0, 30]
    now = 30
    assert [allowances.take("a") for _ in range(2)] == [0, 30]
    for key in range(100):
        allowances.take(key)
    assert len(allowances) == 3


class Note(BaseModel):
    text: str


async def test_a_json_body_is_refused_as_soon_as_it_passes_the_limit():
    router = api_router("Notes")

    @router.post("/notes")
    async def add_note(note: Note) -> int:
        return len(note.text)

    sent = []

    async def pieces():
        for _ in range(50):
            sent.append(MEGABYTE)
            yield MEGABYTE

    transport = httpx.ASGITransport(create_service("notes", None, router))
    async with httpx.AsyncClient(transport=transport, base_url="http://notes/api/v1") as client:
        assert (await client.post("/notes", json={"text": "abc"})).json() == 3
        for body in (MEGABYTE * 2, pieces()):
            refused = await client.post("/notes", content=body)
            assert (refused.status_code, refused.json()["limit_bytes"]) == (413, 1024 * 1024)
    assert len(sent) == 2
