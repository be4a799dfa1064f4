"""The objects of a railML file by tag and ID, and the report of what was assumed or not taken."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from rinf_contracts.values import Period, read_date
from rinf_railml.node import Node
from rinf_railml.parsing import RailmlError, RailmlLimitError
from rinf_railml.remarks import Remark, RemarkKind

_FRAMES = frozenset(("common", "infrastructure", "interlocking", "assetsForIL", "assetsForInterlocking"))
"""They have IDs, but only hold lists of objects."""
_DEFINITIONS = frozenset(
    ("electrificationSystem", "geometricPositioningSystem", "infrastructureManager", "loadingGauge")
)
_FUTURE_STATES = ("planned", "conceptual")
_MAX_INHERITANCE = 8
_MAX_STEPS = 10_000_000
_MAX_SHOWN = 200


class Document:
    """With `with_planned`, planned objects count as if they were in operation."""

    def __init__(self, root: Node, *, with_planned: bool = False) -> None:
        self._remarks: dict[Remark, None] = {}
        self._objects: dict[str, dict[str, Node]] = defaultdict(dict)
        self._others: list[Node] = []
        self._steps = 0
        self.line = root.line
        self._index(root)
        if not any(self._objects[tag] for tag in ("netElement", "operationalPoint")):
            raise RailmlError(
                "The railML file has no infrastructure: no <netElement> and no <operationalPoint>. "
                "Export it with the infrastructure subschema.",
                line=root.line,
            )
        self._inherit()
        self._periods: dict[str, Period] = {}
        self.out_of_operation = self._read_states(with_planned)

    def all(self, *tags: str) -> list[Node]:
        """Return the objects with these tags that are in operation, in the file's order."""
        return [node for node in self.every(*tags) if node.id not in self.out_of_operation]

    def every(self, *tags: str) -> list[Node]:
        return [node for tag in tags for node in self._objects[tag].values()]

    def lookup(self, id: str | None, *tags: str) -> Node | None:
        return next((self._objects[tag][id] for tag in tags if id and id in self._objects[tag]), None)

    def period(self, node: Node) -> Period:
        """Return the days on which an object is valid. Of several periods, the last is taken."""
        stated = {_period(child): child for child in node.find("isValid")}
        own = max(stated, default=Period())
        if stated and _is_readable(stated[own]):
            stated[own].settle()
        return own.within(self._periods.get(node.id, Period()))

    def assume(self, node: Node, reason: str, detail: str | None = None) -> None:
        self._add("assumed", node.visit(), reason, detail)

    def omit(self, node: Node, reason: str, detail: str | None = None) -> None:
        """Report that some of an object is not taken."""
        self._add("partly_taken", node.visit(), reason, detail)

    def skip(self, node: Node, reason: str, detail: str | None = None) -> None:
        """Report that nothing of an object is taken."""
        self._add("not_taken", node, reason, detail)
        node.settle()

    def spend(self, steps: int) -> None:
        """Count work that can grow faster than the file does, and refuse the file if there is too much."""
        self._steps += steps
        if self._steps > _MAX_STEPS:
            raise RailmlLimitError(
                f"Placing the file's objects on its net elements takes more than the limit of {_MAX_STEPS:,} "
                "steps. Split the network into several files."
            )

    def remarks(self) -> list[Remark]:
        return sorted(self._remarks, key=lambda remark: remark.line)

    def leftovers(self, target: str) -> Iterator[Remark]:
        """Yield a remark on everything that nobody has read. `target` is what was made of the file."""
        for node in (*self._others, *self.every(*self._objects)):
            if not node.was_used():
                reason = "Nothing that was taken refers to it." if node.tag in _DEFINITIONS else ""
                yield _remark("not_taken", node, reason or f"{target} has no place for it.", None)
            elif left := ", ".join(dict.fromkeys(node.leftovers())):
                reason = f"{target} has no place for the rest, or its value is unusable."
                yield _remark("partly_taken", node, reason, f"Not taken: {left[:_MAX_SHOWN]}.")

    def _add(self, kind: RemarkKind, node: Node, reason: str, detail: str | None) -> None:
        self._remarks[_remark(kind, node, reason, detail)] = None

    def _index(self, parent: Node) -> None:
        for node in parent.children:
            is_list = not node.has_attributes and node.children and not _has_own_content(node)
            if node.tag in _FRAMES or is_list:
                self._index(node)
            elif not node.id:
                if (
                    node.has_attributes
                    and not parent.has_attributes
                    and not node.tag.startswith("extension:")
                ):
                    self.skip(node, "It has no id.")
                elif node.has_attributes or node.text or node.children:
                    self._others.append(node)
            elif self._objects[node.tag].setdefault(node.id, node) is not node:
                self.skip(node, "An earlier one has the same id.")

    def _inherit(self) -> None:
        bases: dict[Node, Node | None] = {}
        for tag, nodes in self._objects.items():
            # A station's parts are other points, with their own type, place and equipment.
            links = (
                ("basedOnTemplate",) if tag == "operationalPoint" else ("basedOnTemplate", "belongsToParent")
            )
            for node in nodes.values():
                bases[node] = next(filter(None, (nodes.get(node.peek(link) or "") for link in links)), None)
        for node, base in bases.items():
            ancestor = base
            for _ in range(_MAX_INHERITANCE):
                ancestor = ancestor and bases[ancestor]
            node.base = None if ancestor else base  # Only a cycle is that deep.

    def _read_states(self, with_planned: bool) -> set[str]:
        """Return the IDs of the objects that are not in operation, and report them."""
        states: dict[str, list[Node]] = defaultdict(list)
        nodes = self.every(*self._objects)
        for node in nodes:
            for state in node.find("elementState"):
                state.base = node if node.tag == "infrastructureState" else None
                states[state.peek("refersToElement") or node.id].append(state)
        for node in self.every("infrastructureState"):
            if node.peek("value") not in (None, "operational") and not node.find("elementState"):
                reason = "It names no object, so all count as in operation, though its value says otherwise."
                self.assume(node, reason)
        accepted = ("operational", *(_FUTURE_STATES if with_planned else ()))
        closed = set()
        for node in nodes:
            if not (own := states.get(node.id)):
                continue
            if working := [state for state in own if (state.peek("value") or "operational") in accepted]:
                working[-1].get("refersToElement")
                working[-1].get("value")
                if len(own) > len(working) and not with_planned:
                    self._periods[node.id] = max(
                        map(_period, working[-1].descendants("period")), default=Period()
                    )
            else:
                closed.add(node.id)
                self.skip(
                    node, "It is not in operation.", f"Its state is {(own[-1].get('value') or '')[:40]}."
                )
        return closed


def _remark(kind: RemarkKind, node: Node, reason: str, detail: str | None) -> Remark:
    return Remark(kind, node.tag[:_MAX_SHOWN], reason, node.id[:_MAX_SHOWN], node.line, detail)


def _has_own_content(node: Node) -> bool:
    return node.tag.startswith("extension:") or bool(node.find("name", "spotLocation", "linearLocation"))


def _day(text: str | None) -> date | None:
    return read_date((text or "").partition("T")[0])


def _period(node: Node) -> Period:
    return Period(_day(node.peek("from")) or date.min, _day(node.peek("to")) or date.max)


def _is_readable(node: Node) -> bool:
    return all(_day(node.peek(name)) or not node.peek(name) for name in ("from", "to"))
