"""Finds the addresses of a register's Kafka and PostgreSQL."""

import os
from pathlib import Path

from pydantic import ValidationError

from rinf_chassis.db.roles.grants import role_name
from rinf_chassis.db.url import DatabaseSettingError, database_name, read_url, with_login
from rinf_chassis.settings import Settings
from rinf_cli import terminal
from rinf_cli.local.data_folder import data_path
from rinf_cli.services import password_variable

_ADDRESSES = ("RINF_KAFKA_BOOTSTRAP", "RINF_DATABASE_URL")


def find_servers(data_dir: Path | None) -> Settings:
    """Return settings with the addresses from `data_dir`, else the environment, else the default folder."""
    folder = data_path(data_dir)
    unset = [name for name in _ADDRESSES if not os.environ.get(name)]
    saved = _read_saved_addresses(folder) if data_dir or unset else {}
    local = {name: saved[name] for name in (_ADDRESSES if data_dir else unset) if name in saved}
    if missing := [name for name in unset if name not in local]:
        terminal.fail(
            f"Found no servers of a `rinf up` in {folder}. "
            f"Start it, name its folder with --data-dir, or set {' and '.join(missing)}.",
            code=2,
        )
    # Through the environment, where each service's own settings are read too.
    os.environ.update(local)
    if "RINF_KAFKA_BOOTSTRAP" in local:
        os.environ["RINF_KAFKA_SECURITY_PROTOCOL"] = "PLAINTEXT"
    try:
        return Settings()
    except ValidationError as error:
        terminal.fail(format_setting_errors(error), code=2)


def service_url(service: str, url: str) -> str:
    """Check the URL, and put the service's role into it if the environment has that role's password."""
    read_url(url)
    if not (password := os.environ.get(password_variable(service))):
        return url
    if not (database := database_name(url)):
        raise DatabaseSettingError("it names no database")
    return with_login(url, role_name(database, service), password)


def format_setting_errors(error: ValidationError) -> str:
    return "; ".join(
        "".join(f"RINF_{name}: ".upper() for name in each["loc"]) + each["msg"] for each in error.errors()
    )


def _read_saved_addresses(folder: Path) -> dict[str, str]:
    try:
        lines = (folder / "servers.env").read_text(errors="replace").splitlines()
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        terminal.fail(
            f"Cannot read {error.filename}: {error.strerror}. Run as the user of `rinf up`.", code=2
        )
    return dict(line.split("=", 1) for line in lines if "=" in line)
