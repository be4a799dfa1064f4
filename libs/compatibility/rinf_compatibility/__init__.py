"""The route compatibility check of Appendix D1 of Regulation (EU) 2019/773. Pure: no input or output."""

from rinf_compatibility.evidence import Evidence, evidence_of
from rinf_compatibility.profiles import TrackProfile, track_profile, verdict_of
from rinf_compatibility.results import CheckResult, Outcome, RowResult, StretchResult
from rinf_compatibility.route import check_route
from rinf_compatibility.stretches import PointStretch, SectionStretch, Stretch

__all__ = [
    "CheckResult",
    "Evidence",
    "Outcome",
    "PointStretch",
    "RowResult",
    "SectionStretch",
    "Stretch",
    "StretchResult",
    "TrackProfile",
    "check_route",
    "evidence_of",
    "track_profile",
    "verdict_of",
]
