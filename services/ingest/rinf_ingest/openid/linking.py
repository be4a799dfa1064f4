"""Links an identity at the provider to an existing user. No user is ever created here."""

from uuid import UUID

from rinf_chassis.db.database import Connection
from rinf_ingest.openid.provider import Identity, SignInRefusedError

# Both lock the user, so that one who is being erased or disabled gains neither a link nor a session.
_LINK = """
    INSERT INTO openid_identities
    SELECT $1, $2, id FROM users
    WHERE lower(email) = lower($3) AND email_status <> 'unverified' AND NOT disabled FOR NO KEY UPDATE
    ON CONFLICT DO NOTHING
"""
_LINKED = """
    SELECT id, organisation_id FROM openid_identities JOIN users ON id = user_id
    WHERE issuer = $1 AND subject = $2 AND NOT disabled FOR NO KEY UPDATE OF users
"""


async def linked_user(connection: Connection, issuer: str, identity: Identity) -> tuple[UUID, UUID]:
    """Return the ids of the user and its organisation."""
    if identity.email and identity.email_verified:
        await connection.execute(_LINK, issuer, identity.subject, identity.email)
    if row := await connection.fetchrow(_LINKED, issuer, identity.subject):
        return row["id"], row["organisation_id"]
    if not identity.email_verified:
        raise SignInRefusedError("The provider does not say that your e-mail address is verified.")
    raise SignInRefusedError(
        "No active account belongs to you. Ask for access with the address that the provider has, and verify it."
    )
