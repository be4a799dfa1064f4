"""Alerts about saved routes, which the query service keeps."""
