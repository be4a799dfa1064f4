"""The rows of operational points and sections of line."""
