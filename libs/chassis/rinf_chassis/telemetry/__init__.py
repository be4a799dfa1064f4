"""A process's spans, metrics and health. docs/operators/monitoring.md explains them."""
