"""Reading alerts: the list, the live stream and the feed."""
