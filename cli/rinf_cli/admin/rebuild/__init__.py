"""Rebuilds tables by replaying the Kafka log."""
