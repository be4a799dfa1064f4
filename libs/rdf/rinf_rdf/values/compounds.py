"""Values of several figures, which the vocabulary spreads over several triples."""

import re
from collections.abc import Callable, Mapping, Sequence

from msgspec.structs import replace

from rinf_contracts.catalogue import (
    Catalogue,
    ContactStrip,
    DetectionLimitation,
    LoadCapability,
    MagneticField,
    Parameter,
    RaisedPantographs,
    Separation,
    ValueType,
    VerticalRadius,
)
from rinf_contracts.catalogue.composites import figure
from rinf_contracts.network import Entry
from rinf_rdf.iris import Context
from rinf_rdf.terms import ERA, TYPE, Node, era, literal, typed
from rinf_rdf.values.codecs import ECHO, Codec, Encoded, NodeReader
from rinf_rdf.values.scalars import BooleanCodec, ConceptCodec, NumberCodec, number_or_text
from rinf_rdf.values.structures import CanonicalTextCodec, DistanceMarksCodec, SignalLocationCodec

_WHOLE, _DOUBLE = NumberCodec(whole=True), NumberCodec(whole=False)
_CREST, _HOLLOW = era("minimumVerticalRadiusCrest"), era("minimumVerticalRadiusHollow")
_CONTENT = era("contactStripMaterialMetallicContent")
_LIMITATION_CONCEPT = re.compile(rf"<{re.escape(ERA)}concepts/train-detection/rinf/([YN](?:_[1-8])?)>")

Split = Callable[[str], Sequence[str | None] | None]


class CompoundCodec(Codec):
    """A node with one property for each figure. `fields` gives each one's codec and format in the submitted text."""

    def __init__(
        self,
        name: str,
        fields: Mapping[str, tuple[Codec, str]],
        split: Split,
        *,
        separator: str = " ",
        older: str | None = None,
    ) -> None:
        self._name, self._fields, self._split, self._separator = name, fields, split, separator
        self.extra_predicates = {era(older): ECHO} if older else {}

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        figures = self._split(text)
        if figures is None:
            return None
        collection = self._name[0].lower() + self._name[1:]
        subject = context.value_iri(collection, *(each or "-" for each in figures))
        statements = [
            (era(name), codec.term(each) or literal(each))
            for (name, (codec, _)), each in zip(self._fields.items(), figures, strict=True)
            if each is not None
        ]
        node = Node(subject, ((TYPE, era(self._name)), *statements), shared=True)
        return Encoded(((predicate, subject),), (node,))

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        pieces = []
        for name, (codec, template) in self._fields.items():
            if value := reader.take(term, era(name)):
                text = codec.text(value) if value[0] == '"' else codec.node_text(value, reader)
                if text is None:
                    return None
                pieces.append(template.format(text))
        return self._separator.join(pieces) or None


class _LimitationCodec(CompoundCodec):
    """A limitation of train detection, which 3.0 also has as one concept, such as `Y_3`."""

    def __init__(self, split: Split) -> None:
        stem, numbers = "frenchTrainDetectionSystemLimitation", ConceptCodec(None, "train-detection-numbers")
        fields = {f"{stem}Applicable": (BooleanCodec(), "{}"), f"{stem}Number": (numbers, "{}")}
        super().__init__("FrenchTrainDetectionSystemLimitation", fields, split, separator="+", older=stem)

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        concept = _LIMITATION_CONCEPT.fullmatch(term)
        return concept[1].replace("_", "+") if concept else super().node_text(term, reader)


class _StringBooleanCodec(BooleanCodec):
    """A yes or no that is written as a string, as the ontology's range demands."""

    def term(self, text: str) -> str:
        return literal(text)


class VerticalRadiusCodec(NumberCodec):
    def __init__(self, read: Callable[[str], object]) -> None:
        super().__init__(whole=True)
        self._read = read
        self.extra_predicates = {_CREST: "crest", _HOLLOW: "hollow"}

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        radii = self._read(text)
        if not isinstance(radii, VerticalRadius):
            return None
        crest, hollow = typed(str(radii.crest), "integer"), typed(str(radii.hollow), "integer")
        return Encoded(((_CREST, crest), (_HOLLOW, hollow)))

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        radius = (piece.value or "").zfill(3)
        if entry is None:
            return replace(piece, value=radius) if role == "crest" else None
        if role == "hollow" and entry.value and "+" not in entry.value:
            return replace(entry, value=f"{entry.value}+{radius}")
        return None


class ContactStripCodec(ConceptCodec):
    def __init__(self, catalogue: Catalogue, parameter: Parameter) -> None:
        super().__init__(catalogue.codes(parameter))
        self._catalogue, self._parameter = catalogue, parameter
        self.extra_predicates = {_CONTENT: "content"}

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        strip = self._catalogue.read(self._parameter, text)
        if not isinstance(strip, ContactStrip) or strip.metallic_content is None:
            return super().write_text(predicate, text, context)
        material, content = self.term(strip.material.code), _WHOLE.term(figure(strip.metallic_content))
        return Encoded(((predicate, material), (_CONTENT, content))) if material and content else None

    def text(self, term: str) -> str | None:
        return number_or_text(term)

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        """Add the track's one metallic content to an entry, if the entry's material has metal in it."""
        strip = self._catalogue.read(self._parameter, entry.value if entry else None)
        if entry is None or not isinstance(strip, ContactStrip) or strip.metallic_content is not None:
            return None
        has_metal = re.search("additive|clad|impregnated", strip.material.label, re.IGNORECASE)
        return replace(entry, value=f"{entry.value} {piece.value}") if has_metal else None


def compound_codec(catalogue: Catalogue, parameter: Parameter, name: str | None) -> Codec | None:
    def read(text: str) -> object:
        return catalogue.read(parameter, text)

    def split(text: str) -> Sequence[str | None] | None:
        return _figures(read(text))

    match parameter.type:
        case ValueType.VERTICAL_RADIUS:
            return VerticalRadiusCodec(read)
        case ValueType.CONTACT_STRIP:
            return ContactStripCodec(catalogue, parameter)
        case ValueType.LOAD_CAPABILITY:
            category = ConceptCodec(catalogue.codes(parameter))
            fields = {"loadCapabilityLineCategory": (category, "{}"), "loadCapabilitySpeed": (_WHOLE, "{}")}
            return CompoundCodec("LoadCapability", fields, split)
        case ValueType.RAISED_PANTOGRAPHS:
            templates = {"Number": "{}", "Distance": "{:0>3}", "Speed": "{:0>3}"}
            fields = {f"raisedPantographs{each}": (_WHOLE, template) for each, template in templates.items()}
            older = "raisedPantographsDistanceAndSpeed"
            return CompoundCodec("RaisedPantographsDistanceAndSpeed", fields, split, older=older)
        case ValueType.PHASE_SEPARATION:
            return _separation("PhaseInfo", "phaseInfo", BooleanCodec(), split)
        case ValueType.SYSTEM_SEPARATION:
            return _separation("SystemSeparationInfo", "systemSeparationInfo", _StringBooleanCodec(), split)
        case ValueType.MAGNETIC_FIELD:
            fields = {f"maximumMagneticFieldDirection{axis}": (_WHOLE, "{}") for axis in "XYZ"}
            return CompoundCodec("MaximumMagneticField", fields, split)
        case ValueType.DETECTION_LIMITATION:
            return _LimitationCodec(split)
        case ValueType.DISTANCE_MARKS:
            return DistanceMarksCodec(read, catalogue.codes(parameter))
        case ValueType.SIGNAL_LOCATION:
            return SignalLocationCodec(read)
        case ValueType.VEHICLE_IMPEDANCE | ValueType.RADIO_BLOCK_CENTRE:
            return CanonicalTextCodec(read)
    return _IN_TEXT.get(name or "")


def _separation(name: str, stem: str, change: Codec, split: Split) -> CompoundCodec:
    fields = {
        f"{stem}DistanceType": (Codec(), "distance type {}"),
        f"{stem}Length": (_WHOLE, "length {}"),
        f"{stem}SwitchOffBreaker": (BooleanCodec(), "switch off breaker {}"),
        f"{stem}PantographLowered": (BooleanCodec(), "lower pantograph {}"),
        f"{stem}ChangeSupplySystem": (change, "change supply system {}"),
        f"{stem}Km": (_DOUBLE, "km {}"),
    }
    return CompoundCodec(name, fields, split, separator=" + ", older=stem)


def _figures(reading: object) -> Sequence[str | None] | None:
    match reading:
        case LoadCapability():
            return reading.category.code, str(reading.speed)
        case RaisedPantographs():
            return str(reading.number), str(reading.spacing), str(reading.speed)
        case MagneticField():
            return str(reading.x), str(reading.y), str(reading.z)
        case DetectionLimitation():
            return "NY"[reading.exists], None if reading.number is None else str(reading.number)
        case Separation():
            answers = (reading.switch_off_breaker, reading.lower_pantograph, reading.change_supply_system)
            return (
                reading.distance_type,
                figure(reading.length),
                *(None if answer is None else "NY"[answer] for answer in answers),
                None if reading.kilometre is None else figure(reading.kilometre),
            )
    return None


def _by_pattern(pattern: str) -> Split:
    return lambda text: match.groups() if (match := re.fullmatch(pattern, text, re.ASCII)) else None


_IN_TEXT: dict[str, Codec] = {
    "tdsMinAxleLoadVehicleCategory": CompoundCodec(
        "MinAxleLoadVehicleCategory",
        {
            "minAxleLoad": (_DOUBLE, "{}"),
            "minAxleLoadVehicleCategory": (ConceptCodec(None, "min-axle-load-vehicle-categories"), "{}"),
        },
        _by_pattern(r"(\d{1,3}(?:[.,]\d{1,3})?)(?:[ +]{1,3}(\d{1,3}))?"),
    ),
}
"""Compounds that the catalogue holds as text."""
