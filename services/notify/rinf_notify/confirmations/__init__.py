"""Tells a manager what became of each submission and update."""

from rinf_notify.confirmations.confirming import alerts_for

__all__ = ["alerts_for"]
