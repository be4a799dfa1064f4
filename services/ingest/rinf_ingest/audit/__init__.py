"""The audit trail: reading it, and restoring it from the log."""
