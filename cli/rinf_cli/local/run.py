"""One run of `rinf up`, from taking the data folder to the last child's end."""

import contextlib
import os
import threading

from rinf_cli.local.console import echo
from rinf_cli.local.data_folder import DataFolder
from rinf_cli.local.deployment import Deployment
from rinf_cli.local.errors import LaunchError
from rinf_cli.local.processes.interruption import Interruption
from rinf_cli.local.processes.ports import require_free, reserve
from rinf_cli.local.processes.supervisor import Supervisor


def run_register(folder: DataFolder, *, port: int, demo: bool, interruption: Interruption) -> None:
    """Run until interrupted, or raise LaunchError. Either way no child is left."""
    with folder.locked(), contextlib.suppress(KeyboardInterrupt):
        reserve(port)
        deployment = Deployment(
            folder,
            port=port,
            kafka_bootstrap=os.environ.get("RINF_KAFKA_BOOTSTRAP") or None,
            database_url=os.environ.get("RINF_DATABASE_URL") or None,
        )
        if deployment.stop_orphans():
            echo("Stopped the processes that an earlier run had left behind.")
        try:
            with interruption.allowed():
                _check(deployment)
                echo(f"Starting the register in {folder.path}")
                folder.save_addresses(deployment.addresses())
                _launch(deployment, folder)
            supervisor = Supervisor([*deployment.servers, *deployment.services], interruption)
            supervisor.wait_until_ready()
            _announce(deployment, demo=demo)
            supervisor.keep_running()
        finally:
            if interruption.requested:
                echo("Stopping the register.")
            deployment.stop()


def _check(deployment: Deployment) -> None:
    require_free(deployment.gateway.port)
    if deployment.kafka and deployment.postgres:
        return
    from rinf_cli.local.existing_servers import require_database, require_kafka

    if not deployment.kafka:
        require_kafka(deployment.kafka_bootstrap, deployment.database_url)
    if not deployment.postgres:
        require_database(deployment.database_url)


def _launch(deployment: Deployment, folder: DataFolder) -> None:
    """Start the services once their roles exist. They wait for Kafka by themselves."""
    for child in (deployment.kafka, deployment.postgres):
        if child:
            child.launch()
    if deployment.postgres:
        deployment.postgres.start()
    _create_roles(deployment, folder)
    for service in deployment.backends:
        service.launch()
    # Before the gateway, so that the administrator exists by the time /readyz answers.
    _create_administrator(deployment.database_url)
    deployment.gateway.launch()


def _create_roles(deployment: Deployment, folder: DataFolder) -> None:
    import asyncpg

    from rinf_chassis.db.database import DATABASE_ERRORS
    from rinf_chassis.db.role_setup import RolesRefusedError
    from rinf_cli.local.postgres.roles import service_urls

    try:
        deployment.use_roles(service_urls(deployment.database_url, folder.secret))
    except (RolesRefusedError, *DATABASE_ERRORS) as error:
        # An existing server may forbid the roles, in words of its own. The register works without them.
        if deployment.postgres or not isinstance(error, RolesRefusedError | asyncpg.PostgresError):
            raise LaunchError(f"Could not create the services' database roles: {error}") from error
        echo(f"All services share the account of RINF_DATABASE_URL, and have no roles of their own. {error}")


def _create_administrator(database_url: str) -> None:
    from rinf_cli.local.administrator import first_start

    try:
        credentials = first_start(database_url)
    except Exception as error:
        raise LaunchError(f"Could not create the administrator: {error}") from error
    # At once, because they cannot be shown again should the rest of the start fail.
    if credentials:
        echo(f"\n{credentials}\n")


def _announce(deployment: Deployment, *, demo: bool) -> None:
    url = deployment.gateway.url
    if not demo:
        echo(f"The register is ready at {url} (Ctrl-C stops it).")
        return
    from rinf_cli.local.demo import show_demo

    # On a thread, so that children are restarted and Ctrl-C is handled while the samples load.
    threading.Thread(target=show_demo, args=(url, deployment.database_url), daemon=True).start()
