"""The HTTP endpoints of the query service."""
