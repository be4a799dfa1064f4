"""Who may do what in the database. docs/contributors/architecture.md gives the purpose of each grant."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

SERVICES_WITH_ROLES = ("ingest", "validation", "projection", "history", "query", "sparql", "notify")

_QUERY, _NOTIFY = ("query",), ("notify",)


@dataclass(frozen=True)
class Grants:
    owner: str
    """The service that migrates and writes the schema."""
    readers: tuple[str, ...] = ()
    """The services that read all of it."""
    shared: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The views that other services read, and the functions that they run with the owner's rights."""


GRANTS = {
    "ingest": Grants(
        "ingest",
        shared={
            "credentials": SERVICES_WITH_ROLES,
            "note_token_use": SERVICES_WITH_ROLES,
            "record_action": SERVICES_WITH_ROLES,
            "take_tokens": SERVICES_WITH_ROLES,
            "receipts": _QUERY,
            "restriction_receipts": _QUERY,
            "user_names": _QUERY,
            "organisation_names": _QUERY + _NOTIFY,
            "assignable_users": _QUERY,
            "active_users": _NOTIFY,
            "erased_users": _NOTIFY,
            "dataset_holders": _NOTIFY,
        },
    ),
    "validation": Grants(
        "validation", shared={"held_up_events": _QUERY, "updated_elements": _QUERY, "merge_states": _QUERY}
    ),
    "projection": Grants(
        "projection",
        readers=_QUERY,
        shared={
            "last_submitters": _NOTIFY,
            "published_updates": _NOTIFY,
            "lapses": _NOTIFY,
            "dataset_names": _NOTIFY,
            "element_names": _NOTIFY,
            "readable_decisions": ("notify", "history"),
            "readable_restriction_decisions": _NOTIFY,
        },
    ),
    "archive": Grants("projection", readers=_QUERY),
    "history": Grants("history", readers=_QUERY),
    "undertakings": Grants(
        "query",
        shared={
            "saved_route_owners": _NOTIFY,
            "saved_route_coverage": _NOTIFY,
            "route_verdict_notices": _NOTIFY,
            "issued_notices": _NOTIFY,
        },
    ),
    "sparql": Grants("sparql"),
    "notify": Grants("notify"),
}


def role_name(database: str, service: str) -> str:
    """Name the role after the database too, since all databases of a server share their roles."""
    if not re.fullmatch(r"(?!pg(_|$))[a-z][a-z0-9_]{0,47}", database):
        database = f"rinf_{hashlib.sha256(database.encode()).hexdigest()[:12]}"
    return f"{database}_{service}"
