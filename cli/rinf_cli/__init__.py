"""The `rinf` command."""
