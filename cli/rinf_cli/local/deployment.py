"""The processes of one register, and how they are wired together."""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

from rinf_cli.local.data_folder import DataFolder
from rinf_cli.local.kafka.broker import Kafka
from rinf_cli.local.postgres.server import Postgres
from rinf_cli.local.processes.child import ChildProcess
from rinf_cli.local.processes.ports import free_port
from rinf_cli.local.processes.service import Service
from rinf_cli.services import SECRET_READERS, SERVICES, password_variable
from rinf_gateway.upstreams import GATEWAY, url_variable

_OWNERS_LOGIN = {"RINF_DATABASE_URL", "PGPASSWORD", "PGPASSFILE"}
_UNUSED_SECRETS = {"RINF_TOKEN", "RINF_MAVEN_REPOSITORY", *map(password_variable, SERVICES)}


class Deployment:
    """The services, with a local Kafka and a local PostgreSQL unless existing ones are given."""

    def __init__(
        self, folder: DataFolder, *, port: int, kafka_bootstrap: str | None, database_url: str | None
    ) -> None:
        self._folder = folder
        self.kafka: Kafka | None = None
        self.postgres: Postgres | None = None
        if kafka_bootstrap is None:
            self.kafka = self._local_kafka()
            kafka_bootstrap = self.kafka.bootstrap
        if database_url is None:
            self.postgres = self._local_postgres()
            database_url = self.postgres.url()
        self.kafka_bootstrap = kafka_bootstrap
        self.database_url = database_url
        self.gateway = Service(GATEWAY, folder=folder, port=port)
        self.backends = [
            Service(name, folder=folder, port=free_port()) for name in SERVICES if name != GATEWAY
        ]
        self._configure_services()

    @property
    def servers(self) -> list[ChildProcess]:
        return [server for server in (self.postgres, self.kafka) if server]

    @property
    def services(self) -> list[Service]:
        return [*self.backends, self.gateway]

    def addresses(self) -> dict[str, str]:
        """Return the children's addresses by variable. Those of existing servers may hold secrets, and are left out."""
        addresses = {url_variable(service.name): service.url for service in self.backends}
        if self.kafka:
            addresses["RINF_KAFKA_BOOTSTRAP"] = self.kafka_bootstrap
        if self.postgres:
            addresses["RINF_DATABASE_URL"] = self.database_url
        return {"RINF_URL": self.gateway.url, **addresses}

    def use_roles(self, urls: Mapping[str, str]) -> None:
        """Give each service the URL of its own role, and take the owner's login from it."""
        for service in self.backends:
            service.settings["RINF_DATABASE_URL"] = urls[service.name]
            service.withheld |= _OWNERS_LOGIN

    def stop_orphans(self) -> bool:
        """End what a killed launcher left running, even a local server that this run does not need."""
        servers = self.servers
        if not self.kafka and self._folder.kafka.exists():
            servers.append(self._local_kafka())
        if not self.postgres and self._folder.postgres.exists():
            servers.append(self._local_postgres())
        with ThreadPoolExecutor(len(self.services)) as threads:
            found = [*threads.map(ChildProcess.stop_orphans, self.services)]
            found += threads.map(ChildProcess.stop_orphans, servers)
        return any(found)

    def stop(self) -> None:
        """Stop the services, then the servers, so that the services can finish their work."""
        try:
            _stop_in_parallel(self.services)
        finally:
            _stop_in_parallel(self.servers)

    def _configure_services(self) -> None:
        instance = "local" if self.kafka else self._folder.instance_id()
        for service in self.services:
            service.settings = {
                "RINF_KAFKA_BOOTSTRAP": self.kafka_bootstrap,
                "RINF_DATABASE_URL": self.database_url,
                "RINF_INSTANCE_ID": instance,
                "RINF_PUBLIC_URL": os.environ.get("RINF_PUBLIC_URL") or self.gateway.url,
                "RINF_SPARQL_DIR": os.environ.get("RINF_SPARQL_DIR") or str(self._folder.sparql),
            }
            if self.kafka:
                service.settings["RINF_KAFKA_SECURITY_PROTOCOL"] = "PLAINTEXT"
            of_others = {name for name, readers in SECRET_READERS.items() if service.name not in readers}
            service.withheld = of_others | _UNUSED_SECRETS
        del self.gateway.settings["RINF_DATABASE_URL"]
        self.gateway.withheld |= _OWNERS_LOGIN
        self.gateway.settings |= {url_variable(service.name): service.url for service in self.backends}

    def _local_kafka(self) -> Kafka:
        return Kafka(self._folder.kafka, log=self._folder.log("kafka"))

    def _local_postgres(self) -> Postgres:
        return Postgres(self._folder.postgres, log=self._folder.log("postgres"))


def _stop_in_parallel(children: Sequence[ChildProcess]) -> None:
    with ThreadPoolExecutor(max(len(children), 1)) as threads:
        for stopping in [threads.submit(child.stop) for child in children]:
            stopping.result()
