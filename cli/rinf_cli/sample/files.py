"""Saves a sample country as plain, gzip or zip XML."""

from collections.abc import Callable
from gzip import GzipFile
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from rinf_cli.sample.country import SampleCountry


def _write_gzip(country: SampleCountry, file: BinaryIO) -> None:
    # Neither archive records the time, so the same seed gives the same file.
    with GzipFile(f"{country.code}.xml", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
        country.write(packed)


def _write_zip(country: SampleCountry, file: BinaryIO) -> None:
    member = ZipInfo(f"{country.code}.xml")
    member.compress_type = ZIP_DEFLATED
    member.external_attr = 0o644 << 16
    with ZipFile(file, "w") as archive, archive.open(member, "w") as packed:
        country.write(packed)


WRITERS: dict[str, Callable[[SampleCountry, BinaryIO], None]] = {
    ".xml": SampleCountry.write,
    ".gz": _write_gzip,
    ".zip": _write_zip,
}


def save(country: SampleCountry, path: Path) -> None:
    """Write the form that the suffix names. An interrupted run leaves no half-written file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.part")
    try:
        with unfinished.open("wb") as file:
            WRITERS[path.suffix.lower()](country, file)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
