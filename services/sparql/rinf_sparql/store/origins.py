"""Checks whether a store still belongs to this release and this log."""

import hashlib
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

from rinf_chassis.kafka import LogReader
from rinf_contracts.catalogue.extension import extension_files
from rinf_sparql.store.snapshots import Manifest

_MAPPING = {
    "rinf_rdf": ["**/*.py", "**/*.toml"],
    "rinf_contracts": [
        "catalogue/**/*.py",
        "catalogue/**/*.toml",
        "network.py",
        "topology/*.py",
        "values.py",
    ],
    "rinf_topology": ["**/*.py"],
    "rinf_sparql": [
        "triples/*.py",
        "triples/*.toml",
        "store/*graphs.py",
        "store/linked_dataset.py",
        "store/shared_names.py",
        "store/working_store.py",
    ],
}


def mapping_digest(extra_codes: Path | None) -> str:
    """Hash all files that decide an element's triples. Changed code could not find the old triples to remove them."""
    paths = [
        path
        for package, patterns in _MAPPING.items()
        for pattern in patterns
        for path in sorted(Path(str(files(package))).glob(pattern))
    ]
    digest = hashlib.sha256()
    for path in (*paths, *(extension_files(extra_codes) if extra_codes else ())):
        digest.update(path.read_bytes())
    return digest.hexdigest()


async def matches_log(manifest: Manifest, log: LogReader, topic: str) -> bool:
    """Return whether a store was made from this log. Checksums reveal a topic that was deleted and made again."""
    if (manifest.origin.cluster, manifest.origin.topic) != (await log.cluster_id(), topic):
        return False
    extent: Mapping[int, range] = await log.extent(topic)
    if any(last.offset not in extent.get(number, ()) for number, last in manifest.positions.items()):
        return False
    wanted = {number: range(last.offset, last.offset + 1) for number, last in manifest.positions.items()}
    found = {record.partition: record.checksum async for record in log.records(topic, wanted)}
    return found == {number: last.checksum for number, last in manifest.positions.items()}
