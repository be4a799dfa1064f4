"""One OpenAPI document for all services."""

from functools import cache
from importlib import import_module
from importlib.metadata import version
from typing import Any

from fastapi.openapi.utils import get_openapi

from rinf_cli.services import SERVICES


@cache
def openapi_document() -> dict[str, Any]:
    apps = [import_module(module).create_app() for module in SERVICES.values()]
    return get_openapi(
        title="RINF register",
        version=version("rinf-register"),
        description="Register data is public. Writing needs a token. Errors are RFC 9457 problems.",
        routes=[route for app in apps for route in app.routes],
    )
