"""The result of starting a layout: the layout, and what its engineer has to know about it."""

import re
from collections import Counter
from typing import Literal

from pydantic import BaseModel, Field

from rinf_contracts.etcs import Layout

NoteKind = Literal["assumed", "not_taken", "to_fill_in"]

_KINDS: tuple[NoteKind, ...] = ("assumed", "to_fill_in", "not_taken")
_MAX_LISTED = 50
_MAX_NOTES = 300
_MAX_LABEL = 180


class DraftError(ValueError):
    """No layout can be started. The message gives the cause and the fix."""


class DraftNote(BaseModel):
    kind: NoteKind
    message: str
    count: int = Field(description="The number of objects that it concerns, or 0 for the whole layout.")
    objects: list[str] = Field(description=f"The first {_MAX_LISTED} of them.")


class LayoutDraft(BaseModel):
    layout: Layout
    notes: list[DraftNote]


class Notes:
    def __init__(self) -> None:
        self._objects: dict[tuple[NoteKind, str], dict[str, None]] = {}

    def add(self, kind: NoteKind, message: str, *objects: str) -> None:
        if (kind, message) not in self._objects and len(self._objects) >= _MAX_NOTES:
            message = "Further objects, for various causes."
        self._objects.setdefault((kind, message), {}).update(dict.fromkeys(objects))

    def listed(self) -> list[DraftNote]:
        return [
            DraftNote(kind=kind, message=message, count=len(objects), objects=list(objects)[:_MAX_LISTED])
            for (kind, message), objects in sorted(self._objects.items(), key=lambda n: _KINDS.index(n[0][0]))
        ]


def label(text: str) -> str:
    """Fit a text of the source to a layout's labels."""
    return re.sub("[\x00-\x1f\ufffe\uffff]", " ", text).strip()[:_MAX_LABEL] or "?"


class Ids:
    """Makes the ids of each list unique."""

    def __init__(self) -> None:
        self._uses: Counter[tuple[str, str]] = Counter()

    def new(self, listing: str, wanted: str) -> str:
        id = wanted = label(wanted)
        while self._uses[listing, id]:
            self._uses[listing, wanted] += 1
            id = f"{wanted} ({self._uses[listing, wanted]})"
        self._uses[listing, id] = 1
        return id
