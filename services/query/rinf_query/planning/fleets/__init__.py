"""Fleet checks: every vehicle of a list on every route of another."""
