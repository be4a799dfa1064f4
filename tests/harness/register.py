"""A real `rinf up`, run as a user would run it."""

import os
import secrets
import signal
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

import httpx
import psutil

from rinf_chassis.settings import Settings
from rinf_cli.local.processes.ports import LOOPBACK, free_port
from tests.harness.accounts import client_of
from tests.harness.commands import RINF
from tests.harness.servers import Servers, fetch
from tests.harness.waiting import wait_until

_KEPT_VARIABLES = ("RINF_CACHE_DIR", "RINF_MAVEN_REPOSITORY", "RINF_JAVA_HOME", "RINF_POSTGRES_BIN")

# The roles' passwords get one round of SCRAM, since each health check opens a connection.
_CHEAP_PASSWORDS = """DO $$ BEGIN
    IF EXISTS (SELECT FROM pg_settings WHERE name = 'scram_iterations') THEN
        EXECUTE format('ALTER DATABASE %I SET scram_iterations = 1', current_database());
    END IF;
END $$"""

LIGHT = {"RINF_TOPIC_PARTITIONS": "3", "RINF_SPARQL_GIVES_WAY": "false"}
"""Settings for a register that shares the processors with other tests.

Idle consumers poll every partition, and a SPARQL store that waits for a free processor waits in vain.
"""


class Register:
    """A register with a database and topics of its own on `servers`, or with its own servers if None.

    Use it in a `with` statement, or call `start()` and `stop()`. It keeps its data when started again.
    """

    def __init__(
        self,
        servers: Servers | None,
        folder: Path,
        *,
        env: Mapping[str, str] | None = None,
        arguments: Sequence[str] = (),
    ) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.data_dir = folder / "data"
        self.port = free_port()
        self.url = f"http://{LOOPBACK}:{self.port}"
        self.env = {k: v for k, v in os.environ.items() if not k.startswith("RINF_") or k in _KEPT_VARIABLES}
        self.env |= {"RINF_URL": self.url, "RINF_ADMIN_TOKEN": secrets.token_urlsafe(32)}
        if servers:
            self.env["RINF_KAFKA_BOOTSTRAP"] = servers.kafka_bootstrap
            self.env["RINF_DATABASE_URL"] = servers.new_database()
            fetch(self.database_url, _CHEAP_PASSWORDS)
            self.env["RINF_TOPIC_PREFIX"] = f"test{secrets.token_hex(4)}"
        self.env |= env or {}
        self.token = self.env.setdefault("RINF_TOKEN", self.env["RINF_ADMIN_TOKEN"])
        self.admin = client_of(self, self.token)
        self.anonymous = client_of(self)
        self.command = [*RINF, "up", "--data-dir", str(self.data_dir)]
        self.command += ["--port", str(self.port), *arguments]
        self._output = folder / "up.log"
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def database_url(self) -> str:
        return self.env.get("RINF_DATABASE_URL") or self.address("RINF_DATABASE_URL")

    @property
    def process(self) -> subprocess.Popen[bytes]:
        assert self._process, "The register has not been started"
        return self._process

    def launch(self) -> None:
        """Run `rinf up` without waiting for it."""
        with self._output.open("wb") as output:
            self._process = subprocess.Popen(
                self.command, env=self.env, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )

    def start(self, timeout: float = 180) -> Self:
        self.launch()
        try:
            wait_until(lambda: self.process.poll() is not None or "is ready at" in self.output(), timeout)
            assert self.process.poll() is None
        except AssertionError:
            self.stop()
            raise AssertionError(f"The register did not start.\n{self.logs()}") from None
        except BaseException:
            self.stop()
            raise
        return self

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        """Signal the launcher, and return its exit status."""
        self.process.send_signal(how)
        return self.process.wait(90)

    def is_ready(self) -> bool:
        try:
            return self.anonymous.get(f"{self.url}/readyz", timeout=10).status_code == 200
        except httpx.TransportError:
            return False

    def pid_of(self, service: str) -> int:
        """The process of a service, `kafka` or `postgres`; waits for it if it is being restarted."""
        return wait_until(lambda: self._find(service), what=f"a process for {service}")

    def output(self) -> str:
        """What `rinf up` has printed since it was last started."""
        return self._output.read_text(errors="replace")

    def logs(self, service: str | None = None) -> str:
        """One child's log, or the launcher's output followed by every child's log."""
        if service:
            return (self.data_dir / "logs" / f"{service}.log").read_text(errors="replace")
        names = sorted(log.stem for log in self.data_dir.glob("logs/*.log"))
        return "\n".join([self.output(), *(f"--- {name}\n{self.logs(name)}" for name in names)])

    def address(self, variable: str) -> str:
        lines = (self.data_dir / "servers.env").read_text().splitlines()
        return dict(line.split("=", 1) for line in lines)[variable]

    def descendants(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def _find(self, service: str) -> int | None:
        sign = {"kafka": " kafka.Kafka ", "postgres": "/postgres -D "}.get(service, f" serve {service} ")
        for child in psutil.Process(self.process.pid).children():
            try:
                if sign in " ".join(child.cmdline()):
                    return child.pid
            except psutil.NoSuchProcess:
                continue
        return None


def settings_of(env: Mapping[str, str]) -> Settings:
    """How to reach the database and the topics of a register that runs on given servers."""
    names = ("kafka_bootstrap", "database_url", "topic_prefix", "topic_partitions")
    return Settings(**{name: env[key] for name in names if (key := f"RINF_{name.upper()}") in env})
