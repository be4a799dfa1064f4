"""The fingerprint of what a route or a check found.

It holds the verdict, the length and a digest of each aspect, so two of them show what changed without either
answer being stored.
"""

import re
from hashlib import blake2b
from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, Field
from pydantic_core import to_json

NO_VERDICT = "route"
"""Stands in the place of the verdict where no train was checked."""
ASPECTS = ("way", "tracks", "conditions", "outcomes", "assessments")
"""A route has the first three."""

_DIGEST_BYTES = 4
_SHAPE = re.compile(
    r"route\.[0-9]{1,20}(\.[0-9a-f]{8}){3}"
    r"|(not_applicable|compatible|restricted|unknown|incompatible)\.[0-9]{1,20}(\.[0-9a-f]{8}){5}"
)


class Fingerprint(NamedTuple):
    verdict: str
    length_m: int
    digests: tuple[str, ...]
    """In the order of `ASPECTS`."""

    @classmethod
    def parse(cls, text: str) -> Self:
        verdict, length_m, *digests = text.split(".")
        return cls(verdict, int(length_m), tuple(digests))

    def __str__(self) -> str:
        return ".".join((self.verdict, str(self.length_m), *self.digests))

    def changes_since(self, earlier: "Fingerprint") -> list[str]:
        pairs = zip(ASPECTS, earlier.digests, self.digests, strict=False)
        changed = [aspect for aspect, before, now in pairs if before != now]
        return ["verdict", *changed] if earlier.verdict != self.verdict else changed


def digest(*values: object) -> str:
    return blake2b(to_json(values), digest_size=_DIGEST_BYTES).hexdigest()


def _well_formed(text: str) -> str:
    if not _SHAPE.fullmatch(text):
        raise ValueError("give the `fingerprint` of a route or a check, as it was answered")
    return text


Expected = Annotated[
    Annotated[str, AfterValidator(_well_formed)] | None,
    Field(
        description="The `fingerprint` of the route or the check that you looked at. If the register now finds "
        "something else, it answers 409 and says what changed."
    ),
]
