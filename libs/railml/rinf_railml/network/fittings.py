"""What the register files under a track: its platforms, tunnels and signals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from rinf_contracts.catalogue.composites import figure
from rinf_contracts.json_format.model import Portal
from rinf_contracts.network import Kind
from rinf_railml.network.division import platform_edges
from rinf_railml.network.tracks import Track
from rinf_railml.node import Node
from rinf_railml.parameters.statements import code_of
from rinf_railml.parts import PartBuilder
from rinf_railml.topology.coordinates import gml_path, position_of, wkt
from rinf_railml.topology.elements import stated_length
from rinf_railml.topology.locations import Locator, Spot
from rinf_railml.topology.references import References
from rinf_topology.network import Stretch, TrackNetwork

_TUNNELS = {
    Kind.SECTION_TRACK: Kind.SECTION_TUNNEL,
    Kind.POINT_TRACK: Kind.POINT_TUNNEL,
    Kind.SIDING: Kind.SIDING_TUNNEL,
}
_SIGNALS = {Kind.SECTION_TRACK: Kind.SECTION_SIGNAL, Kind.POINT_TRACK: Kind.POINT_SIGNAL}
_SIGNAL_TYPES = {
    "entry": "home-signal",
    "exit": "exit-signal",
    "block": "block-signal",
    "intermediate": "intermediate-signal",
    "shunting": "shunting-signal",
}
ON_NO_TRACK = "It lies on no track of an operational point or section."


def signal_functions(locator: Locator) -> dict[Node, str | None]:
    """Return the signals that govern movements, with what the interlocking or the signal says that each is."""
    document = locator.document
    functions: dict[str | None, Node] = {node.ref("refersTo"): node for node in document.all("signalIL")}
    signals = {}
    for node in document.all("signalIS"):
        roles = [child for child in node.children if child.tag.startswith("is") and child.tag != "isValid"]
        movement = node.first("isTrainMovementSignal")
        if movement or node.id in functions or node.first("isEtcsSignal") or not (roles or node.base):
            own = movement.visit().get("type") if movement else None
            stated = functions[node.id].get("function") if node.id in functions else None
            signals[node] = own if stated in (None, "main") and own else stated
    return signals


class TrackFitter:
    """Files platforms, tunnels and signals under the tracks that they lie on."""

    def __init__(
        self, locator: Locator, network: TrackNetwork, references: References, tracks: Iterable[Track]
    ) -> None:
        self._locator, self._network, self._references = locator, network, references
        self._document = locator.document
        self._tracks: dict[str, list[tuple[Stretch, Track]]] = defaultdict(list)
        for track in tracks:
            for stretch in track.stretches:
                self._tracks[stretch.element].append((stretch, track))
        self._names: set[tuple[Track, str, str]] = set()

    def add_platforms(self) -> None:
        for node in platform_edges(self._locator):
            stretches = [span.stretch for span in self._locator.reach(node) if span.is_exact]
            tracks = [track for track in self._under(stretches) if track.kind is Kind.POINT_TRACK]
            if not tracks:
                self._document.skip(node, "It lies on no running track of an operational point.")
                continue
            id = self._name(tracks[0], node)
            built = PartBuilder(
                Kind.PLATFORM, node.line, self._document.period(node), id=id, manager=tracks[0].manager
            )
            built.parameter("IPL_Length", stated_length(node, "operational") or self._measured(stretches))
            built.parameter("IPL_Height", _height_code(node.number("height")))
            tracks[0].held.append(built.refer(self._references.along(stretches)))

    def add_tunnels(self) -> None:
        for node in self._document.all("overCrossing"):
            if node.peek("constructionType") != "tunnel":
                continue
            node.get("constructionType")
            spans = self._locator.reach(node)
            if not (tracks := self._under(span.stretch for span in spans)):
                self._document.skip(node, ON_NO_TRACK)
            exact = [span.stretch for span in spans if span.is_exact]
            ways = self._references.along(exact)
            # Without a stated length, that of several ways may be that of one tube or of two.
            length = stated_length(node, "physical") or (self._measured(exact) if len(ways) == 1 else None)
            for track in tracks:
                portals = self._portals(exact) if track.kind is Kind.SECTION_TRACK and len(ways) == 1 else {}
                fields = {"id": self._name(track, node), "manager": track.manager, **portals}
                built = PartBuilder(_TUNNELS[track.kind], node.line, self._document.period(node), **fields)
                track.held.append(built.parameter("ITU_Length", length).refer(ways))

    def add_signals(self) -> Iterator[PartBuilder]:
        """Yield the signals that stand on no running track."""
        for node, function in signal_functions(self._locator).items():
            spots = self._locator.spots(node)[:1]
            if not spots or spots[0].element not in self._network.elements:
                self._document.skip(node, "It has no position on a net element in operation.")
                continue
            under = self._under(Stretch(id, at, at) for id, at, _ in spots)
            track = next((track for track in under if track.kind in _SIGNALS), None)
            period, geometry = self._document.period(node), geometry_of(self._locator, node)
            if track:
                built = PartBuilder(
                    _SIGNALS[track.kind], node.line, period, name=self._name(track, node), geometry=geometry
                )
                track.held.append(built)
            else:
                name = node.name() or node.id
                built = PartBuilder(Kind.SIGNAL, node.line, period, id=node.id, name=name, geometry=geometry)
            if function not in (None, "main", *_SIGNAL_TYPES):
                self._document.omit(
                    node, "The register's list has no such type of signal.", f"It is {function!r:.80}."
                )
            built.parameter("SIG_Type", _SIGNAL_TYPES.get(function or ""))
            built.parameter("SIG_LocDir", self._orientation(spots[0]))
            built.refer(self._references.points(spots))
            if not track:
                yield built

    def _orientation(self, spot: Spot) -> str | None:
        """Return the kilometre, and whether the signal faces trains that run with the kilometres."""
        measure = self._locator.measure_at(spot.element, spot.offset_m)
        if measure is None or spot.forward is None:
            return None
        measures = self._locator.elements[spot.element].measures(measure[0])
        rises = measures[0] < measures[-1]
        return f"{figure(round(measure[1] / 1000, 3))} + {'N' if spot.forward == rises else 'O'}"

    def _under(self, stretches: Iterable[Stretch]) -> list[Track]:
        """Return the tracks that the stretches overlap, the one with the most of them first."""
        shared: dict[Track, float] = defaultdict(float)
        for stretch in stretches:
            self._document.spend(len(self._tracks[stretch.element]) // 4)
            for own, track in self._tracks[stretch.element]:
                if stretch.overlaps(own):
                    shared[track] += min(own.high, stretch.high) - max(own.low, stretch.low)
        return sorted(shared, key=lambda track: -shared[track])

    def _name(self, track: Track, node: Node) -> str:
        name = node.name() or node.designator() or node.visit().id
        if (track, node.tag, name) in self._names:
            return f"{name} ({node.id})"
        self._names.add((track, node.tag, name))
        return name

    def _measured(self, stretches: list[Stretch]) -> float | None:
        is_known = all(self._locator.elements[each.element].is_measured for each in stretches)
        return round(sum(each.high - each.low for each in stretches), 3) or None if is_known else None

    def _portals(self, stretches: list[Stretch]) -> dict[str, Portal]:
        portals = {}
        for key, stretch in (("start", stretches[0]), ("end", stretches[-1])):
            offset = getattr(stretch, key)
            measure = self._locator.measure_at(stretch.element, offset)
            east, north = self._network.position(stretch.element, offset) or (None, None)
            if measure or east is not None:
                km = round(measure[1] / 1000, 3) if measure else None
                portals[key] = Portal(
                    latitude=north and round(north, 7), longitude=east and round(east, 7), km=km
                )
        return portals


def geometry_of(locator: Locator, node: Node) -> str | None:
    stated = (position_of(locator.document, location) for location in node.find("spotLocation"))
    path = tuple(filter(None, stated))[:1] or gml_path(node, "point")[:1] or gml_path(node, "lineString")
    return wkt(path) if path else None


def _height_code(height: float | None) -> str | None:
    """The schema says metres, and files give millimetres too."""
    if height is None:
        return None
    millimetres = round(height * 1000 if height < 5 else height)
    label = "300-380" if 300 <= millimetres <= 380 else str(millimetres)
    return code_of("platform-heights", label) or code_of("platform-heights", "other")
