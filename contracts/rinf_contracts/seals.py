"""The seal: a digital signature that is embedded in an exported file and covers all its other bytes.

docs/undertakings/sealed-exports.md specifies the format. Every release must read all earlier versions of it.
"""

import base64
import hashlib
import re
from collections.abc import Iterable
from datetime import UTC, datetime
from enum import StrEnum
from typing import Literal
from uuid import UUID

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from pydantic import AwareDatetime, BaseModel, Field

SealedFormat = Literal["pdf", "xlsx", "json", "zip"]
FORMATS: tuple[SealedFormat, ...] = ("pdf", "xlsx", "json")
"""The files that every export has. The export of a dataset has a `zip` too."""
FILE_BYTES = 32 * 1024 * 1024
"""The maximum size of a sealed file."""
SEAL_BYTES = 65_535
"""The maximum size of a seal, which must fit in the comment of a ZIP archive."""
MARK = b"RINF-SEAL-"
VERSION = 1

_VERSION_PREFIX = re.compile(MARK + rb"(\d{1,4})\.")
_SEAL = re.compile(
    rb"(?P<signed>RINF-SEAL-1\.(?P<statement>[A-Za-z0-9+/=]{1,65535}))\.(?P<signature>[0-9a-f]{128})"
)
_HEX_32 = r"^[0-9a-f]{64}$"


class Signatory(BaseModel):
    """Who signed a check off, as their account named them."""

    person: str | None = Field(description="The user's name. A list of exports has none for an erased user.")
    organisation: str = Field(description="The name of the user's organisation.")

    def __str__(self) -> str:
        return f"{self.person or 'An erased user'}, for {self.organisation}"


class Issue(BaseModel):
    """The metadata that the files of one export share."""

    id: UUID = Field(description="The export's id.")
    kind: str = Field(
        description="`search`, `route`, `check`, `certificate`, `export` or `network_statement`."
    )
    title: str = Field(description="What the export is about, for people.")
    issued_at: AwareDatetime = Field(description="When it was issued, by the register's clock.")
    dataset_versions: dict[str, int] = Field(description="The version of each dataset that was used.")
    verdict: str | None = Field(
        default=None, description="Of a check. The seals of earlier releases have none: read it in the file."
    )
    signed_off_by: Signatory | None = Field(default=None, description="Null unless a check was signed off.")


class Statement(Issue):
    """The signed content of a seal."""

    format: str = Field(description="`pdf`, `xlsx`, `json` or `zip`.")
    public_key: str = Field(pattern=_HEX_32, description="The signer's Ed25519 key, in hexadecimal.")
    offset: int = Field(description="How many bytes of the file precede the seal.")
    sha256: str = Field(pattern=_HEX_32, description="The SHA-256 of the file without its seal.")


class SigningKey(BaseModel):
    fingerprint: str = Field(description="The SHA-256 of the public key's 32 bytes, in hexadecimal.")
    algorithm: Literal["Ed25519"] = Field(default="Ed25519", description="As in RFC 8032.")
    public_key: str = Field(pattern=_HEX_32, description="The public key, in hexadecimal.")
    created_at: AwareDatetime = Field(description="When it began to sign.")
    retired_at: AwareDatetime | None = Field(description="When it stopped signing. Its seals stay valid.")
    revoked_at: AwareDatetime | None = Field(
        default=None, description="When it was declared compromised. None of its seals is valid then."
    )


class Outcome(StrEnum):
    AUTHENTIC = "authentic"
    UNKNOWN_KEY = "unknown_key"
    REVOKED_KEY = "revoked_key"
    ALTERED = "altered"
    NOT_SEALED = "not_sealed"
    UNSUPPORTED_VERSION = "unsupported_version"


class Verification(BaseModel):
    valid: bool = Field(description="True only if the file is unchanged and a key of the register signed it.")
    outcome: Outcome = Field(description="`authentic`, or why the file is not valid.")
    message: str = Field(description="The outcome, for people.")
    fingerprint: str | None = Field(description="Identifies the signing key, if the file matches its seal.")
    statement: Statement | None = Field(description="What the register signed. Null unless `valid`.")
    revoked_at: AwareDatetime | None = Field(
        default=None, description="When the key that signed was revoked."
    )


_MESSAGES = {
    Outcome.AUTHENTIC: "The register issued this file, and no byte of it has changed.",
    Outcome.UNKNOWN_KEY: "The file matches its seal, but the key that signed it is not one of the register's. "
    "Anyone could have made it.",
    Outcome.REVOKED_KEY: "The file matches its seal, but the key that signed it was revoked on {revoked_at}. "
    "Whoever holds that key can seal any file with any date. Ask for a new export.",
    Outcome.ALTERED: "The file or its seal has changed since it was sealed. Download it again.",
    Outcome.NOT_SEALED: "The file holds no seal. A program that saves a file anew drops it: use the file as issued.",
    Outcome.UNSUPPORTED_VERSION: "The seal is of a version that this release does not know. Try a newer release.",
}


def fingerprint(public_key: str) -> str:
    return hashlib.sha256(bytes.fromhex(public_key)).hexdigest()


def signed_part(statement: Statement) -> bytes:
    """Return the bytes that are signed: the seal up to its last dot."""
    return b"%b%d.%b" % (MARK, VERSION, base64.b64encode(statement.model_dump_json().encode()))


def verify(file: bytes, keys: Iterable[SigningKey]) -> Verification:
    """Verify a file's seal against the trusted `keys`. The key that the seal itself names proves nothing."""
    start = file.rfind(MARK)
    version = _VERSION_PREFIX.match(file, start) if start >= 0 else None
    if version is None:
        return _verification(Outcome.NOT_SEALED)
    if int(version[1]) != VERSION:
        return _verification(Outcome.UNSUPPORTED_VERSION)
    statement = _verified_statement(file, start)
    if statement is None:
        return _verification(Outcome.ALTERED)
    signers = [key for key in keys if key.public_key == statement.public_key]
    # Revocation ignores the seal's date, since whoever stole the key could backdate a seal.
    if revoked_at := min((key.revoked_at for key in signers if key.revoked_at), default=None):
        return _verification(Outcome.REVOKED_KEY, statement, revoked_at)
    return _verification(Outcome.AUTHENTIC if signers else Outcome.UNKNOWN_KEY, statement)


def _verified_statement(file: bytes, start: int) -> Statement | None:
    seal = _SEAL.match(file, start)
    if seal is None:
        return None
    try:
        statement = Statement.model_validate_json(base64.b64decode(seal["statement"], validate=True))
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(statement.public_key))
        key.verify(bytes.fromhex(seal["signature"].decode()), seal["signed"])
    except (ValueError, InvalidSignature):
        return None
    covered = hashlib.sha256(file[:start] + file[seal.end() :]).hexdigest()
    return statement if (statement.offset, statement.sha256) == (start, covered) else None


def _verification(
    outcome: Outcome, statement: Statement | None = None, revoked_at: datetime | None = None
) -> Verification:
    when = revoked_at and f"{revoked_at.astimezone(UTC):%Y-%m-%d at %H:%M:%S} UTC"
    valid = outcome is Outcome.AUTHENTIC
    return Verification(
        valid=valid,
        outcome=outcome,
        message=_MESSAGES[outcome].format(revoked_at=when),
        fingerprint=fingerprint(statement.public_key) if statement else None,
        statement=statement if valid else None,
        revoked_at=revoked_at,
    )
