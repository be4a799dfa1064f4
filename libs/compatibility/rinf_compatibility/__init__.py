"""The route compatibility check of Appendix D1 of Regulation (EU) 2019/773. Pure: no input or output."""

from rinf_compatibility.check_inputs import CheckInputs, check_inputs_of, tunnel_inputs_of
from rinf_compatibility.profiles import TrackProfile, track_profile, verdict_of
from rinf_compatibility.results import CheckOutcome, CheckResult, RowResult, StretchResult
from rinf_compatibility.routes.report import check_route
from rinf_compatibility.routes.stations import platform_outcomes
from rinf_compatibility.routes.stretches import PointStretch, RouteStretch, SectionStretch

__all__ = [
    "CheckInputs",
    "CheckOutcome",
    "CheckResult",
    "PointStretch",
    "RouteStretch",
    "RowResult",
    "SectionStretch",
    "StretchResult",
    "TrackProfile",
    "check_inputs_of",
    "check_route",
    "platform_outcomes",
    "track_profile",
    "tunnel_inputs_of",
    "verdict_of",
]
