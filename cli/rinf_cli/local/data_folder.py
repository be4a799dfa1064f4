"""The folder that holds one register's data and logs."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from rinf_cli.local.atomic_files import persistent_token, write_private
from rinf_cli.local.errors import LaunchError


def data_path(data_dir: Path | None) -> Path:
    """Return the folder that --data-dir names, or the default one."""
    return (data_dir or platformdirs.user_data_path("rinf-register")).expanduser()


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @property
    def kafka(self) -> Path:
        return self.path / "kafka"

    @property
    def postgres(self) -> Path:
        return self.path / "postgres"

    @property
    def sparql(self) -> Path:
        return self.path / "sparql"

    def log(self, child: str) -> Path:
        return self.path / "logs" / f"{child}.log"

    def instance_id(self) -> str:
        """Return the id that tells this register's consumers from others' on a shared Kafka."""
        return "up-" + persistent_token(self.path / "identity")[:12]

    def secret(self) -> str:
        return persistent_token(self.path / "secret")

    def save_addresses(self, addresses: dict[str, str]) -> None:
        """Write `servers.env`. The ports change with each run, and an operator's own clients need them."""
        write_private(self.path / "servers.env", "".join(f"{k}={v}\n" for k, v in addresses.items()))

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other launchers out. The system drops the lock with its holder, so it is never stale."""
        lock_file = self.path / "launcher.lock"
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._require_own_folder(lock_file)
            lock = lock_file.open("a+")
        except OSError as error:
            raise LaunchError(
                f"Cannot use {self.path} as the data folder: {error.strerror}. "
                "Choose another with --data-dir."
            ) from error
        with lock:
            lock.seek(0)
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise LaunchError(
                    f"Another `rinf up` (process {lock.read().strip() or 'unknown'}) is using {self.path}. "
                    "Stop it, or choose another folder with --data-dir."
                ) from None
            lock.truncate(0)
            print(os.getpid(), file=lock, flush=True)
            yield

    def _require_own_folder(self, lock_file: Path) -> None:
        if lock_file.exists() and (owner := lock_file.stat().st_uid) != os.geteuid():
            raise LaunchError(
                f"The register in {self.path} belongs to the user with id {owner}. "
                "Run as that user, or take the folder over with `chown -R`."
            )
        for server in (self.kafka, self.postgres):
            if server.exists() and not (self.path / "identity").exists() and not lock_file.exists():
                raise LaunchError(
                    f"{server} was not made by `rinf up`, which would write into it. "
                    "Choose another folder with --data-dir."
                )
