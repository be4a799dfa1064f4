"""Assembles a service's application, with its health and metrics endpoints."""
