"""One PostgreSQL server."""

import os
import shutil
import signal
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from rinf_cli.local.atomic_files import persistent_token, rename_durably
from rinf_cli.local.errors import LaunchError
from rinf_cli.local.postgres.binaries import postgres_account, postgres_programs
from rinf_cli.local.processes.child import MINIMAL_ENVIRONMENT, ChildProcess, Command
from rinf_cli.local.processes.ports import LOOPBACK, free_port

USER = "rinf"

_SETTINGS = {
    "listen_addresses": LOOPBACK,
    # A socket's path is limited to about 100 bytes, which a data folder can exceed.
    "unix_socket_directories": "",
    "max_connections": "200",
    "fsync": "on",
    "synchronous_commit": "on",
    "full_page_writes": "on",
    "shared_buffers": "256MB",
    "max_wal_size": "2GB",
    # Containers give /dev/shm 64 MB, and a killed server would leave its segments there.
    "dynamic_shared_memory_type": "mmap",
    "timezone": "UTC",
    "log_timezone": "UTC",
}


class Postgres(ChildProcess):
    """A password-protected server on the loopback address, with its data in `folder`.

    `settings` override the server's. A relative path among them starts at `data`. Under root, a file that
    a setting names must be readable by `account`.
    """

    stop_signal = signal.SIGINT  # SIGTERM would wait for every client to leave.

    def __init__(
        self, folder: Path, *, settings: Mapping[str, str] | None = None, log: Path | None = None
    ) -> None:
        super().__init__("postgres", folder=folder, log=log)
        self.port = free_port()
        self.settings = dict(settings or {})
        self.account = postgres_account()
        self.data = self.folder / "data"
        password = self.folder / "password"
        if self.data.exists() and not password.exists():
            raise LaunchError(
                f"The database's password file {password} is missing. Restore it from a backup."
            )
        self.password = persistent_token(password)

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://{USER}:{self.password}@{LOOPBACK}:{self.port}/{database}"

    def prepare(self) -> Command:
        if not self.data.exists():
            self._initialise()
        self._chown(self.data)
        # No process of this server is left by now, but the pid in the file may have been reused.
        (self.data / "postmaster.pid").unlink(missing_ok=True)
        settings = {**_SETTINGS, **self.settings, "port": self.port, "cluster_name": self.mark}
        options = [f"--{key}={value}" for key, value in settings.items()]
        return self._command("postgres", self.data, options)

    def is_ready(self) -> bool:
        try:
            status = (self.data / "postmaster.pid").read_text().split()
        except FileNotFoundError:
            return False
        return self.is_running and status[-1:] == ["ready"]

    def _initialise(self) -> None:
        staging = self.folder / "setup"
        shutil.rmtree(staging, ignore_errors=True)
        (staging / "data").mkdir(mode=0o700, parents=True)
        (staging / "password").write_text(self.password)
        self._chown(staging)
        # In the plain C locale, pg_trgm ignores letters outside ASCII.
        locale = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"
        options = (f"--username={USER}", "--auth=scram-sha-256", "--encoding=UTF8", f"--locale={locale}")
        self._run_setup(self._command("initdb", staging / "data", options))
        rename_durably(staging / "data", self.data)
        shutil.rmtree(staging)

    def _chown(self, folder: Path) -> None:
        """Give the files to the account. A restored backup, too, belongs to root at first."""
        if self.account and folder.stat().st_uid != self.account.uid:
            for path in (*folder.rglob("*"), folder):
                os.lchown(path, self.account.uid, self.account.gid)
        folder.chmod(0o700)

    def _command(self, program: str, data: Path, options: Iterable[str]) -> Command:
        """Build the command line of `postgres` or `initdb`. The latter reads the password from beside `data`."""
        programs = postgres_programs(self.data, self.account)
        # Root opens the folder. Naming it through /proc then spares the child the walk through parents that
        # it may not enter, so no permission has to be loosened. The working folder would not do:
        # PostgreSQL 15 leaves it to look for its programs, and returns by its path.
        descriptors = [os.open(data, os.O_RDONLY | os.O_DIRECTORY)] if self.account else []
        location = Path(f"/proc/self/fd/{descriptors[0]}") if descriptors else data
        password = [f"--pwfile={location}/../password"] if program == "initdb" else []
        return Command(
            arguments=[programs / program, "-D", location, *options, *password],
            cwd=programs,
            environment=MINIMAL_ENVIRONMENT,
            account=self.account,
            descriptors=descriptors,
        )
