"""The jars that make up Kafka, each pinned by its checksum.

After changing `ROOTS`, run `python -m rinf_cli.local.kafka.lock_file` to write `kafka.lock` again.
"""

import hashlib
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOTS = (
    "org.apache.kafka:kafka_2.13:4.4.0",
    "org.slf4j:slf4j-api:2.0.20",
    "org.slf4j:slf4j-simple:2.0.20",
)
LOCK_FILE = Path(__file__).with_name("kafka.lock")


@dataclass(frozen=True)
class Jar:
    coordinates: str
    size: int
    sha256: str

    @property
    def filename(self) -> str:
        _, artifact, version = self.coordinates.split(":")
        return f"{artifact}-{version}.jar"


def locked_jars(lock: Path = LOCK_FILE) -> list[Jar]:
    rows = (line.split() for line in lock.read_text().splitlines())
    return [Jar(coordinates, int(size), sha256) for coordinates, size, sha256 in rows]


def write_lock(wanted: tuple[str, ...] = ROOTS, lock: Path = LOCK_FILE) -> None:
    from jgo.maven import Dependency

    from rinf_cli.local.kafka.maven import artifact_at, maven_context

    with tempfile.TemporaryDirectory() as scratch:
        context = maven_context(Path(scratch))
        roots, others = context.resolver.resolve([Dependency(artifact_at(context, root)) for root in wanted])
        lines = []
        for jar in (*roots, *others):
            content = jar.artifact.resolve().read_bytes()
            coordinates = f"{jar.groupId}:{jar.artifactId}:{jar.version}"
            lines.append(f"{coordinates} {len(content)} {hashlib.sha256(content).hexdigest()}\n")
    lock.write_text("".join(sorted(lines)))


if __name__ == "__main__":
    write_lock()
