"""What every HTTP service shares: problems, lists, health and tracing."""
