"""Takes submissions from infrastructure managers and puts them on the log."""
