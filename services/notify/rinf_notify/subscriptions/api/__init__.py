"""The endpoints for subscriptions and their channels."""
