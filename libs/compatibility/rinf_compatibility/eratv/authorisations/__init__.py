"""Reads section 3 of an export: where the type is authorised, and on which conditions."""
