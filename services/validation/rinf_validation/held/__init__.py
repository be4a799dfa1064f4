"""Submissions that wait for approval or for their time."""
