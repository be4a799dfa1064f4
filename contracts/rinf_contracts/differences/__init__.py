"""Differences between two states of an element, by parameter and by period of validity."""

from rinf_contracts.differences.comparing import compare, kind_of_change
from rinf_contracts.differences.model import Difference, DifferenceKind, Step
from rinf_contracts.differences.wording import in_words

__all__ = ["Difference", "DifferenceKind", "Step", "compare", "in_words", "kind_of_change"]
