"""The consumer that keeps each submitted file."""
