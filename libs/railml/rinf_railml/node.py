"""An XML element that remembers what was read of it, so that the rest can be reported."""

import re
from collections.abc import Iterator, Sequence

from rinf_contracts.values import read_number

_EXPONENT = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)[eE][+-]?\d{1,2}", re.ASCII)
_MAX_NUMBER = 1e8
_VISITED, _SETTLED = 1, -1
_BASE_LINKS = ("basedOnTemplate", "belongsToParent")
_NOT_INHERITED = frozenset(
    ("name", "designator", "spotLocation", "linearLocation", "areaLocation", "networkLocation", "length")
)


def parse_number(text: str | None) -> float | None:
    """Parse an `xs:decimal` or `xs:double`. Return None for what no railway measures, such as INF."""
    text = (text or "").strip()
    number = float(text) if _EXPONENT.fullmatch(text) else read_number(text)
    return number if number is not None and abs(number) <= _MAX_NUMBER else None


class Node:
    __slots__ = ("_attributes", "_read", "base", "children", "id", "line", "tag", "text")

    def __init__(self, tag: str, line: int, id: str, attributes: tuple[str, ...]) -> None:
        self.tag, self.line, self.id = tag, line, id
        self.children: Sequence[Node] = ()
        self.text = ""
        self.base: Node | None = None
        """The template or parent from which it inherits what it does not state."""
        self._attributes = attributes  # Names and values in turn, which takes half the memory of a dict.
        self._read = 0  # The lowest bit is for the element, and each further one for an attribute.

    @property
    def has_attributes(self) -> bool:
        return bool(self.id or self._attributes)

    @property
    def is_visited(self) -> bool:
        return self._read != 0

    @property
    def is_settled(self) -> bool:
        return self._read == _SETTLED

    def visit(self) -> "Node":
        self._read |= _VISITED
        return self

    def settle(self) -> None:
        """Keep all of it out of the leftovers: it is reported already, or only repeats what was read."""
        self._read = _SETTLED

    def get(self, name: str) -> str | None:
        """Return an attribute without padding, or None if it is absent or blank."""
        return self._find(name, mark=True)

    def peek(self, name: str) -> str | None:
        """Return an attribute without counting it as read."""
        return self._find(name, mark=False)

    def number(self, name: str) -> float | None:
        """Return a numeric attribute. An unreadable one stays unread, and so is reported."""
        number = parse_number(self.peek(name))
        if number is not None:
            self.get(name)
        return number

    def boolean(self, name: str) -> bool | None:
        truth = {"true": True, "1": True, "false": False, "0": False}.get((self.peek(name) or "").lower())
        if truth is not None:
            self.get(name)
        return truth

    def find(self, *tags: str) -> "list[Node]":
        """Return the children with these tags. Each counts as read only once something is read of it."""
        found = [child for child in self.children if child.tag in tags]
        return found or (self.base.find(*tags) if self.base and _NOT_INHERITED.isdisjoint(tags) else [])

    def first(self, *tags: str) -> "Node | None":
        return next(iter(self.find(*tags)), None)

    def refs(self, *tags: str) -> list[str]:
        """Return the IDs that these children refer to, or that an attribute of that name does."""
        ids = [*(child.get("ref") for child in self.find(*tags)), *map(self.get, tags)]
        return [id for id in ids if id]

    def ref(self, tag: str) -> str | None:
        return next(iter(self.refs(tag)), None)

    def descendants(self, tag: str) -> "Iterator[Node]":
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.descendants(tag)

    def name(self) -> str | None:
        """Return the first name. Those in further languages are left over."""
        for child in self.find("name"):
            if name := child.get("name"):
                child.get("language")
                return name
        return None

    def designator(self, *registers: str) -> str | None:
        """Return the entry in one of these registers, which are in lower case, or in any if none is named."""
        for child in self.find("designator"):
            register = (child.peek("register") or "").strip("_").lower()
            if (not registers or register in registers) and child.peek("entry"):
                child.get("register")
                return child.get("entry")
        return None

    def leftovers(self) -> Iterator[str]:
        """Yield the attributes and children that were not read, as `name` and `<tag>`."""
        for index, name in enumerate(self._attributes[::2]):
            if not self._read & (2 << index) and not (self.base and name in _BASE_LINKS):
                yield name
        for child in () if self.is_settled else self.children:
            if child.was_used():
                yield from child.leftovers()
            elif child.has_attributes or child.children or child.text or child.tag.startswith("is"):
                yield f"<{child.tag}>"

    def was_used(self) -> bool:
        return self.is_visited or any(child.was_used() for child in self.children)

    def _find(self, name: str, *, mark: bool) -> str | None:
        attributes = self._attributes
        for index in range(0, len(attributes), 2):
            if attributes[index] == name:
                if mark:
                    self._read |= _VISITED | 2 << index // 2
                return attributes[index + 1].strip() or None
        return self.base._find(name, mark=mark) if self.base else None
