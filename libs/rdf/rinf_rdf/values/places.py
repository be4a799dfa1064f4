"""Positions on the map and along a line."""

from collections.abc import Iterator

from msgspec.structs import replace

from rinf_contracts.catalogue.composites import figure
from rinf_contracts.catalogue.geometry import read_geometry
from rinf_contracts.network import Attributes, Entry
from rinf_contracts.values import read_number
from rinf_rdf.iris import Context
from rinf_rdf.terms import GEO, TYPE, WGS, WKT, Node, era, literal, text_of
from rinf_rdf.values.codecs import ECHO, Codec, Decoded, Encoded, NodeReader
from rinf_rdf.values.references import line_name, line_node
from rinf_rdf.values.scalars import double, number_or_text
from rinf_topology.geometry import paths_of

HAS_GEOMETRY = f"<{GEO}hasGeometry>"
AS_WKT, WGS_LOCATION = f"<{GEO}asWKT>", f"<{WGS}location>"
LATITUDE, LONGITUDE = f"<{WGS}lat>", f"<{WGS}long>"
KILOMETRE, _LINE = era("kilometer"), era("lineNationalId")
_ALONG = "kilometre"


def _line_reference(kilometre: float | None, line: str | None, context: Context) -> tuple[Node, ...]:
    """Return the node of a line reference, followed by that of its line."""
    lines = (line_node(line, context),) if line else ()
    along = () if kilometre is None else ((KILOMETRE, double(kilometre)),)
    subject = context.value_iri("lineReferences", line or "", "" if kilometre is None else figure(kilometre))
    statements = ((TYPE, era("LineReference")), *along, *((_LINE, each.subject) for each in lines))
    return Node(subject, statements, shared=True), *lines


class RailwayLocationCodec(Codec):
    def write(self, predicate: str, entry: Entry, context: Context, line: str | None) -> Encoded:
        kilometre = read_number(entry.attribute("Kilometer"))
        line = (entry.attribute("NationalIdentNum") or "").strip()
        if kilometre is None and not line:
            return Encoded()
        nodes = _line_reference(kilometre, line, context)
        return Encoded(((predicate, nodes[0].subject),), nodes)

    def read(self, predicate: str, term: str, reader: NodeReader) -> Iterator[Decoded]:
        stated = {
            "Kilometer": number_or_text(reader.take(term, KILOMETRE)),
            "NationalIdentNum": line_name(reader.take(term, _LINE), reader),
        }
        if attributes := tuple((name, text) for name, text in stated.items() if text):
            yield Decoded(attributes=attributes)


class PositionCodec(Codec):
    """The position of a point or, with `end` as `Start` or `End`, of a tunnel portal, which has a kilometre too."""

    def __init__(self, end: str | None = None) -> None:
        self._reference = era(f"lineReferenceTunnel{end}") if end else None
        self.extra_predicates = {WGS_LOCATION: ""}
        if self._reference:
            self.extra_predicates = {self._reference: _ALONG, era(f"tunnelKilometer{end}"): _ALONG}

    def write(self, predicate: str, entry: Entry, context: Context, line: str | None) -> Encoded:
        north, east, along = map(read_number, map(entry.attribute, ("Latitude", "Longitude", "Kilometer")))
        written = Encoded()
        if north is not None and east is not None:
            shape = (AS_WKT, literal(f"POINT({figure(east)} {figure(north)})", WKT))
            said = ((TYPE, f"<{GEO}Geometry>"), shape, (LATITUDE, double(north)), (LONGITUDE, double(east)))
            node = Node(context.value_iri("locations", figure(north), figure(east)), said, shared=True)
            links = (predicate,) if self._reference else (predicate, WGS_LOCATION)
            written = Encoded(tuple((link, node.subject) for link in links), (node,))
        if self._reference is None or along is None:
            return written
        nodes = _line_reference(along, line, context)
        return Encoded((*written.statements, (self._reference, nodes[0].subject)), written.nodes + nodes)

    def read(self, predicate: str, term: str, reader: NodeReader) -> Iterator[Decoded]:
        if self.extra_predicates.get(predicate) == _ALONG:
            line_name(reader.take(term, _LINE), reader)
            if kilometre := number_or_text(reader.take(term, KILOMETRE) or term):
                yield Decoded(attributes=(("Kilometer", kilometre),), role=_ALONG)
            return
        north, east = (
            number_or_text(reader.take(term, LATITUDE)),
            number_or_text(reader.take(term, LONGITUDE)),
        )
        if north and east:
            yield Decoded(attributes=(("Latitude", north), ("Longitude", east)))
        shape = term if term[0] == '"' else next(iter(reader.graph.objects(term, AS_WKT)), None)
        if shape and (attributes := point_in(text_of(shape) or "")):
            source = (term, AS_WKT, shape) if reader.take(term, AS_WKT) else None
            yield Decoded(attributes=attributes, role=ECHO, source=source)

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        if entry is None:
            return piece
        if entry.attribute("Kilometer") not in (None, piece.attribute("Kilometer")):
            return None
        return replace(entry, attributes=tuple(sorted({*piece.attributes, *entry.attributes})))


def point_in(wkt: str) -> Attributes:
    shape = read_geometry(" ".join(wkt.split()))
    if shape is None or shape.type != "POINT":
        return ()
    first, second = shape.paths[0][0]
    system = wkt.strip().partition(">")[0] if "<" in wkt else "CRS84"
    # EPSG's geographic systems put the latitude first; any other system is not in degrees.
    if system.endswith(("/4326", "/4258")):
        first, second = second, first
    elif not system.endswith(("CRS84", "CRS84h")):
        return ()
    return (("Latitude", figure(second)), ("Longitude", figure(first)))


class GeometryCodec(Codec):
    """A WKT geometry. Its node has no class, as ERA's shapes demand a latitude and longitude of a `geo:Geometry`."""

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        if read_geometry(" ".join(text.split())) is None and not paths_of(text):
            return None
        node = Node(context.value_iri("geometries", text), ((AS_WKT, literal(text, WKT)),), shared=True)
        return Encoded(((predicate, node.subject),), (node,))

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return text_of(reader.take(term, AS_WKT))
