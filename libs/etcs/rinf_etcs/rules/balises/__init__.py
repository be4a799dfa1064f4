"""Rules about balise groups (3.17)."""
