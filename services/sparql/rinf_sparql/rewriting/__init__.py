"""Turns a query as its author wrote it into the one that the store runs."""
