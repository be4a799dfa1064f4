import json
import os
import subprocess
import sys
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest

SERVICE = """
import logging
from opentelemetry import trace
from rinf_chassis.telemetry import setup

setup.configure("ingest")
with trace.get_tracer("tests").start_as_current_span("the request"):
    logging.getLogger("rinf").info("Received %s", "Plzeň", extra={"dataset": "CZ"})
    print(setup.current_trace_id())
"""


@pytest.fixture
def collector() -> Iterator[tuple[str, list[bytes]]]:
    received: list[bytes] = []

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            received.append(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        Thread(target=server.serve_forever, args=(0.05,)).start()
        yield f"http://127.0.0.1:{server.server_port}", received
        server.shutdown()


def test_a_service_logs_json_with_the_trace_id_and_exports_to_the_standard_endpoint(
    collector: tuple[str, list[bytes]],
) -> None:
    endpoint, received = collector
    environment = os.environ | {"OTEL_EXPORTER_OTLP_ENDPOINT": endpoint, "no_proxy": "127.0.0.1"}
    service = subprocess.run(
        [sys.executable, "-c", SERVICE], env=environment, capture_output=True, check=True
    )
    trace_id = service.stdout.decode().strip()
    expected = {"service": "ingest", "message": "Received Plzeň", "dataset": "CZ", "trace_id": trace_id}
    assert json.loads(service.stderr).items() >= expected.items()
    assert bytes.fromhex(trace_id) in b"".join(received)
