"""Reads sheets as ERA's portal saves them: a row for each point or track, and a column for each parameter."""
