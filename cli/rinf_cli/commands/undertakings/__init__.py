"""Commands for railway undertakings."""
