"""A service's PostgreSQL schema: pool, migrations and notifications."""
