"""The schema of what organisations save."""
