"""Embeds a seal in a file, at a place that the file's readers ignore."""

import hashlib
from collections.abc import Callable

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from rinf_contracts.seals import SEAL_BYTES, Issue, SealedFormat, Statement, signed_part

_SIGNATURE_BYTES = len(".") + 128


class SealTooLongError(Exception):
    pass


def public_key_of(key: Ed25519PrivateKey) -> str:
    return key.public_key().public_bytes_raw().hex()


def seal(file: bytes, format: SealedFormat, issue: Issue, key: Ed25519PrivateKey) -> bytes:
    place = _SPLITTERS[format]
    offset = len(place(file, 0)[0])
    draft = Statement(
        **dict(issue), format=format, public_key=public_key_of(key), offset=offset, sha256="0" * 64
    )
    # A workbook states the seal's length among the covered bytes. The digest does not change that length.
    length = len(signed_part(draft)) + _SIGNATURE_BYTES
    if length > SEAL_BYTES:
        raise SealTooLongError
    before, after = place(file, length)
    signed = signed_part(draft.model_copy(update={"sha256": hashlib.sha256(before + after).hexdigest()}))
    return b"".join((before, signed, b".", key.sign(signed).hex().encode(), after))


def _in_pdf_comment(file: bytes, _: int) -> tuple[bytes, bytes]:
    """Split a PDF after its objects, so that no offset moves, and before the lines that readers seek at the end."""
    end = file.rindex(b"startxref")
    return file[:end] + b"%", b"\n" + file[end:]


def _in_zip_comment(file: bytes, length: int) -> tuple[bytes, bytes]:
    """Split a ZIP archive at its comment. One without a comment ends with that length, in two bytes."""
    return file[:-2] + length.to_bytes(2, "little"), b""


def _in_last_json_member(file: bytes, _: int) -> tuple[bytes, bytes]:
    return file.rstrip().removesuffix(b"}").rstrip() + b',\n  "seal": "', b'"\n}\n'


_SPLITTERS: dict[SealedFormat, Callable[[bytes, int], tuple[bytes, bytes]]] = {
    "pdf": _in_pdf_comment,
    "xlsx": _in_zip_comment,
    "zip": _in_zip_comment,
    "json": _in_last_json_member,
}
