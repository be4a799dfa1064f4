"""`rinf rebuild`."""

from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.options import DataDir


def rebuild(
    what: Annotated[
        str, typer.Argument(help="projection, history, archive, validation, sparql or all.")
    ] = "all",
    data_dir: DataDir = None,
    from_other_log: Annotated[
        bool,
        typer.Option(
            "--from-other-log", help="Replace tables that were built from another log. Their data is lost."
        ),
    ] = False,
) -> None:
    """Rebuild tables from the Kafka log, while the register keeps serving requests. Accounts stay.

    Without a running `rinf up`, set RINF_KAFKA_BOOTSTRAP and RINF_DATABASE_URL.
    """
    from rinf_cli.admin.rebuild.registry import NAMES
    from rinf_cli.admin.rebuild.run import run_rebuild
    from rinf_cli.admin.servers import find_servers

    if what != "all" and what not in NAMES:
        terminal.fail(f"Cannot rebuild {what!r}. Choose one of: {', '.join(NAMES)}, all.", code=2)
    names = list(NAMES) if what == "all" else [what]
    run_rebuild(find_servers(data_dir), names, from_other_log=from_other_log)
