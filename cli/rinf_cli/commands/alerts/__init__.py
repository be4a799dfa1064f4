"""Following alerts from a terminal."""
