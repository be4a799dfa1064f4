"""What the benchmarks run on."""

import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from rinf_cli.client import Client, Json
from rinf_cli.sample import generate
from tests.harness.register import Register

CZECH_FILE = Path(__file__).parents[2] / "shared" / "data" / "national" / "CZ.zip"
CZECH_SIZED_SAMPLE = 5300
"""Operational points in a sample network of about 73 MB."""


@dataclass(frozen=True)
class Setting:
    folder: Path
    national_file: Path

    @contextmanager
    def register(self, **env: str) -> Iterator[tuple[Register, Client]]:
        """A fresh `rinf up` with its own Kafka and PostgreSQL."""
        with (
            tempfile.TemporaryDirectory(dir=self.folder) as folder,
            Register(None, Path(folder), env=env) as register,
            Client(register.url, register.token) as client,
        ):
            yield register, client


def zipped_sample(folder: Path, size: int) -> Path:
    path = folder / f"sample-{size}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("XA.xml", "w") as member:
        generate(size=size, countries=1)[0].write(member)
    return path


def published(status: Json) -> Json:
    """A figure for a submission that was not published would be of something else."""
    if status["status"] != "published":
        raise RuntimeError(f"The submission was {status['status']}: {status}")
    return status
