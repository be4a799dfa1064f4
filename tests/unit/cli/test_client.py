"""The client against small servers that answer as they are told. tests/integration/cli has the real register."""

import json
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from importlib.metadata import version

import pytest
from typer.testing import CliRunner

from rinf_cli.client import Client, RegisterError
from rinf_cli.main import app
from scripts.reference.client_types import CLIENT_TYPES, client_types
from scripts.reference.pages import FOLDER
from tests.harness.commands import output_of


@contextmanager
def answering(*bodies, status=200):
    """Yield a server's URL, and the path and Authorization header of each request that it gets."""
    answers, asked = list(bodies), []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((self.path, self.headers["Authorization"]))
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(answers.pop(0)).encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def page(*items, next=None):
    return {"items": items, "total": 5, "next": next}


def test_the_types_are_those_of_the_openapi_document():
    document = json.loads((FOLDER / "openapi.json").read_bytes())
    is_current = CLIENT_TYPES.read_text(encoding="utf-8") == client_types(document)
    assert is_current, "The client's types are stale: run `make reference`"


def test_importing_the_client_loads_no_server_and_no_model():
    loaded = output_of(sys.executable, "-c", "import sys, rinf_cli.client; print(*sys.modules)").split()
    assert {"pydantic", "rinf_contracts", "rinf_chassis", "fastapi", "typer", "numpy"}.isdisjoint(loaded)


def test_pages_are_followed_below_a_prefix_and_only_as_far_as_the_limit():
    pages = page(1, 2, next="/api/v1/things?where=a%3E1&where=b&cursor=2"), page(3, 4, next="/api/v1/never")
    with answering(*pages) as (url, asked), Client(f"{url}/rinf") as client:
        things = client.items("/things", limit=4, q=None)
        assert (things.total, len(asked), list(things)) == (5, 1, [1, 2, 3, 4])
    assert [path for path, _ in asked] == [
        "/rinf/api/v1/things?limit=4",
        "/rinf/api/v1/things?where=a%3E1&where=b&cursor=2",
    ]


def test_options_join_the_query_of_a_link():
    with answering({}) as (url, asked), Client(url) as client:
        client.get("/api/v1/things?cursor=2&limit=1", limit=9)
    assert asked == [("/api/v1/things?cursor=2&limit=9", None)]


def test_the_token_does_not_follow_a_link_to_another_origin():
    with (
        answering(page(2)) as (elsewhere, asked_elsewhere),
        answering(page(1, next=f"{elsewhere}/things"), {}) as (url, asked),
        Client(url, "s3cret") as client,
    ):
        assert list(client.items("/things")) == [1, 2]
        client.get(f"{url}/readyz")
    assert asked_elsewhere == [("/things", None)]
    assert [token for _, token in asked] == ["Bearer s3cret"] * 2


def test_an_error_has_the_problems_type_and_members_if_there_is_a_problem():
    problem = {"type": "urn:rinf:problem:cursor-expired", "detail": "Too old.", "cursor": "c"}
    with answering(problem, ["from a proxy"], status=410) as (url, _), Client(url) as client:
        with pytest.raises(RegisterError, match="Too old") as refused:
            next(client.changes("b"))
        with pytest.raises(RegisterError, match="answered 410") as foreign:
            client.get("/changes")
    assert (refused.value.status, refused.value.type, refused.value.problem) == (
        410,
        problem["type"],
        problem,
    )
    assert (foreign.value.type, foreign.value.problem) == (None, {})


def test_the_command_prints_its_release():
    result = CliRunner().invoke(app, ["--version"])
    assert (result.exit_code, result.output) == (0, f"rinf {version('rinf-register')}\n")
