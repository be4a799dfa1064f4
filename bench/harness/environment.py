"""The registers and input files that the benchmarks run on."""

import tempfile
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, NamedTuple

from bench.harness.measurements import time_call
from rinf_cli.client import Client, Json, RegisterError
from rinf_cli.sample import generate
from tests.harness.register import Register

CZECH_FILE = Path(__file__).parents[3] / "shared" / "data" / "national" / "CZ.zip"
CZECH_SIZED_SAMPLE = 5300
"""Operational points in a sample network of about 73 MB."""
LARGE_SAMPLE = 70_000
"""Operational points in a network of about the size of Europe's."""


class LoadedRegister(NamedTuple):
    register: Register
    client: Client
    load_seconds: float


@dataclass(frozen=True)
class Environment:
    folder: Path
    national_file: Path
    points: int = LARGE_SAMPLE
    cleanup: ExitStack = field(default_factory=ExitStack)
    """Closed at the end of the run."""
    loads: Sequence[str] = ()
    """The loads that `crowding` applies. All by default."""
    _large: list[LoadedRegister] = field(default_factory=list)

    def large_register(self) -> LoadedRegister:
        """Return a register with a sample network of `points` points. It is loaded once a run: do not modify it."""
        if not self._large:
            files = {}
            for country in generate(size=self.points):
                files[country.code] = self.folder / f"large-{country.code}.zip"
                _zip(country.write, files[country.code])
            register, client = self.cleanup.enter_context(self.start_register())
            self._large.append(LoadedRegister(register, client, time_call(lambda: load_files(client, files))))
        return self._large[0]

    @contextmanager
    def start_register(self, **env: str) -> Iterator[tuple[Register, Client]]:
        """Start a fresh `rinf up` with its own Kafka and PostgreSQL."""
        with (
            tempfile.TemporaryDirectory(dir=self.folder) as folder,
            Register(None, Path(folder), env=env) as register,
            Client(register.url, register.token) as client,
        ):
            yield register, client


def load_files(client: Client, files: dict[str, Path]) -> None:
    for submission in [client.upload(file, name) for name, file in files.items()]:
        require_published(client.wait(submission))
    for name in files:
        wait_for_history(client, name)


def wait_for_history(client: Client, dataset: str) -> None:
    while True:
        try:
            client.get(f"/datasets/{dataset}/versions", limit=1)
            return
        except RegisterError as error:
            if error.status != 503:
                raise


def write_zipped_sample(folder: Path, size: int) -> Path:
    path = folder / f"sample-{size}.zip"
    _zip(generate(size=size, countries=1)[0].write, path)
    return path


def _zip(write: Callable[[IO[bytes]], object], path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("XA.xml", "w") as member:
        write(member)


def require_published(status: Mapping[str, Any]) -> Json:
    """Raise unless the submission was published, since timing any other result would be misleading."""
    if status["status"] != "published":
        raise RuntimeError(f"The submission was {status['status']}: {status}")
    return dict(status)
