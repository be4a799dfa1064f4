"""Gathers the services' status and traces, for administrators."""
