"""Distance marks and signal locations, whose fields vocabulary 3.0 states one by one on the part."""

from collections.abc import Callable, Iterator

from msgspec.structs import replace

from rinf_contracts.catalogue import CodeList, Composite, DistanceMarks, SignalLocation
from rinf_contracts.network import Entry
from rinf_rdf.iris import Context
from rinf_rdf.terms import ERA, era, literal, own, typed
from rinf_rdf.values.codecs import Codec, Decoded, Encoded, NodeReader
from rinf_rdf.values.scalars import ConceptCodec, double, number_or_text

Read = Callable[[str], object]

FREQUENCY, APPEARANCE, POSITIONING = (
    era(f"linesideDistanceIndication{name}") for name in ("Frequency", "Appearance", "Positioning")
)
SIDES = {
    side: f"<{ERA}concepts/lineside-distance-indication-positioning/{number}>"
    for side, number in {"L": "00", "R": "01", "LR": "02"}.items()
}
SIGNAL_KILOMETRE = own("kilometre")

_SIDE_OF = {term: side for side, term in SIDES.items()}
_DIRECTIONS = {
    direction: f"<{ERA}concepts/track-running-directions/{number}>"
    for direction, number in {"N": "10", "O": "20", "B": "30"}.items()
}
_DIRECTION_OF = {
    f"<{ERA}concepts/{folder}/{number}>": direction
    for folder, numbers in {
        "track-running-directions": ("10", "20", "30"),
        "track-running-directions/rinf": ("10", "20", "30"),
        "orientations": ("00", "01", "02"),
    }.items()
    for direction, number in zip("NOB", numbers, strict=True)
}


class CanonicalTextCodec(Codec):
    """A structure as a literal in its usual spelling, which is what its node in 3.1 gives back."""

    def __init__(self, read: Read) -> None:
        self._read = read

    def term(self, text: str) -> str | None:
        reading = self._read(text)
        return literal(reading.as_submitted() or text) if isinstance(reading, Composite) else None


class DistanceMarksCodec(Codec):
    def __init__(self, read: Read, appearances: CodeList | None) -> None:
        self._read, self._appearances = read, ConceptCodec(appearances)
        # The pieces are joined in the order of their roles.
        self.extra_predicates = {FREQUENCY: "1 spacing", POSITIONING: "3 side"}

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        marks = self._read(text)
        if not isinstance(marks, DistanceMarks):
            return None
        statements = [
            (FREQUENCY, typed(str(marks.spacing), "integer")),
            *((predicate, self._appearances.term(each.code)) for each in marks.appearances),
            (POSITIONING, SIDES.get(marks.side or "")),
        ]
        return Encoded(tuple((name, term) for name, term in statements if term))

    def read(self, predicate: str, term: str, reader: NodeReader) -> Iterator[Decoded]:
        if predicate in self.extra_predicates or term[0] == '"':
            text, role = _SIDE_OF.get(term) or self.text(term), self.extra_predicates.get(predicate, "")
            text = number_or_text(term) if predicate == FREQUENCY else text
        else:
            text, role = self._appearances.node_text(term, reader), "2 appearance"
        if text is not None:
            yield Decoded(text, role=role)

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        if entry is None:
            return piece if role == "1 spacing" else replace(piece, value=f"? + {piece.value}")
        if role == "1 spacing" or not entry.value:
            return None
        is_further = role == "2 appearance" and " + " in entry.value
        return replace(entry, value=f"{entry.value}{',' if is_further else ' + '}{piece.value}")


class SignalLocationCodec(Codec):
    def __init__(self, read: Read) -> None:
        self._read = read
        self.extra_predicates = {SIGNAL_KILOMETRE: "kilometre"}

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        location = self._read(text)
        if not isinstance(location, SignalLocation):
            return None
        place = () if location.kilometre is None else ((SIGNAL_KILOMETRE, double(location.kilometre)),)
        return Encoded(((predicate, _DIRECTIONS[location.direction]), *place))

    def read(self, predicate: str, term: str, reader: NodeReader) -> Iterator[Decoded]:
        if predicate != SIGNAL_KILOMETRE:
            yield from super().read(predicate, term, reader)
        elif text := number_or_text(term):
            yield Decoded(text, role="kilometre")

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return _DIRECTION_OF.get(term)

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        if entry is None or entry.value not in _DIRECTIONS:
            return None
        return replace(entry, value=f"{piece.value} + {entry.value}")
