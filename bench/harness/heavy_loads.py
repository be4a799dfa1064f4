"""The heavy requests of one anonymous visitor, and the process that keeps sending them."""

import asyncio
import json
import math
import multiprocessing
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import NamedTuple
from urllib.parse import urlencode

import aiohttp

from rinf_cli.client import Client
from rinf_etcs.example import example
from rinf_etcs.layout_file import layout_text

_RETRY_SECONDS = 1
"""The visitor ignores Retry-After."""


class Call(NamedTuple):
    path: str
    body: str | None = None


class Load(NamedTuple):
    clients: int
    large: Call
    small: Call
    """A small request of the same kind, from the same address."""
    runs_away: bool = False
    """Whether the large request never ends. It fills its address's share, so the small one is sent with a token."""


def _get(path: str, query: dict[str, object]) -> Call:
    return Call(f"/api/v1{path}?{urlencode(query, doseq=True)}")


def _exports(format: str, clients: int) -> Load:
    small = _get("/tracks", {"format": format, "point": "CZ57076"})
    return Load(clients, _get("/tracks", {"format": format}), small)


def _searches(query: dict[str, object]) -> Load:
    return Load(16, _get("/tracks", query), _get("/sections", {"q": "Brno", "where": "1.1.1.1.2.5>=100"}))


def _polygon() -> str:
    """Return a star of 200 corners over central Europe."""
    corners = ((2 * math.pi * number / 200, 8 if number % 2 else 1) for number in range(200))
    return ",".join(f"{15 + r * math.cos(turn):.4f},{49.5 + r * math.sin(turn):.4f}" for turn, r in corners)


def _routes(client: Client, path: str, vias: int, **options: object) -> Load:
    """Return a load of routes that go to and fro between Cheb and Ostrava."""
    ends = [
        client.get("/operational-points", q=name, dataset="CZ", limit=1)["items"][0]["id"]
        for name in ("Cheb", "Ostrava hl.n.")
    ]
    start, *via, end = (ends[number % 2] for number in range(vias + 2))
    near = client.get("/routes", **{"from": ends[0], "to": ends[1]})["legs"][5]["to"]["id"]
    large = _get(path, {"from": start, "via": via, "to": end, **options})
    return Load(16, large, _get(path, {"from": start, "to": near}))


def _layouts() -> Load:
    """Return a load of the example with 0.5 MB of balise groups and signals added."""
    small = layout_text(example())
    layout = json.loads(small)
    for number in range(3000):
        place = {"track": "L1", "at_m": round(10 + number * 1.6, 1)}
        layout["balise_groups"].append({"id": f"G{number}", "nid_bg": 1000 + number, **place})
        layout["signals"].append({"id": f"S{number}", "direction": "forward", "kind": "block", **place})
    return Load(4, Call("/api/v1/layout-checks", json.dumps(layout)), Call("/api/v1/layout-checks", small))


def _sparql(pattern: str) -> Call:
    return Call(f"/sparql?{urlencode({'query': f'SELECT (COUNT(*) AS ?n) {{ {pattern} }}'})}")


LOADS: dict[str, Callable[[Client], Load]] = {
    "csv": lambda _: _exports("csv", 12),
    "xlsx": lambda _: _exports("xlsx", 16),
    "datasets": lambda _: Load(
        8,
        _get("/datasets/CZ/export", {"format": "turtle"}),
        _get("/datasets/CZ/template", {"point": "CZ57076"}),
    ),
    "polygons": lambda _: _searches({"polygon": _polygon()}),
    "conditions": lambda _: _searches({"where": [f"1.1.1.1.2.5!={speed}" for speed in range(1, 21)]}),
    "routes": lambda client: _routes(client, "/routes", 20),
    "route-books": lambda client: _routes(client, "/route-book", 2),
    "layouts": lambda _: _layouts(),
    "sparql": lambda _: Load(8, _sparql("?a ?b ?c . ?d ?e ?f"), _sparql("VALUES ?a { 1 2 }"), True),
}


@contextmanager
def applied(load: Load, url: str) -> Iterator[Counter[int]]:
    """Apply the load during the block. Then every client leaves at once, and the statuses they got are filled in."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    visitor = context.Process(target=lambda: asyncio.run(_visit(load, url, theirs)), daemon=True)
    visitor.start()
    statuses: Counter[int] = Counter()
    try:
        yield statuses
        ours.send("leave")
        statuses.update(ours.recv())
    finally:
        visitor.kill()
        visitor.join()


async def _visit(load: Load, url: str, pipe: Connection) -> None:
    statuses: Counter[int] = Counter()
    path, body = load.large

    async def keep_asking(session: aiohttp.ClientSession) -> None:
        while True:
            async with session.request("POST" if body else "GET", url + path, data=body) as response:
                async for _ in response.content.iter_any():
                    pass
            statuses[response.status] += 1
            if not response.ok:
                await asyncio.sleep(_RETRY_SECONDS)

    async with aiohttp.ClientSession() as session, asyncio.TaskGroup() as group:
        for _ in range(load.clients):
            group.create_task(keep_asking(session))
        await asyncio.to_thread(pipe.recv)
        pipe.send(statuses)
