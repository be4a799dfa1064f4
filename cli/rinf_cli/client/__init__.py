"""A client of the register's HTTP interface. docs/data-users/python.md is its guide."""

from rinf_cli.client.calls import Client
from rinf_cli.client.errors import Json, RegisterError
from rinf_cli.client.paging import Listing
from rinf_cli.client.types import (
    Dataset,
    FeedPage,
    FindingGroup,
    InboxAlert,
    PointDetail,
    PointHit,
    Route,
    RouteCheck,
    SectionDetail,
    SectionHit,
    SubmissionStatus,
    Subscription,
)

__all__ = [
    "Client",
    "Dataset",
    "FeedPage",
    "FindingGroup",
    "InboxAlert",
    "Json",
    "Listing",
    "PointDetail",
    "PointHit",
    "RegisterError",
    "Route",
    "RouteCheck",
    "SectionDetail",
    "SectionHit",
    "SubmissionStatus",
    "Subscription",
]
