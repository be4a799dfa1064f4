"""The processes that make up the register."""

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

DEFAULT_URL = "http://127.0.0.1:8000"

GATEWAY = "gateway"
"""The one service that users talk to. It finds each other one at `RINF_<NAME>_URL`."""


def url_variable(service: str) -> str:
    """The setting that tells the gateway where a service listens."""
    return f"RINF_{service.upper()}_URL"
