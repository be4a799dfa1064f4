"""Checks a train against a route."""
