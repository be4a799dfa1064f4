"""The error that rejects a request about a restriction."""

from rinf_contracts.restriction_requests import Rejection

_MAX_MESSAGE_LENGTH = 10_000
"""A message may quote the dataset, and has to fit in one event."""


class RestrictionError(Exception):
    def __init__(self, rule: str, message: str) -> None:
        super().__init__(message)
        self.rejection = Rejection(rule=rule, message=message[:_MAX_MESSAGE_LENGTH])
