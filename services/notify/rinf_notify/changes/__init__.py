"""From a decision on the log to the alerts that it causes."""
