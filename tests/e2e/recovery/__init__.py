"""Backup, rebuild and an outage of Kafka. A package, so that its register stops after its last test."""
