"""User roles and token scopes."""

from enum import StrEnum


class Role(StrEnum):
    ADMINISTRATOR = "administrator"
    INFRASTRUCTURE_MANAGER = "infrastructure_manager"
    NATIONAL_REGISTRATION_ENTITY = "national_registration_entity"
    RAILWAY_UNDERTAKING = "railway_undertaking"


class Scope(StrEnum):
    """Limits what a token may do. It never grants more than its user's role."""

    READ = "read"
    """Read what is private to the organisation."""
    WRITE = "write"
    """Submit datasets, updates and documents."""
    SUBSCRIBE = "subscribe"
    """Manage subscriptions, vehicles and saved routes, and request sealed exports."""
    ADMIN = "admin"
    """Manage accounts and rights, and read the audit trail."""


class WriteLimit(StrEnum):
    """Narrows what a user or a token may write. With both, it can only propose partial updates."""

    PROPOSE_ONLY = "propose_only"
    """Publish nothing: files and updates are proposals, which another user approves."""
    UPDATES_ONLY = "updates_only"
    """Send partial updates, speed restrictions and documents, but no whole dataset."""
