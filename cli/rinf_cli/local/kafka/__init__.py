"""Downloads and runs Apache Kafka."""
