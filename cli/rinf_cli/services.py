"""The processes that make up the register."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from rinf_gateway.upstreams import GATEWAY

if TYPE_CHECKING:
    from fastapi import FastAPI

SERVICES: dict[str, str] = {
    "ingest": "rinf_ingest.service",
    "validation": "rinf_validation.service",
    "projection": "rinf_query.consumers.projection.service",
    "history": "rinf_query.consumers.history.service",
    "query": "rinf_query.service",
    "sparql": "rinf_sparql.service",
    "notify": "rinf_notify.service",
    "gateway": "rinf_gateway.service",
}
"""Each name with the module whose `create_app()` builds it. They are imported only when served."""

SECRET_READERS: dict[str, set[str]] = {
    "RINF_ADMIN_TOKEN": {"ingest"},
    "RINF_OIDC_CLIENT_SECRET": {"ingest"},
    "RINF_SMTP_PASSWORD": {"ingest", "notify"},
    "RINF_KAFKA_SASL_PASSWORD": SERVICES.keys() - {GATEWAY},
}
"""The services that use each secret, apart from those of the database. No other is given it."""

DEFAULT_URL = "http://127.0.0.1:8000"


def password_variable(service: str) -> str:
    """Name the variable that holds the password of the service's database role."""
    return f"RINF_{service.upper()}_DATABASE_PASSWORD"


def create_app(service: str) -> "FastAPI":
    create = import_module(SERVICES[service]).create_app
    app: FastAPI = create(openapi_document) if service == GATEWAY else create()
    return app


@cache
def openapi_document() -> dict[str, Any]:
    """Build one OpenAPI document for all services."""
    from importlib.metadata import version

    from fastapi.openapi.utils import get_openapi

    return get_openapi(
        title="RINF register",
        version=version("rinf-register"),
        description="Register data is public. Writing needs a token. Errors are RFC 9457 problems.",
        routes=[route for service in SERVICES for route in create_app(service).routes],
    )
