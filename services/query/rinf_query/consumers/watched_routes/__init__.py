"""The consumer that checks saved routes again when the register changes."""
