"""The status, findings and file of each submission."""
