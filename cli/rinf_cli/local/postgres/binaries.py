"""Finds PostgreSQL's programs, and the account to run them as."""

import os
import pwd
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from rinf_cli.local.errors import LaunchError
from rinf_cli.local.postgres.wheel import wheel_major, wheel_programs
from rinf_cli.local.processes.child import Account, capture_output

_MIN_MAJOR = 15
_SYSTEM_FOLDERS = ("/usr/lib/postgresql/{major}/bin", "/usr/pgsql-{major}/bin")


def postgres_account() -> Account | None:
    """Return the account `nobody` under root, as which PostgreSQL refuses to run, and otherwise None."""
    if os.geteuid() != 0:
        return None
    try:
        nobody = pwd.getpwnam("nobody")
    except KeyError:
        return Account(uid=65534, gid=65534)
    return Account(uid=nobody.pw_uid, gid=nobody.pw_gid)


def postgres_programs(data: Path, account: Account | None) -> Path:
    """Return the folder of PostgreSQL's programs: the configured one, an installed one, or else the wheel's.

    Only the major version that made `data` can open it. By default, new data gets the wheel's major version, so that
    it still opens on a machine with nothing installed.
    """
    stored = _major_of_data(data)
    if named := os.environ.get("RINF_POSTGRES_BIN"):
        return _check_configured(Path(named).expanduser().resolve(), stored, account)
    major = stored or wheel_major()
    for folder in _installed_folders(major):
        if _major_of_programs(folder, account) == major and _has_trigrams(folder, account):
            return folder
    if major != wheel_major():
        raise LaunchError(
            f"The database in {data} was made by PostgreSQL {major}, which was not found. "
            "Install it with its contrib modules, or name its programs in RINF_POSTGRES_BIN."
        )
    return wheel_programs(account)


def _check_configured(folder: Path, stored: int | None, account: Account | None) -> Path:
    major = _major_of_programs(folder, account)
    if major is None:
        who = "the user nobody" if account else "you"
        raise LaunchError(f"RINF_POSTGRES_BIN names {folder}, which holds no initdb that {who} can run.")
    if stored and major != stored:
        raise LaunchError(
            f"RINF_POSTGRES_BIN names PostgreSQL {major}, but the database was made by {stored}. "
            "Unset it, or move the data with `rinf backup` and `rinf restore`."
        )
    if major < _MIN_MAJOR:
        raise LaunchError(
            f"RINF_POSTGRES_BIN names PostgreSQL {major}. The oldest that works is {_MIN_MAJOR}."
        )
    return folder


def _installed_folders(major: int) -> Iterator[Path]:
    if program := shutil.which("initdb"):
        yield Path(program).resolve().parent
    yield from (Path(folder.format(major=major)) for folder in _SYSTEM_FOLDERS)


def _major_of_data(data: Path) -> int | None:
    try:
        return int((data / "PG_VERSION").read_text())
    except (OSError, ValueError):
        return None


def _major_of_programs(folder: Path, account: Account | None) -> int | None:
    version = re.search(r"\(PostgreSQL\) (\d+)", capture_output([folder / "initdb", "--version"], account))
    return int(version[1]) if version else None


def _has_trigrams(folder: Path, account: Account | None) -> bool:
    """Check that pg_trgm is installed. Some systems package the extensions apart from the server."""
    shared = capture_output([folder / "pg_config", "--sharedir"], account)
    return bool(shared) and Path(shared, "extension/pg_trgm.control").exists()
