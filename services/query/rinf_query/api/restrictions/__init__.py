"""Temporary speed restrictions, on both time axes."""
