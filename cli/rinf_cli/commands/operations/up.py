"""`rinf up`: the whole register on this machine."""

from typing import Annotated

import typer

from rinf_cli.commands.options import DataDir


def up(
    data_dir: DataDir = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The register's port on 127.0.0.1.")] = 8000,
    demo: Annotated[bool, typer.Option("--demo", help="Load a fictional network, say what to try.")] = False,
) -> None:
    """Run Kafka, PostgreSQL and all services until Ctrl-C.

    RINF_KAFKA_BOOTSTRAP and RINF_DATABASE_URL each replace the local server with an existing one.
    """
    from rinf_cli.local.processes.interruption import Interruption

    interruption = Interruption()  # First, so that a signal during the imports is caught too.

    from rinf_cli.local.data_folder import DataFolder, data_path
    from rinf_cli.local.errors import LaunchError
    from rinf_cli.local.run import run_register

    path = data_path(data_dir).resolve()
    try:
        run_register(DataFolder(path), port=port, demo=demo, interruption=interruption)
    except (LaunchError, OSError) as error:
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(1) from None
