"""The public feed of changes, from which another system can mirror the register."""
