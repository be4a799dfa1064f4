"""Temporary speed restrictions, by the day on which they apply and by the time at which they were known."""
