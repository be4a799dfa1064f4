"""What every HTTP service shares: errors, paging, limits and tracing."""
