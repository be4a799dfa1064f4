"""The rows that searches scan."""
