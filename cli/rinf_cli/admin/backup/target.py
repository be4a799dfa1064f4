"""The servers that a backup is restored into: the ones that `rinf up` would use."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from rinf_cli.admin.backup.file import BackupError
from rinf_cli.local.atomic_files import rename_durably
from rinf_cli.local.data_folder import DataFolder
from rinf_cli.local.kafka.broker import Kafka
from rinf_cli.local.postgres.server import Postgres
from rinf_cli.local.processes.child import ChildProcess

_KAFKA, _DATABASE = "RINF_KAFKA_BOOTSTRAP", "RINF_DATABASE_URL"
_NOT_DATA = {"launcher.lock", "lost+found"}


@contextmanager
def target_servers(folder: Path) -> Iterator[None]:
    """Start each server that the environment does not name, and put its address in the environment.

    Their data stays in a temporary folder until the end, so that `rinf up` never finds half a register.
    """
    if os.environ.get(_KAFKA) and os.environ.get(_DATABASE):
        yield
        return
    if folder.is_dir() and (found := {each.name for each in folder.iterdir()} - _NOT_DATA):
        raise BackupError(
            f"{folder} is not empty: it holds {min(found)}. Name an empty or new folder with --data-dir."
        )
    with DataFolder(folder).locked():
        staging = DataFolder(folder / "restoring")
        staging.path.mkdir(mode=0o700)
        try:
            with _run_local_servers(staging):
                yield
            for made in list(staging.path.iterdir()):
                rename_durably(made, folder / made.name)
        finally:
            shutil.rmtree(staging.path, ignore_errors=True)


@contextmanager
def _run_local_servers(folder: DataFolder) -> Iterator[None]:
    servers: list[ChildProcess] = []
    if not os.environ.get(_KAFKA):
        servers.append(kafka := Kafka(folder.kafka, log=folder.log("kafka")))
        os.environ.update({_KAFKA: kafka.bootstrap, "RINF_KAFKA_SECURITY_PROTOCOL": "PLAINTEXT"})
    if not os.environ.get(_DATABASE):
        servers.append(postgres := Postgres(folder.postgres, log=folder.log("postgres")))
        os.environ[_DATABASE] = postgres.url()
    with ExitStack() as stack:
        for server in servers:
            stack.callback(server.stop)
            server.launch()
        for server in servers:
            server.start()
        yield
