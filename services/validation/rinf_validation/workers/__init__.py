"""Runs jobs in worker processes, within limits."""
