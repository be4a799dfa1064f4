"""What keeps `rinf up` from starting gets one clear message."""

import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

from rinf_cli.local.processes.ports import LOOPBACK, free_port
from tests.harness.register import Register
from tests.harness.servers import Servers


def refusal(register: Register) -> str:
    register.launch()
    try:
        assert register.process.wait(90) == 1
    finally:
        register.stop()
    output = register.output()
    assert output.count("Error:") == 1
    assert "Traceback" not in output
    return output


def test_a_taken_port_is_named(tmp_path: Path) -> None:
    register = Register(None, tmp_path)
    with socket.create_server((LOOPBACK, register.port)):
        assert f"Port {register.port} is already in use" in refusal(register)


def test_a_data_folder_serves_one_launcher_at_a_time(register: Register, tmp_path: Path) -> None:
    second = Register(None, tmp_path, arguments=["--data-dir", str(register.data_dir)])
    assert f"Another `rinf up` (process {register.process.pid})" in refusal(second)
    assert register.is_ready()


def test_a_folder_with_someone_elses_kafka_is_left_alone(tmp_path: Path) -> None:
    register = Register(None, tmp_path)
    (register.data_dir / "kafka").mkdir(parents=True)
    assert "was not made by `rinf up`" in refusal(register)
    assert [path.name for path in register.data_dir.rglob("*")] == ["kafka"]


def test_an_unreachable_kafka_is_named(tmp_path: Path) -> None:
    address = f"{LOOPBACK}:{free_port()}"
    register = Register(None, tmp_path, env={"RINF_KAFKA_BOOTSTRAP": address})
    assert f"Cannot reach Kafka at {address}" in refusal(register)


def test_a_kafka_that_speaks_another_protocol_is_reported(servers: Servers, tmp_path: Path) -> None:
    register = Register(servers, tmp_path, env={"RINF_KAFKA_SECURITY_PROTOCOL": "SSL"})
    assert "refuses this client (SSL)" in refusal(register)


def test_a_misspelt_setting_is_named(servers: Servers, tmp_path: Path) -> None:
    register = Register(servers, tmp_path, env={"RINF_KAFKA_SECURITY_PROTOCOL": "TLS"})
    assert "RINF_KAFKA_SECURITY_PROTOCOL is not valid" in refusal(register)


def test_a_refused_database_password_is_reported_but_not_shown(servers: Servers, tmp_path: Path) -> None:
    url = servers.postgres_url.replace("@", "mistyped@")
    message = refusal(Register(servers, tmp_path, env={"RINF_DATABASE_URL": url}))
    assert "password authentication failed" in message
    assert "mistyped" not in message


def test_an_unreachable_repository_is_reported(tmp_path: Path) -> None:
    env = {"RINF_CACHE_DIR": str(tmp_path), "RINF_MAVEN_REPOSITORY": f"http://{LOOPBACK}:{free_port()}"}
    assert "the repository cannot be reached" in refusal(Register(None, tmp_path, env=env))


class LoginPage(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        self.send_response(404 if self.path.endswith(".sha1") else 200)
        self.end_headers()
        self.wfile.write(b"Please log in to this network")


def test_a_download_with_the_wrong_content_is_not_kept(tmp_path: Path) -> None:
    with HTTPServer((LOOPBACK, 0), LoginPage) as mirror:
        threading.Thread(target=mirror.serve_forever, daemon=True).start()
        url = f"http://{LOOPBACK}:{mirror.server_port}"
        env = {"RINF_CACHE_DIR": str(tmp_path / "cache"), "RINF_MAVEN_REPOSITORY": url}
        try:
            assert "checksum" in refusal(Register(None, tmp_path, env=env))
        finally:
            mirror.shutdown()
    assert not list(tmp_path.rglob("*.jar"))
