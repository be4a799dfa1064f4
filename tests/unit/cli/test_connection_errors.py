"""Every command that talks to a register fails in the same way."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from typer.testing import CliRunner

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
