"""Writes events to Kafka, directly or through the outbox."""
