"""Turns what a sheet says into changes, where that depends on what is published."""
