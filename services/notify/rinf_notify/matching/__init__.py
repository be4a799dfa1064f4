"""Matches changes against subscriptions."""
