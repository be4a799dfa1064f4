"""Backup, restore, rebuild and token recovery, which work on the servers directly."""
