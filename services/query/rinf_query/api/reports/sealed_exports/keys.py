"""The register's signing keys. One is current; the others are retired, and their private keys are deleted."""

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API
from rinf_contracts.seals import SigningKey, fingerprint
from rinf_query.api.reports.sealed_exports.signing import public_key_of

_PUBLIC = "fingerprint, public_key, created_at, retired_at, revoked_at"
_CURRENT = "SELECT private_key FROM signing_keys WHERE retired_at IS NULL"


async def current_key(database: Database) -> Ed25519PrivateKey:
    """Return the private key that signs, and create the first one if there is none."""
    private = await database.pool.fetchval(_CURRENT)
    if private is None:
        async with database.transaction() as connection:
            await _lock(connection)
            if await connection.fetchval(_CURRENT) is None:
                await rotate(connection)
            private = await connection.fetchval(_CURRENT)
    return Ed25519PrivateKey.from_private_bytes(private)


async def public_keys(database: Database) -> list[SigningKey]:
    await current_key(database)
    rows = await database.pool.fetch(f"SELECT {_PUBLIC} FROM signing_keys ORDER BY created_at DESC")
    return [SigningKey(**row) for row in rows]


async def rotate(connection: Connection) -> SigningKey:
    """Retire the current key and create a new one. Call inside a transaction."""
    await _lock(connection)
    await connection.execute(
        "UPDATE signing_keys SET retired_at = clock_timestamp(), private_key = NULL WHERE retired_at IS NULL"
    )
    key = Ed25519PrivateKey.generate()
    public = public_key_of(key)
    [row] = await connection.fetch(
        f"INSERT INTO signing_keys (fingerprint, public_key, private_key) VALUES ($1, $2, $3) RETURNING {_PUBLIC}",
        fingerprint(public),
        public,
        key.private_bytes_raw(),
    )
    return SigningKey(**row)


async def locked_key(connection: Connection, fingerprint: str) -> SigningKey:
    """Return a key, and lock all keys until the caller's transaction ends."""
    await _lock(connection)
    row = await connection.fetchrow(f"SELECT {_PUBLIC} FROM signing_keys WHERE fingerprint = $1", fingerprint)
    if row is None:
        raise Problem(404, "unknown-signing-key", f"There is no such key. {API}/signing-keys lists them.")
    return SigningKey(**row)


async def revoke(connection: Connection, retired: SigningKey) -> SigningKey:
    [row] = await connection.fetch(
        f"UPDATE signing_keys SET revoked_at = clock_timestamp() WHERE fingerprint = $1 RETURNING {_PUBLIC}",
        retired.fingerprint,
    )
    return SigningKey(**row)


async def _lock(connection: Connection) -> None:
    await connection.execute("LOCK TABLE signing_keys IN EXCLUSIVE MODE")
