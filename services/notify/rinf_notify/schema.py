"""The notify service's tables. They hold secrets and personal data, so they are backed up, not rebuilt."""

from importlib.resources import files

from rinf_chassis.db.database import Schema

SCHEMA = Schema("notify", files("rinf_notify") / "migrations")

RAISED = "rinf_alert_raised"
"""The notification channel that carries the id of each organisation with a new alert."""
