"""`rinf serve`."""

import gc
import os
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.services import SERVICES, create_app
from rinf_gateway.upstreams import GATEWAY

# A response or an event is up to 10,000 objects, few in a cycle. The default of 700 would scan them again and again.
_OBJECTS_BETWEEN_COLLECTIONS = 30_000


def serve(
    service: Annotated[str, typer.Argument(help=f"One of: {', '.join(SERVICES)}.")],
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8000,
) -> None:
    """Run one service, against RINF_KAFKA_BOOTSTRAP and RINF_DATABASE_URL.

    With its own password, such as RINF_INGEST_DATABASE_PASSWORD, it logs in with the role from `rinf roles`.
    """
    if service not in SERVICES:
        terminal.fail(f"There is no service {service!r}. Choose one of: {', '.join(SERVICES)}.", code=2)

    gc.disable()  # Importing makes a great many objects, all of which stay.
    import uvicorn

    from rinf_chassis.telemetry import setup

    setup.configure(f"rinf-{service}")
    if service != GATEWAY:
        _prepare(service)
    app = create_app(service)
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()
    uvicorn.run(
        app,
        host=host,
        port=port,
        log_config=None,
        access_log=False,
        server_header=False,
        forwarded_allow_ips=_trusted_proxies(service),
        # Longer than the gateway keeps an idle connection, so that it never reuses one that is closing.
        timeout_keep_alive=75,
        timeout_graceful_shutdown=2,
    )


def _trusted_proxies(service: str) -> list[str]:
    """Return the addresses whose X-Forwarded-For is trusted: those configured, and a gateway on this machine."""
    configured = os.environ.get("FORWARDED_ALLOW_IPS", "").replace(",", " ").split()
    return configured if service == GATEWAY or configured == ["*"] else [*configured, "127.0.0.1"]


def _prepare(service: str) -> None:
    from pydantic import ValidationError

    from rinf_chassis.db.url import DatabaseSettingError
    from rinf_chassis.settings import Settings
    from rinf_cli.admin.servers import format_setting_errors, service_url
    from rinf_cli.local.processes.ownership import MARK_VARIABLE
    from rinf_ingest.openid.settings import OpenIdSettings
    from rinf_notify.settings import NotifySettings
    from rinf_query.consumers.history.settings import HistorySettings
    from rinf_sparql.settings import SparqlSettings

    try:
        own = {
            "history": HistorySettings,
            "ingest": OpenIdSettings,
            "notify": NotifySettings,
            "sparql": SparqlSettings,
        }
        settings = own.get(service, Settings)()
    except ValidationError as error:
        terminal.fail(format_setting_errors(error), code=2)
    try:
        url = os.environ["RINF_DATABASE_URL"] = service_url(service, settings.database_url.get_secret_value())
        # Under `rinf up` the launcher does this, so that the token is shown in the terminal and not in a log.
        if service == "ingest" and MARK_VARIABLE not in os.environ:
            from rinf_cli.local.administrator import first_start

            if credentials := first_start(url):
                typer.echo(credentials)
    except DatabaseSettingError as error:
        terminal.fail(f"Cannot use the database at RINF_DATABASE_URL: {error}.", code=2)
