"""Route compatibility checks."""
