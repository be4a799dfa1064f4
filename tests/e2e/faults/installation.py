"""A register whose every process can be killed, with no supervisor to interfere."""

import os
import secrets
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import httpx

from rinf_chassis.settings import Settings
from rinf_cli.local.data_folder import DataFolder
from rinf_cli.local.kafka.broker import kafka_cluster
from rinf_cli.local.postgres.roles import service_urls
from rinf_cli.local.postgres.server import Postgres
from rinf_cli.local.processes.ports import free_port
from rinf_cli.local.processes.service import Service
from rinf_cli.services import SERVICES
from rinf_gateway.upstreams import GATEWAY, url_variable
from tests.e2e.faults.disks import Disk
from tests.harness.receivers import ALLOW_LOOPBACK

_FIRST_START = "import sys; from rinf_cli.local.administrator import first_start; first_start(sys.argv[1])"


class Instance(Service):
    """`rinf serve`, or the same with the commit broken."""

    has_broken_commit = False

    def prepare(self):
        command = super().prepare()
        program = (
            [Path(__file__).with_name("broken_commit.py")] if self.has_broken_commit else ["-m", "rinf_cli"]
        )
        serve = command.arguments[command.arguments.index("serve") :]
        environment = without_settings(command.environment) | self.settings
        return replace(command, arguments=[sys.executable, "-P", *program, *serve], environment=environment)


def without_settings(environment):
    """So that nothing of the developer's own register, mail server or collector is reached."""
    return {name: value for name, value in environment.items() if not name.startswith(("RINF_", "OTEL_"))}


class Installation:
    """Each set of services is behind its own gateway. A cluster has three brokers and at least two sets."""

    def __init__(self, folder, *, cluster=False, instances=1, own_disks=False):
        self.is_cluster = cluster
        self.disks = {name: Disk(folder / name) for name in ("kafka", "postgres", "services") if own_disks}
        for disk in self.disks.values():
            disk.mount()
        self.brokers = kafka_cluster(folder / "kafka", 3 if cluster else 1)
        self.postgres = Postgres(folder / "postgres", settings={"max_connections": "400"})
        for number, server in enumerate([self.postgres, *self.brokers]):
            server.log = folder / f"{server.name}-{number}.log"  # Not on a disk that is full, or unmounted.
        bootstrap = ",".join(broker.bootstrap for broker in self.brokers)
        self.settings = Settings.model_construct(kafka_bootstrap=bootstrap)
        token = secrets.token_urlsafe(32)
        self._variables = {
            "RINF_KAFKA_BOOTSTRAP": bootstrap,
            "RINF_DATABASE_URL": self.postgres.url(),
            "RINF_ADMIN_TOKEN": token,
            **ALLOW_LOOPBACK,
        }
        self.environment = without_settings(os.environ) | self._variables
        sides = "abcd"[: max(instances, 2 if cluster else 1)]
        self.services = [each for side in sides for each in self._side(folder / side)]
        headers = {"Authorization": f"Bearer {token}"}
        self.clients = [
            httpx.Client(base_url=f"{gateway.url}/api/v1", headers=headers, timeout=20, trust_env=False)
            for gateway in self.instances(GATEWAY)
        ]

    def instances(self, name):
        return [service for service in self.services if service.name == name]

    def __enter__(self):
        try:
            _together(lambda server: server.start(), [self.postgres, *self.brokers])
            urls = service_urls(self.postgres.url(), secrets.token_hex)
            for service in self.services:
                service.settings["RINF_DATABASE_URL"] = urls.get(service.name, "")
            _together(lambda service: service.launch(), self.services)
            self.run_python("-c", _FIRST_START, self.postgres.url()).check_returncode()
            _together(lambda service: service.start(timeout=300), self.services)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        _together(lambda child: child.kill(), [*self.services, *self.brokers])
        self.postgres.stop()  # A kill would leave its shared memory behind.
        for client in self.clients:
            client.close()
        for disk in self.disks.values():
            disk.unmount()

    def run_python(self, *arguments):
        command = [sys.executable, "-P", *arguments]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=900)

    def _side(self, folder):
        services = [Instance(name, folder=DataFolder(folder), port=free_port()) for name in SERVICES]
        addresses = {url_variable(service.name): service.url for service in services}
        (scratch := folder.parent / "services" / folder.name).mkdir(parents=True)
        for service in services:
            service.settings = self._variables | addresses | {"RINF_INSTANCE_ID": folder.name}
            service.settings |= {"RINF_SPARQL_DIR": str(scratch / "sparql"), "TMPDIR": str(scratch)}
        return services


def _together(action, children):
    with ThreadPoolExecutor(len(children)) as threads:
        list(threads.map(action, children))
