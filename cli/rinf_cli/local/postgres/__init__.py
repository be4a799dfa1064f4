"""Finds and runs PostgreSQL."""
