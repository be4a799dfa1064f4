"""The symbols and labels of a track diagram: the room that each needs, and where it ends up."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from rinf_contracts.network import TOPOLOGY_KINDS, Kind, Part
from rinf_contracts.topology import fields
from rinf_query.api.maps.diagrams.models import DiagramMark, DiagramStretch, MarkKind
from rinf_query.tables.topology.rows import id_of, label_of
from rinf_topology.diagram.joints import GAP
from rinf_topology.diagram.layout import Layout, Slot, Spot
from rinf_topology.diagram.scope import Scope
from rinf_topology.elements import End, text_of
from rinf_topology.network import Stretch
from rinf_topology.placement import SIGNAL_KINDS
from rinf_topology.spans import Span, SpanIndex

OWN_KINDS: dict[Kind, Literal["track", "siding"]] = {Kind.POINT_TRACK: "track", Kind.SIDING: "siding"}
_KINDS: dict[Kind, MarkKind] = {
    **OWN_KINDS,
    **dict.fromkeys(SIGNAL_KINDS, "signal"),
    Kind.PLATFORM: "platform",
    Kind.SWITCH: "switch",
    Kind.LEVEL_CROSSING: "level_crossing",
    Kind.BRIDGE: "bridge",
}
_SWITCH_REACH_M = 50
"""A switch that lies this near to a junction is taken to be that junction."""
_MAX_LETTERS, _LETTER_WIDTH = 16, 6.6


def _kind_of(part: Part) -> MarkKind | None:
    """A stop without tracks has its platform as an element of its own."""
    if part.kind is Kind.OTHER_ELEMENT and (text_of(part, fields.CLASS) or "").endswith("PlatformEdge"):
        return "platform"
    return _KINDS.get(part.kind)


def text_width(text: str, most: int = _MAX_LETTERS) -> float:
    return min(len(text), most) * _LETTER_WIDTH


def stretch_model(stretch: Stretch) -> DiagramStretch:
    return DiagramStretch(element=stretch.element, from_m=stretch.start, to_m=stretch.end)


class _Item(NamedTuple):
    span: Span
    stretches: list[Stretch]


class Marks:
    """Give `slots` to the layout, and the layout to `placed`."""

    def __init__(self, point: Part, index: SpanIndex, scope: Scope) -> None:
        self._scope, self._network = scope, index.network
        self._junctions = {end: tuple(ends) for ends in scope.junctions for end in ends}
        self._items: list[_Item] = []
        self._switches: dict[tuple[End, ...], dict[str, Part]] = {}
        self.slots: list[Slot] = []
        by_part: dict[int, list[Span]] = {}
        for span in (span for element in scope.windows for span in index.on(element)):
            is_foreign = span.part.kind in (*OWN_KINDS, Kind.PLATFORM) and span.owner is not point
            if _kind_of(span.part) and not is_foreign and self._shown(span.stretch):
                by_part.setdefault(id(span.part), []).append(span)
        seen = set()
        for spans in by_part.values():
            # A signal or platform of a track that two points share is stored in both.
            sameness = _kind_of(spans[0].part), id_of(spans[0].part), spans[0].stretch
            if sameness not in seen:
                seen.add(sameness)
                self._add(spans)

    def _shown(self, stretch: Stretch) -> Stretch | None:
        element, low, high = self._scope.windows[stretch.element]
        # An offset past an end that is in the diagram counts as that end.
        is_cut = (stretch.high < low and End(element, True) in self._scope.exits) or (
            stretch.low > high and End(element, False) in self._scope.exits
        )
        start, end = (min(max(offset, low), high) for offset in stretch[1:])
        return None if is_cut else Stretch(element, start, end)

    def _add(self, spans: Sequence[Span]) -> None:
        part = spans[0].part
        stretches = [shown for span in spans if (shown := self._shown(span.stretch))]
        if part.kind is Kind.SWITCH and (junction := self._junction_near(stretches)):
            self._switches.setdefault(junction, {}).setdefault(label_of(part), part)
            return

        def prominence(stretch: Stretch) -> tuple[bool, float]:
            leaves = any(End(stretch.element, at) in self._scope.exits for at in (True, False))
            return stretch.low < stretch.high and not leaves, stretch.high - stretch.low

        longest = max(stretches, key=prominence)
        self._items.append(_Item(spans[stretches.index(longest)], stretches))
        width = max(text_width(label_of(part)), 20) + (8 if part.kind in SIGNAL_KINDS else 20)
        self.slots.append(Slot(longest.element, (longest.start + longest.end) / 2, width))

    def _junction_near(self, stretches: Iterable[Stretch]) -> tuple[End, ...] | None:
        near = [
            (stretch.low if at_origin else (self._network.length(stretch.element) or 0) - stretch.high, ends)
            for stretch in stretches
            for at_origin in (True, False)
            if len(ends := self._junctions.get(End(stretch.element, at_origin), ())) > 2
        ]
        metres, junction = min(near, default=(0.0, None))
        return junction if metres <= _SWITCH_REACH_M else None

    def switches_at(self, end: End) -> list[str]:
        return list(self._switches.get(self._junctions[end], ()))

    def placed(self, layout: Layout, datasets: Mapping[int, str]) -> Iterator[DiagramMark]:
        """`datasets` holds the dataset of each element, by the `id()` of its part."""

        def mark(part: Part, element: str, x: float, y: float) -> DiagramMark:
            own = DiagramMark(
                kind=_KINDS.get(part.kind, "platform"), name=label_of(part), element=element, x=x, y=y
            )
            if part.kind in TOPOLOGY_KINDS and part.kind in _KINDS:
                own.id, own.dataset = id_of(part), datasets[id(part)]
            return own

        for (span, stretches), spot in zip(self._items, layout.slots, strict=True):
            own = mark(span.part, span.stretch.element, spot.x, spot.y)
            if own.kind in ("platform", "bridge"):
                own.stretches = list(map(stretch_model, stretches))
            elif own.kind == "signal" and span.direction:
                rightward = (span.direction == "normal") == spot.rightward
                own.facing = "both" if span.direction == "both" else "right" if rightward else "left"
            yield own
        for ends, switches in self._switches.items():
            spots = [layout.ends[end] for end in ends]
            x, y = _toe(spots)
            own = mark(next(iter(switches.values())), ends[0].element, x, y)
            own.name = ", ".join(switches)
            own.facing = "down" if sum(spot.y - y for spot in spots) < 0 else "up"
            yield own
        yield from self._ends(layout)

    def _ends(self, layout: Layout) -> Iterator[DiagramMark]:
        passable = {end for relation, _ in layout.links for end in (relation.a, relation.b)}
        for end, ends in self._junctions.items():
            if end not in passable and (len(ends) > 1 or not list(self._network.meeting(end))):
                x, y, rightward = layout.ends[end]
                kind: MarkKind = "no_passage" if len(ends) > 1 else "track_end"
                facing: Literal["left", "right"] = "right" if rightward else "left"
                yield DiagramMark(kind=kind, name="", element=end.element, x=x, y=y, facing=facing)


def _toe(spots: Sequence[Spot]) -> tuple[float, float]:
    """Return the middle of a junction's column, on the track that goes straight through it."""
    levels = [spot.y for spot in spots]
    return spots[0].x + (GAP if spots[0].rightward else -GAP) / 2, max(levels, key=levels.count)
