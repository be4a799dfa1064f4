"""Each consumer of the query service has a schema of its own, so that it can be rebuilt alone."""

from importlib.resources import files

from rinf_chassis.database import Schema

PROJECTION = Schema("projection", files("rinf_query") / "projection" / "migrations")
ARCHIVE = Schema("archive", files("rinf_query") / "archive" / "migrations")
HISTORY = Schema("history", files("rinf_query") / "history" / "migrations")

DECIDED = "rinf_decided"
"""The notification channel that carries the id of each submission whose decision has become readable."""
ARCHIVED = "rinf_archived"
"""Likewise, for its file."""
RECORDED = "rinf_recorded"
"""Carries the name of each dataset whose history has grown."""
