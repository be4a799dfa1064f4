"""Checks a train against a route."""

from collections.abc import Sequence

from rinf_contracts.vehicles import Train
from rinf_query.compatibility.results import CheckResult, Outcome
from rinf_query.compatibility.stretches import Stretch


def check_route(train: Train, stretches: Sequence[Stretch]) -> CheckResult:
    """The stretches come in running order: point, section, point and so on."""
    return CheckResult(verdict=Outcome.UNKNOWN, counts={}, rows=[])
