"""The kinds of heavy work on the history."""

from rinf_chassis.admission import Workload

COMPARISONS = Workload("comparisons of versions", large_from=0.5, interrupted="comparison-interrupted")
CHANGE_LISTS = Workload("lists of changes", slots=4, large_from=0.5)

SECONDS_PER_CHANGE = 2e-4
"""The cost of putting one element's differences into words."""
