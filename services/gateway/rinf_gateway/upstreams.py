"""The services behind the gateway, and the settings that locate them."""

UPSTREAMS = ("ingest", "validation", "projection", "history", "query", "sparql", "notify")

GATEWAY = "gateway"
"""The one service that users talk to. It finds each other one at `RINF_<NAME>_URL`."""


def url_variable(service: str) -> str:
    """Return the name of the setting that tells the gateway where a service listens."""
    return f"RINF_{service.upper()}_URL"
