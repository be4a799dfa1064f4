"""Fetches Kafka's jars into the user's cache, once."""

import fcntl
import hashlib
import os
import re
import shutil
from pathlib import Path

import platformdirs
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress

from rinf_cli.local.atomic_files import rename_durably
from rinf_cli.local.errors import LaunchError
from rinf_cli.local.kafka.lock_file import Jar, locked_jars

_ATTEMPTS = 3


def cache_folder() -> Path:
    chosen = os.environ.get("RINF_CACHE_DIR")
    return Path(chosen).expanduser().resolve() if chosen else platformdirs.user_cache_path("rinf-register")


def kafka_jars() -> list[Path]:
    """Return Kafka's class path, downloading missing jars. An interrupted download keeps the complete ones."""
    folder = cache_folder() / "kafka"
    if _missing(folder):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with (folder / "lock").open("w") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                _download(_missing(folder), folder)
        except OSError as error:
            raise LaunchError(
                f"Cannot write Kafka to {folder}: {error.strerror}. Set RINF_CACHE_DIR to another folder."
            ) from error
    return [folder / jar.filename for jar in locked_jars()]


def _missing(folder: Path) -> list[Jar]:
    return [jar for jar in locked_jars() if _size(folder / jar.filename) != jar.size]


def _size(path: Path) -> int | None:
    try:
        return path.stat().st_size
    except OSError:
        return None


def _download(jars: list[Jar], folder: Path) -> None:
    if not jars:
        return
    total = sum(jar.size for jar in jars)
    console = Console(stderr=True, soft_wrap=True, markup=False, highlight=False)
    console.print(f"Downloading Apache Kafka ({total / 1e6:.0f} MB, once) to {folder}")
    columns = BarColumn(), DownloadColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("Kafka", total=total)
        for jar in jars:
            _fetch_with_retries(jar, folder)
            progress.advance(task, jar.size)


def _fetch_with_retries(jar: Jar, folder: Path) -> None:
    for _ in range(_ATTEMPTS):
        if (problem := fetch_jar(jar, folder)) is None:
            return
    raise LaunchError(
        f"Could not download Apache Kafka ({jar.filename}): {problem}.\n"
        "Check the network and run again, set RINF_MAVEN_REPOSITORY to a Maven mirror, "
        "or set RINF_KAFKA_BOOTSTRAP to an existing Kafka."
    )


def fetch_jar(jar: Jar, folder: Path) -> str | None:
    """Download the jar into the folder. Return None, or the reason why that failed."""
    # A start with a full cache should not pay for importing these.
    import requests

    from rinf_cli.local.kafka.maven import artifact_at, maven_context

    scratch = folder / "partial"
    shutil.rmtree(scratch, ignore_errors=True)
    try:
        fetched = artifact_at(maven_context(scratch), jar.coordinates).resolve()
        with fetched.open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() != jar.sha256:
                return "its checksum is not the expected one"
            os.fsync(file.fileno())
        rename_durably(fetched, folder / jar.filename)
    except requests.exceptions.SSLError:
        return "the repository's certificate is not trusted (SSL_CERT_FILE names the authorities)"
    except (requests.ConnectionError, requests.Timeout):
        return "the repository cannot be reached"
    except (requests.RequestException, RuntimeError, ValueError) as error:
        return re.sub(r"//[^/@\s]*@", "//", str(error))  # A mirror's address may hold a password.
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return None
