"""Says what became of an element, or where it came from."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Self

from pydantic import BaseModel, Field

from rinf_contracts.network import Kind, describe
from rinf_contracts.successions._model import How, Identity, Succession


class ElementName(BaseModel):
    kind: Kind = Field(description="`operational_point` or `section`.")
    element: str = Field(description="The element in words.")
    id: str | None = Field(default=None, description="A point's ID, as submitted.")
    line: str | None = Field(default=None, description="A section's line, as submitted.")
    start: str | None = Field(default=None, description="A section's start point, as submitted.")
    end: str | None = Field(default=None, description="A section's end point, as submitted.")

    @classmethod
    def of(cls, identity: Identity) -> Self:
        if len(identity) == 1:
            kind = Kind.OPERATIONAL_POINT
            return cls(kind=kind, element=describe(kind, identity), id=identity[0])
        line, start, end = identity
        return cls(
            kind=Kind.SECTION, element=describe(Kind.SECTION, identity), line=line, start=start, end=end
        )


class SuccessionView(BaseModel):
    """What a split, a join or a renaming did to one element."""

    how: How
    predecessors: list[ElementName] = Field(description="Empty if the element is the one that is replaced.")
    successors: list[ElementName] = Field(description="Empty if the element is the new one.")
    effective_from: date | None = Field(description="The first day of the new elements, if they have one.")
    effective_until: date | None = Field(description="Their last, if the old ones then apply again.")
    in_words: str = Field(description="Such as 'split into section A to N of line 1 and …'.")

    def sentence(self, element: str) -> str:
        return f"{element[:1].upper()}{element[1:]}: {self.in_words}"

    @classmethod
    def of(cls, identity: Identity, successions: Sequence[Succession]) -> Self | None:
        """Return None if none of the successions, which are given oldest first, concerns the element."""
        last = next((it for it in reversed(successions) if identity in (it.predecessor, it.successor)), None)
        if last is None:
            return None
        is_replaced = last.predecessor == identity
        steps = [(each.predecessor, each.successor) for each in successions]
        ends = _ends(identity, steps if is_replaced else [step[::-1] for step in reversed(steps)])
        names = [ElementName.of(each) for each in ends]
        verb = _VERBS.get((last.how, is_replaced, len(identity))) or _VERBS[last.how, is_replaced, 3]
        days = (("from", last.effective_from), ("until", last.effective_until))
        when = "".join(f", {word} {day.day} {day:%B %Y}" for word, day in days if day)
        concerned = {identity, *ends}
        if any(each.altered for each in successions if concerned & {each.predecessor, each.successor}):
            when += ", with other changes too"
        return cls(
            how=last.how,
            predecessors=[] if is_replaced else names,
            successors=names if is_replaced else [],
            effective_from=last.effective_from,
            effective_until=last.effective_until,
            in_words=f"{verb} {' and '.join(each.element for each in names)}{when}",
        )


_VERBS: dict[tuple[How, bool, int], str] = {
    ("split", True, 3): "split into",
    ("split", False, 3): "split from",
    ("split", False, 1): "added to split",
    ("joined", True, 3): "joined into",
    ("joined", True, 1): "withdrawn, and its sections joined into",
    ("joined", False, 3): "joined from",
    ("renamed", True, 3): "renamed to",
    ("renamed", False, 3): "renamed from",
}
"""By how it happened, whether the element is the one that is replaced, and the length of its identity."""


def _ends(start: Identity, steps: Iterable[tuple[Identity, Identity]]) -> list[Identity]:
    """Return the elements at which the steps from `start` end. A section leads only to sections."""
    reached = {start: False}
    for source, target in steps:
        if source in reached and len(target) >= len(source):
            reached[source], reached[target] = True, False
    return [identity for identity, is_passed in reached.items() if not is_passed]
