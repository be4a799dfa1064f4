"""Decides on temporary speed restrictions."""
