"""Endpoints for assessments."""
