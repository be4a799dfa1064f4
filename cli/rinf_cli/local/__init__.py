"""Runs Kafka, PostgreSQL and the services as child processes of `rinf up`."""
