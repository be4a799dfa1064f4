"""Fills the Oxigraph store from the log."""
