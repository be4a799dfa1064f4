"""Backup of a register to one file, and restore from it."""
