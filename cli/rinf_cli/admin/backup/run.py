"""Runs `rinf backup`, `rinf verify-backup` or `rinf restore`, and prints the outcome."""

import asyncio
import logging
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import asyncpg
import typer
from aiokafka.errors import KafkaError

from rinf_chassis.db.database import DATABASE_ERRORS
from rinf_chassis.kafka.topics import TopicCreationError
from rinf_cli import terminal
from rinf_cli.admin.backup.comparison import compare_with_log
from rinf_cli.admin.backup.create import take_backup
from rinf_cli.admin.backup.file import BackupError, verify_backup
from rinf_cli.admin.backup.inventory import take_inventory
from rinf_cli.admin.backup.report import print_json, print_report
from rinf_cli.admin.backup.restore import require_supported, restore_backup
from rinf_cli.admin.backup.target import target_servers
from rinf_cli.admin.rebuild.registry import REBUILDABLE
from rinf_cli.admin.rebuild.run import run_rebuild
from rinf_cli.admin.servers import find_servers
from rinf_cli.local.data_folder import data_path
from rinf_cli.local.errors import LaunchError
from rinf_cli.local.existing_servers import require_servers


def run_backup(path: Path, data_dir: Path | None) -> None:
    if not path.parent.is_dir():
        terminal.fail(f"There is no folder {path.parent}. Make it, or choose another.", code=2)
    with _exit_on_error("No backup was written: it needs a running register and a folder to write in."):
        count = asyncio.run(take_backup(require_servers(find_servers(data_dir)), path))
    typer.echo(
        f"Wrote {path}: {count:,} records of the log, {path.stat().st_size:,} bytes. It holds secrets."
    )


def run_verification(path: Path, data_dir: Path | None, *, against_log: bool, as_json: bool) -> None:
    with _exit_on_error("The backup was not verified."):
        contents, inventory = take_inventory(path)
        require_supported(contents)
        comparison = None
        if against_log:
            comparison = asyncio.run(
                compare_with_log(require_servers(find_servers(data_dir)), path, contents)
            )
    (print_json if as_json else print_report)(inventory, comparison)


def run_restore(path: Path, data_dir: Path | None) -> None:
    folder = data_path(data_dir).resolve()
    with _exit_on_error("The restore is not complete. Run it again on an empty target."):
        contents = verify_backup(path)
        require_supported(contents)
        with target_servers(folder):
            settings = require_servers(find_servers(None))
            asyncio.run(restore_backup(settings, path, contents))
            # Before any service starts: a saved route checked against half a network would raise a false alert.
            run_rebuild(settings, list(REBUILDABLE), from_other_log=False)
    typer.echo(
        f"Restored the register as of {contents.taken_at:%Y-%m-%d %H:%M:%S} UTC. You can start it now."
    )


@contextmanager
def _exit_on_error(outcome: str) -> Iterator[None]:
    logging.getLogger("aiokafka").addHandler(logging.NullHandler())  # Its errors are also raised.
    # Otherwise SIGTERM would leave temporary files and servers behind.
    previous_handler = signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    try:
        yield
    except BackupError as error:
        terminal.fail(str(error))
    except (LaunchError, TopicCreationError) as error:
        terminal.fail(f"{outcome} {error}")
    except asyncpg.InsufficientPrivilegeError as error:
        terminal.fail(
            f"{outcome} PostgreSQL says: {error.args[0]}. Set RINF_DATABASE_URL to the database's owner. "
            "With Compose, run the command in the container `admin`."
        )
    except (KafkaError, *DATABASE_ERRORS) as error:
        terminal.fail(f"{outcome} {type(error).__name__}: {str(error) or 'a server does not answer'}")
    except KeyboardInterrupt:
        terminal.fail(f"Interrupted. {outcome}", code=130)
    finally:
        signal.signal(signal.SIGTERM, previous_handler)
