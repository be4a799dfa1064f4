"""The ingest service's tables."""

from importlib.resources import files

from rinf_chassis.db.database import Schema

SCHEMA = Schema("ingest", files("rinf_ingest") / "migrations")
