"""A PostgreSQL role for each service, with rights on its own schemas and on what the others share."""
