"""Puts what managers send on the log."""
