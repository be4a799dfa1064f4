"""Gathers what the services tell about themselves, for administrators."""
