"""The track diagram of an operational point."""
