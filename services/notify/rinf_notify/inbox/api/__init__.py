"""The inbox's routers. The stream comes first, or its name would be read as an alert's id."""

from rinf_notify.inbox.api import feeds, listing, stream

ROUTERS = (stream.router, listing.router, feeds.router)
