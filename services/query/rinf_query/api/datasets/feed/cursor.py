"""A mirror's place in the feed: the version that it holds of each dataset.

A dataset's versions are recorded one after another, so none can appear behind such a place. And they come from
the log, so the place means the same after a rebuild or a restore.
"""

import base64
import zlib
from typing import Annotated, NamedTuple
from uuid import UUID

import msgspec

from rinf_chassis.http.problems import Problem

_MOST_BYTES = 1024 * 1024
_Text = Annotated[str, msgspec.Meta(pattern=r"\A[^\x00]*\Z")]


class Held(NamedTuple):
    version: Annotated[int, msgspec.Meta(ge=1, le=2**31 - 1)]
    mark: str
    """Of its submission. A register restored from an older backup gives the same number to another version."""

    @classmethod
    def of(cls, version: int, submission: UUID) -> "Held":
        return cls(version, submission.hex[-8:])


class Progress(NamedTuple):
    """Inside a version that has begun: the last element that was sent."""

    dataset: _Text
    held: Held
    whole: bool
    kind: _Text = ""
    identity: _Text = ""


class Cursor(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """A dataset that it does not name is new to the mirror, and starts at the oldest version that is held."""

    held: dict[_Text, Held]
    owed: set[_Text] = set()
    """The datasets that start with a copy of their newest version."""
    progress: Progress | None = None

    def finish(self, dataset: str, held: Held) -> None:
        self.held[dataset] = held
        self.owed.discard(dataset)
        self.progress = None

    def start_again(self, dataset: str) -> None:
        self.held.pop(dataset, None)
        self.owed.add(dataset)
        self.progress = None

    def written(self) -> str:
        packed = zlib.compress(msgspec.json.encode(self, order="deterministic"))
        return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def read_cursor(text: str) -> Cursor:
    try:
        unpacker = zlib.decompressobj()
        unpacked = unpacker.decompress(base64.urlsafe_b64decode(text + "=="), _MOST_BYTES)
        if unpacker.eof:
            return msgspec.json.decode(unpacked, type=Cursor)
    except (ValueError, zlib.error, msgspec.DecodeError):
        pass
    mend = "Give the `cursor` of an earlier answer, whole, or leave `after` out to start afresh."
    raise Problem(422, "invalid-cursor", f"`after` is not a cursor of this feed. {mend}")
