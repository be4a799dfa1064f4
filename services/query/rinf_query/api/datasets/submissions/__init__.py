"""The status and findings of submissions."""
