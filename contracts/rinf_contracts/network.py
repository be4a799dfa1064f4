"""The network model, as the infrastructure manager submitted it. Every text is kept unmodified."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple, TypeVar

from msgspec import Struct
from msgspec.structs import replace

Attributes = tuple[tuple[str, str], ...]
Item = TypeVar("Item")


class Kind(StrEnum):
    HEADER = "header"
    OPERATIONAL_POINT = "operational_point"
    SECTION = "section"
    SECTION_TRACK = "section_track"
    SECTION_TUNNEL = "section_tunnel"
    POINT_TRACK = "point_track"
    POINT_TUNNEL = "point_tunnel"
    PLATFORM = "platform"
    SIDING = "siding"
    SIDING_TUNNEL = "siding_tunnel"
    POINT_RULES = "point_rules"
    SECTION_SIGNAL = "section_signal"
    POINT_SIGNAL = "point_signal"
    CONNECTION = "connection"
    SUBSET = "subset"
    LINEAR_ELEMENT = "linear_element"
    NET_RELATION = "net_relation"
    POSITIONING_SYSTEM = "positioning_system"
    KILOMETRE_POST = "kilometre_post"
    SWITCH = "switch"
    LEVEL_CROSSING = "level_crossing"
    BRIDGE = "bridge"
    SIGNAL = "signal"
    """A signal that stands on no running track. The others are parts of their tracks."""
    RADIO_BLOCK_CENTRE = "radio_block_centre"
    SPECIAL_AREA = "special_area"
    OTHER_ELEMENT = "other_element"
    """An instance of any other class of ERA's vocabulary, or a part that belongs to no point or section."""


TOPOLOGY_KINDS = (
    Kind.LINEAR_ELEMENT,
    Kind.NET_RELATION,
    Kind.POSITIONING_SYSTEM,
    Kind.KILOMETRE_POST,
    Kind.SWITCH,
    Kind.LEVEL_CROSSING,
    Kind.BRIDGE,
    Kind.SIGNAL,
    Kind.RADIO_BLOCK_CENTRE,
    Kind.SPECIAL_AREA,
    Kind.OTHER_ELEMENT,
)
"""The elements of the track-level network. Each has one ID, which is its IRI if it came as RDF."""
TOPOLOGY_ID_TAG = "Identification"
MANAGER_TAG = "IMCode"
REFERENCE_TAG = "NetReference"
PROPERTY_TAG = "Property"
"""The tag of an entry for a property of ERA's vocabulary that is no parameter of its part, such as a label."""


class Layout(NamedTuple):
    """The schema of one kind of part: its names, its identifying fields and the kinds of part that it may contain."""

    noun: str
    tag: str
    identity: tuple[str, ...] = ()
    parameter_tag: str | None = None
    holds: tuple[Kind, ...] = ()
    counted_as: str | None = None
    in_xml: bool = True
    """Whether the XML schema has a place for it."""


def _layout(noun: str, tag: str, counted_as: str, *holds: Kind) -> Layout:
    return Layout(noun, tag, (f"{tag}Identification",), f"{tag}Parameter", holds, counted_as)


def _topology_layout(kind: Kind) -> Layout:
    noun = kind.replace("_", " ")
    plural = {Kind.SWITCH: "switches", Kind.SIGNAL: "free_standing_signals"}.get(kind, f"{kind}s")
    return Layout(noun, noun.title().replace(" ", ""), (TOPOLOGY_ID_TAG,), counted_as=plural, in_xml=False)


LAYOUTS: dict[Kind, Layout] = {
    Kind.HEADER: Layout(
        "dataset", "RINFData", holds=(Kind.OPERATIONAL_POINT, Kind.SECTION, Kind.SUBSET, *TOPOLOGY_KINDS)
    ),
    Kind.OPERATIONAL_POINT: Layout(
        "operational point",
        "OperationalPoint",
        ("UniqueOPID",),
        holds=(Kind.POINT_TRACK, Kind.SIDING, Kind.POINT_RULES, Kind.CONNECTION),
        counted_as="operational_points",
    ),
    Kind.SECTION: Layout(
        "section",
        "SectionOfLine",
        ("SOLLineIdentification", "SOLOPStart", "SOLOPEnd"),
        holds=(Kind.SECTION_TRACK,),
        counted_as="sections",
    ),
    Kind.SECTION_TRACK: _layout(
        "track", "SOLTrack", "section_tracks", Kind.SECTION_TUNNEL, Kind.SECTION_SIGNAL
    ),
    Kind.SECTION_TUNNEL: _layout("tunnel", "SOLTunnel", "tunnels"),
    Kind.POINT_TRACK: _layout(
        "track", "OPTrack", "point_tracks", Kind.POINT_TUNNEL, Kind.PLATFORM, Kind.POINT_SIGNAL
    ),
    Kind.POINT_TUNNEL: _layout("tunnel", "OPTrackTunnel", "tunnels"),
    Kind.PLATFORM: _layout("platform", "OPTrackPlatform", "platforms"),
    Kind.SIDING: _layout("siding", "OPSiding", "sidings", Kind.SIDING_TUNNEL),
    Kind.SIDING_TUNNEL: _layout("tunnel", "OPSidingTunnel", "tunnels"),
    Kind.POINT_RULES: Layout("rules", "OPRules", parameter_tag="OPRulesParameter"),
    Kind.SECTION_SIGNAL: Layout("signal", "SOLSignal", ("SIG_Name",), in_xml=False),
    Kind.POINT_SIGNAL: Layout("signal", "OPSignal", ("SIG_Name",), in_xml=False),
    Kind.CONNECTION: Layout("connection", "OPConnection", ("ConnectionIdentification",), in_xml=False),
    Kind.SUBSET: Layout("subset", "Subset", ("SubsetIdentification",), in_xml=False),
    **{kind: _topology_layout(kind) for kind in TOPOLOGY_KINDS},
}


def is_parameter_number(name: str | None) -> bool:
    return name is not None and name.startswith("1.") and name.isascii() and name.replace(".", "").isdecimal()


class Entry(Struct, frozen=True, omit_defaults=True, cache_hash=True, gc=False):
    """One statement about a part: a parameter, a fixed field such as a name, or something unforeseen.

    `tag` is absent on a parameter that stands in its part's usual parameter element. `namespace` is absent
    where it is the dataset's. `subset` names the subset of common characteristics that a track has the entry
    from: it is copied into each member, so that no reader needs to look further than the track.
    """

    id: str | None = None
    applicability: str | None = None
    value: str | None = None
    label: str | None = None
    set: str | None = None
    tag: str | None = None
    attributes: Attributes = ()
    text: str | None = None
    children: "tuple[Entry, ...]" = ()
    namespace: str | None = None
    subset: str | None = None

    @property
    def name(self) -> str:
        """The parameter's ID or the field's tag, without padding."""
        return (self.id or self.tag or "").strip()

    @property
    def applies(self) -> str:
        """`Y`, `N` or `NYA`, without padding and in capitals. `Y` if none is stated, as on a fixed field."""
        return (self.applicability or "Y").strip().upper()

    @property
    def given(self) -> str | None:
        """The value without padding, if the entry applies and has one."""
        return (self.value or self.text or "").strip() or None if self.applies == "Y" else None

    @property
    def group(self) -> str | None:
        """The Set that ties this entry to others. None if it is absent, blank or 'null', as files use all three."""
        name = (self.set or "").strip()
        return None if name.lower() in ("", "null") else name

    @property
    def in_xml(self) -> bool:
        """Whether XML can hold it. It has no place for a net reference, or for a parameter named by number."""
        if self.tag is None:
            return not is_parameter_number(self.id)
        # An XML file may have an unknown element of the same name, which differs in form.
        if self.tag == REFERENCE_TAG:
            return not (self.value or "").startswith('{"type":')
        if self.tag == PROPERTY_TAG:
            return not (self.id or "").startswith("http://")
        return self.tag != MANAGER_TAG or self.value is None

    def attribute(self, name: str) -> str | None:
        return next((value for key, value in self.attributes if key == name), None)


class Part(Struct, omit_defaults=True, gc=False):
    """An operational point, a section of line, or something inside one, for one period of validity."""

    kind: Kind
    valid_from: str | None = None
    valid_until: str | None = None
    entries: list[Entry] = []
    parts: "list[Part]" = []
    attributes: Attributes = ()
    text: str | None = None
    namespace: str | None = None
    subsets: tuple[str, ...] = ()
    """For a track: the subsets of common characteristics that it belongs to."""
    iri: str | None = None
    """The part's IRI in the submitted RDF, so that an update can refer to it. It does not count as content."""
    given_terms: Attributes = ()
    """The IRIs and language tags that its values had in the submitted RDF, for the export. Nor do they count."""

    def field(self, tag: str) -> Entry | None:
        """Return the first fixed field with this tag."""
        for entry in self.entries:
            if entry.tag == tag:
                return entry
        return None

    def value(self, tag: str) -> str | None:
        """Return a fixed field's value. Some files give it as the element's text."""
        entry = self.field(tag)
        if entry is None:
            return None
        return entry.value if entry.value is not None else entry.text

    def identity(self) -> tuple[str, ...]:
        """Return the field values that identify this part among its siblings, with padding; '' for a missing one."""
        return tuple(self.value(tag) or "" for tag in LAYOUTS[self.kind].identity)

    def walk(self) -> "Iterator[Part]":
        """Yield this part and all its descendants."""
        yield self
        for part in self.parts:
            yield from part.walk()


class ElementKey(NamedTuple):
    """Identifies an element within its dataset. The header is an element too, with an empty identity."""

    kind: Kind
    identity: tuple[str, ...]


HEADER_KEY = ElementKey(Kind.HEADER, ())


def key_of(element: Part) -> ElementKey:
    return ElementKey(element.kind, element.identity())


def describe(kind: Kind, identity: Sequence[str]) -> str:
    """Name a part in words, such as 'section A to B of line 7'."""
    names = [name.strip() or "?" for name in identity]
    if kind is Kind.SECTION:
        return f"section {names[1]} to {names[2]} of line {names[0]}"
    return " ".join([LAYOUTS[kind].noun, *names])


def tally(elements: Iterable[Part]) -> Counter[str]:
    """Count the parts and parameters of the elements, keyed by the field names of `Counts`."""
    counts: Counter[str] = Counter()
    for element in elements:
        for part in element.walk():
            if name := LAYOUTS[part.kind].counted_as:
                counts[name] += 1
            counts["parameters"] += _count_parameters(part.entries)
    return counts


def _count_parameters(entries: Sequence[Entry]) -> int:
    unusual = [entry for entry in entries if entry.tag is not None]
    count = len(entries) - len(unusual)
    for entry in unusual:
        count += (entry.tag or "").endswith("Parameter")
        if entry.children:
            count += _count_parameters(entry.children)
    return count


def same_content(first: Sequence[Part], second: Sequence[Part]) -> bool:
    """Return whether two lists of parts have the same content, ignoring order at every depth."""
    ones, others = _drop_equal_pairs(first, second)
    if len(ones) != 1 or len(others) != 1:
        return ones == others or _unordered(ones) == _unordered(others)
    (one,), (other,) = ones, others
    entries, other_entries = _drop_equal_pairs(one.entries, other.entries)
    return (
        _scalars(one) == _scalars(other)
        and _unordered_entries(entries) == _unordered_entries(other_entries)
        and same_content(one.parts, other.parts)
    )


def _drop_equal_pairs(first: Sequence[Item], second: Sequence[Item]) -> tuple[Sequence[Item], Sequence[Item]]:
    """Drop the items that are equal at the same index. This is a shortcut: after an update, nearly all are."""
    if len(first) != len(second):
        return first, second
    places = [place for place, item in enumerate(first) if item != second[place]]
    return [first[place] for place in places], [second[place] for place in places]


def _scalars(part: Part) -> Hashable:
    return (
        part.kind,
        part.valid_from,
        part.valid_until,
        part.attributes,
        part.text,
        part.namespace,
        part.subsets,
    )


def _unordered(parts: Sequence[Part]) -> Hashable:
    return _bag((_scalars(part), _unordered_entries(part.entries), _unordered(part.parts)) for part in parts)


def _unordered_entries(entries: Sequence[Entry]) -> Hashable:
    return _bag(
        (replace(entry, children=()), _unordered_entries(entry.children)) if entry.children else entry
        for entry in entries
    )


def _bag(items: Iterable[Hashable]) -> Hashable:
    return frozenset(Counter(items).items())
