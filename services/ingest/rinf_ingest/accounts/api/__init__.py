"""The endpoints for accounts and rights."""

from rinf_ingest.accounts.api import (
    access_requests,
    email_verifications,
    grants,
    organisations,
    password_resets,
    sign_in,
    tokens,
    users,
)

ROUTERS = tuple(
    part.router
    for part in (
        sign_in,
        password_resets,
        tokens,
        organisations,
        users,
        access_requests,
        email_verifications,
        grants,
    )
)
