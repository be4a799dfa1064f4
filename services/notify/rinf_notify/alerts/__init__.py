"""Alerts, from the change that causes one to the inbox."""
