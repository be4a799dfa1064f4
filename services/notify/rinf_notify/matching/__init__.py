"""Which changes concern which subscriptions."""
