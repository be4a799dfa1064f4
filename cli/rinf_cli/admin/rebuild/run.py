"""Runs `rinf rebuild`, and prints its progress and outcome."""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import AsyncExitStack
from time import monotonic

import typer
from aiokafka.errors import KafkaError
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from rinf_chassis.db.database import DATABASE_ERRORS
from rinf_chassis.db.migrator import SchemaTooNewError
from rinf_chassis.kafka.consuming.origin import ForeignDatabaseError
from rinf_chassis.kafka.consuming.replay import ReplayError
from rinf_chassis.kafka.rebuild import Rebuilder, RebuildRefusedError
from rinf_chassis.settings import Settings
from rinf_cli import terminal
from rinf_cli.admin.rebuild.registry import REBUILDABLE
from rinf_cli.admin.rebuild.sparql import rebuild_sparql
from rinf_cli.local.errors import LaunchError
from rinf_cli.local.existing_servers import require_servers
from rinf_sparql.rebuilds import SPARQL

_UNCHANGED_NOTE = "Tables that were not reported as rebuilt are as they were."
_LINE_EVERY_SECONDS = 5.0


def run_rebuild(settings: Settings, names: Sequence[str], *, from_other_log: bool) -> None:
    logging.getLogger("aiokafka").addHandler(logging.NullHandler())  # Its errors are also raised.
    try:
        require_servers(settings)
    except LaunchError as error:
        terminal.fail(f"A rebuild needs running servers, such as those of `rinf up`. {error}")
    try:
        if schemas := [name for name in names if name in REBUILDABLE]:
            asyncio.run(_rebuild_each(settings, schemas, from_other_log))
        if SPARQL.name in names:
            asyncio.run(rebuild_sparql(settings, wait=not schemas))
    except (RebuildRefusedError, ReplayError, ForeignDatabaseError, SchemaTooNewError) as error:
        terminal.fail(str(error))
    except (KafkaError, *DATABASE_ERRORS) as error:
        terminal.fail(f"Kafka or PostgreSQL failed: {error!r}. {_UNCHANGED_NOTE}")
    except KeyboardInterrupt:
        terminal.fail(f"Interrupted. {_UNCHANGED_NOTE}", code=130)


async def _rebuild_each(settings: Settings, names: Sequence[str], from_other_log: bool) -> None:
    async with Rebuilder(settings, from_other_log=from_other_log) as rebuilder:
        for name in names:
            await rebuilder.check(REBUILDABLE[name].schema)
        for name in names:
            began, (schema, start) = monotonic(), REBUILDABLE[name]
            async with AsyncExitStack() as stack:
                progress = _Progress(name, stack)
                count = await rebuilder.rebuild(schema, await start(stack), progress.show)
            typer.echo(f"Rebuilt {name} from {count:,} records in {monotonic() - began:.1f} s.")


class _Progress:
    """Shows a progress bar on a terminal, and otherwise a line every few seconds."""

    def __init__(self, name: str, stack: AsyncExitStack) -> None:
        self._name = name
        self._line_at = monotonic() + _LINE_EVERY_SECONDS
        console = Console(stderr=True)
        columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        self._bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
        self._task = self._bar.add_task(f"Replaying into {name}", total=None)
        if console.is_terminal:
            stack.enter_context(self._bar)

    def show(self, done: int, total: int) -> None:
        self._bar.update(self._task, completed=done, total=total)
        if self._bar.disable and monotonic() > self._line_at:
            self._line_at = monotonic() + _LINE_EVERY_SECONDS
            typer.echo(f"Replaying into {self._name}: {done:,} of {total:,} records", err=True)
