"""The database schemas and notification channels. Each consumer has its own schema, so it can be rebuilt alone."""

from importlib.resources import files

from rinf_chassis.db.database import Schema
from rinf_chassis.db.notifications import DECIDED as DECIDED

PROJECTION = Schema("projection", files("rinf_query.tables") / "migrations" / "projection")
ARCHIVE = Schema("archive", files("rinf_query.tables") / "migrations" / "archive")
HISTORY = Schema("history", files("rinf_query.tables") / "migrations" / "history")
UNDERTAKINGS = Schema("undertakings", files("rinf_query.tables") / "migrations" / "undertakings")
"""What organisations save. It is not on the log, so it is backed up, never rebuilt."""

ARCHIVED = "rinf_archived"
"""The notification channel that carries the id of each submission whose file has become readable."""
RECORDED = "rinf_recorded"
"""The channel that carries the name of each dataset whose history has grown, by a version or a restriction."""
ANY_DATASET = ""
"""Sent on `RECORDED` with each name, for listeners that follow every dataset."""
