"""Subscriptions: the changes that an organisation wants alerts for."""
