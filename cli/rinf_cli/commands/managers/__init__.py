"""Commands for infrastructure managers."""
