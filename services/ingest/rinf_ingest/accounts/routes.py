"""Every route about accounts and rights."""

from rinf_ingest.accounts import access_requests, grants, organisations, resets, signing_in, tokens, users

ROUTERS = tuple(
    part.router for part in (signing_in, resets, tokens, organisations, users, access_requests, grants)
)
