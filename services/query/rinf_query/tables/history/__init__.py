"""The rows of past versions."""
