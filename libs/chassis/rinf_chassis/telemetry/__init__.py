"""What a process tells about itself: spans, metrics and health. docs/observability.md explains them."""
