"""Delivers alerts to webhooks and mailboxes: at least once, and in order for each channel."""
