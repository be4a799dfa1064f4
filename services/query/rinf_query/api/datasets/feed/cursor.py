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

_MAX_BYTES = 1024 * 1024
_Text = Annotated[str, msgspec.Meta(pattern=r"\A[^\x00]*\Z")]


class VersionRef(NamedTuple):
    version: Annotated[int, msgspec.Meta(ge=1, le=2**31 - 1)]
    mark: str
    """The end of the submission's id. After a restore from an older backup, a number may mean another version."""

    @classmethod
    def of(cls, version: int, submission: UUID) -> "VersionRef":
        return cls(version, submission.hex[-8:])


class VersionProgress(NamedTuple):
    """The position inside a partly sent version: the last element that was sent."""

    dataset: _Text
    held: VersionRef
    whole: bool
    kind: _Text = ""
    identity: _Text = ""


class FeedCursor(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """The version held of each dataset. One that is not named is new to the mirror, and starts at its oldest."""

    held: dict[_Text, VersionRef]
    owed: set[_Text] = set()
    """The datasets that start with a copy of their newest version."""
    progress: VersionProgress | None = None
    topology: bool = False
    """Whether the mirror holds the track-level network too."""
    restrictions: dict[_Text, VersionRef] | None = None
    """The position of the last restriction sent of each dataset. None if the mirror takes none."""

    def add_topology(self) -> None:
        """Start every dataset again that has been sent without it."""
        if not self.topology:
            for dataset in [*self.held, *(self.progress[:1] if self.progress else ())]:
                self.restart(dataset)
        self.topology = True

    def finish(self, dataset: str, held: VersionRef) -> None:
        self.held[dataset] = held
        self.owed.discard(dataset)
        self.progress = None

    def restart(self, dataset: str) -> None:
        self.held.pop(dataset, None)
        self.owed.add(dataset)
        if self.restrictions:
            self.restrictions.pop(dataset, None)
        self.progress = None

    def encode(self) -> str:
        packed = zlib.compress(msgspec.json.encode(self, order="deterministic"))
        return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def decode_cursor(text: str) -> FeedCursor:
    try:
        unpacker = zlib.decompressobj()
        unpacked = unpacker.decompress(base64.urlsafe_b64decode(text + "=="), _MAX_BYTES)
        if unpacker.eof:
            return msgspec.json.decode(unpacked, type=FeedCursor)
    except (ValueError, zlib.error, msgspec.DecodeError):
        pass
    hint = "Give the `cursor` of an earlier answer, whole, or leave `after` out to start afresh."
    raise Problem(422, "invalid-cursor", f"`after` is not a cursor of this feed. {hint}")
