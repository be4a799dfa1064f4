"""The error that rejects a request about a restriction."""

from rinf_contracts.restriction_requests import Rejection


class RestrictionError(Exception):
    def __init__(self, rule: str, message: str) -> None:
        super().__init__(message)
        self.rejection = Rejection(rule=rule, message=message)
