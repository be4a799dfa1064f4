"""Searches, routes and checks, issued as signed files."""
