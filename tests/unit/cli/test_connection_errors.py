"""Every command that talks to a register fails in the same way."""

import json
import threading
from contextlib import nullcontext
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from rinf_cli.client import Client, RegisterError
from rinf_cli.main import app


class WebPage(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b"<html>Welcome</html>")


@pytest.mark.parametrize("command", ["users list", "documents list --dataset CZ", "search Praha"])
def test_a_server_that_is_no_register_is_named_as_the_cause(command):
    with HTTPServer(("127.0.0.1", 0), WebPage) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        result = CliRunner().invoke(app, [*command.split(), "--url", url])
    assert result.exit_code == 1
    assert "does not answer like a register" in " ".join(result.output.split())


@pytest.mark.parametrize(
    ("status", "kind", "retry_after", "pauses"),
    [
        (429, "too-many-heavy-requests", 7, [7]),
        (503, "printing-busy", 3, [3]),
        (503, "busy", 500, []),
        (503, "log-unavailable", 5, []),
    ],
)
def test_only_a_request_that_found_no_room_is_sent_again(monkeypatch, status, kind, retry_after, pauses):
    statuses, slept = [status, 200], []
    monkeypatch.setattr(
        "rinf_cli.client.transport.time", SimpleNamespace(monotonic=lambda: 0, sleep=slept.append)
    )

    class RefusesOnce(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(statuses.pop(0))
            self.send_header("Retry-After", str(retry_after))
            self.end_headers()
            self.wfile.write(json.dumps({"type": f"urn:rinf:problem:{kind}", "detail": "Later."}).encode())

    with HTTPServer(("127.0.0.1", 0), RefusesOnce) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        with (
            Client(f"http://127.0.0.1:{server.server_port}") as client,
            nullcontext() if pauses else pytest.raises(RegisterError, match="Later"),
        ):
            client.get("/routes")
        server.shutdown()
    assert slept == pauses
