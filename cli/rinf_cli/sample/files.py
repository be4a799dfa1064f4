"""Saves a sample country as a plain, gzip or zip file."""

from gzip import GzipFile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from rinf_cli.sample.country import SampleCountry

ARCHIVES = (".gz", ".zip")


def plain_suffix(*, topology: bool) -> str:
    return ".json" if topology else ".xml"


def save(country: SampleCountry, path: Path, *, topology: bool = False) -> None:
    """Write the form that the suffix names. An interrupted run leaves no half-written file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    write = country.write_with_topology if topology else country.write
    name = country.code + plain_suffix(topology=topology)
    unfinished = path.with_name(f".{path.name}.part")
    try:
        with unfinished.open("wb") as file:
            # Neither archive records the time, so the same seed gives the same file.
            if path.suffix.lower() == ".gz":
                with GzipFile(name, "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                    write(packed)
            elif path.suffix.lower() == ".zip":
                member = ZipInfo(name)
                member.compress_type = ZIP_DEFLATED
                member.external_attr = 0o644 << 16
                with ZipFile(file, "w") as archive, archive.open(member, "w") as zipped:
                    write(zipped)
            else:
                write(file)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
