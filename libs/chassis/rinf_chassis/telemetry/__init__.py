"""A process's spans, metrics and health. docs/observability.md explains them."""
