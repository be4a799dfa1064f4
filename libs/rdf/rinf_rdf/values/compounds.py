"""Values of several figures, which the vocabulary spreads over several triples."""

import re
from collections.abc import Callable, Mapping, Sequence

from msgspec.structs import replace

from rinf_contracts.catalogue import (
    Catalogue,
    ContactStrip,
    LoadCapability,
    Parameter,
    RaisedPantographs,
    Separation,
    ValueType,
    VerticalRadius,
)
from rinf_contracts.catalogue.composites import figure
from rinf_contracts.network import Entry
from rinf_rdf.iris import Context
from rinf_rdf.terms import TYPE, Node, era, literal, typed
from rinf_rdf.values.forms import ECHO, Form, Visit, Written
from rinf_rdf.values.scalars import Answer, Concept, Number, number_or_text

_WHOLE, _DOUBLE = Number(whole=True), Number(whole=False)
_CREST, _HOLLOW = era("minimumVerticalRadiusCrest"), era("minimumVerticalRadiusHollow")
_CONTENT = era("contactStripMaterialMetallicContent")

Split = Callable[[str], Sequence[str | None] | None]


class Compound(Form):
    """A node with one property for each figure. `fields` also says how each stands in the submitted text."""

    def __init__(
        self,
        name: str,
        fields: Mapping[str, tuple[Form, str]],
        split: Split,
        *,
        separator: str = " ",
        older: str | None = None,
    ) -> None:
        self._name, self._fields, self._split, self._separator = name, fields, split, separator
        self.also = {era(older): ECHO} if older else {}

    def write_text(self, predicate: str, text: str, context: Context) -> Written | None:
        figures = self._split(text)
        if figures is None:
            return None
        collection = self._name[0].lower() + self._name[1:]
        subject = context.value_iri(collection, *(each or "-" for each in figures))
        statements = [
            (era(name), form.term(each) or literal(each))
            for (name, (form, _)), each in zip(self._fields.items(), figures, strict=True)
            if each is not None
        ]
        node = Node(subject, ((TYPE, era(self._name)), *statements), shared=True)
        return Written(((predicate, subject),), (node,))

    def node_text(self, term: str, visit: Visit) -> str | None:
        pieces = []
        for name, (form, wording) in self._fields.items():
            if value := visit.take(term, era(name)):
                text = form.text(value) if value[0] == '"' else form.node_text(value, visit)
                if text is None:
                    return None
                pieces.append(wording.format(text))
        return self._separator.join(pieces) or None


class _WordedAnswer(Answer):
    """A yes or no whose range the ontology gives as a string."""

    def term(self, text: str) -> str:
        return literal(text)


class Radii(Number):
    def __init__(self, read: Callable[[str], object]) -> None:
        super().__init__(whole=True)
        self._read = read
        self.also = {_CREST: "crest", _HOLLOW: "hollow"}

    def write_text(self, predicate: str, text: str, context: Context) -> Written | None:
        radii = self._read(text)
        if not isinstance(radii, VerticalRadius):
            return None
        crest, hollow = typed(str(radii.crest), "integer"), typed(str(radii.hollow), "integer")
        return Written(((_CREST, crest), (_HOLLOW, hollow)))

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        radius = (piece.value or "").zfill(3)
        if entry is None:
            return replace(piece, value=radius) if role == "crest" else None
        if role == "hollow" and entry.value and "+" not in entry.value:
            return replace(entry, value=f"{entry.value}+{radius}")
        return None


class Strip(Concept):
    def __init__(self, catalogue: Catalogue, parameter: Parameter) -> None:
        super().__init__(catalogue.codes(parameter))
        self._catalogue, self._parameter = catalogue, parameter
        self.also = {_CONTENT: "content"}

    def write_text(self, predicate: str, text: str, context: Context) -> Written | None:
        strip = self._catalogue.read(self._parameter, text)
        if not isinstance(strip, ContactStrip) or strip.metallic_content is None:
            return super().write_text(predicate, text, context)
        material, content = self.term(strip.material.code), _WHOLE.term(figure(strip.metallic_content))
        return Written(((predicate, material), (_CONTENT, content))) if material and content else None

    def text(self, term: str) -> str | None:
        return number_or_text(term)

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        """The track states one content for all its materials. It is that of those with metal in them."""
        strip = self._catalogue.read(self._parameter, entry.value if entry else None)
        if entry is None or not isinstance(strip, ContactStrip) or strip.metallic_content is not None:
            return None
        has_metal = re.search("additive|clad|impregnated", strip.material.label, re.IGNORECASE)
        return replace(entry, value=f"{entry.value} {piece.value}") if has_metal else None


def compound_form(catalogue: Catalogue, parameter: Parameter, name: str | None) -> Form | None:
    def read(text: str) -> object:
        return catalogue.read(parameter, text)

    def split(text: str) -> Sequence[str | None] | None:
        return _figures(read(text))

    match parameter.type:
        case ValueType.VERTICAL_RADIUS:
            return Radii(read)
        case ValueType.CONTACT_STRIP:
            return Strip(catalogue, parameter)
        case ValueType.LOAD_CAPABILITY:
            category = Concept(catalogue.codes(parameter))
            fields = {"loadCapabilityLineCategory": (category, "{}"), "loadCapabilitySpeed": (_WHOLE, "{}")}
            return Compound("LoadCapability", fields, split)
        case ValueType.RAISED_PANTOGRAPHS:
            wordings = {"Number": "{}", "Distance": "{:0>3}", "Speed": "{:0>3}"}
            fields = {f"raisedPantographs{each}": (_WHOLE, wording) for each, wording in wordings.items()}
            older = "raisedPantographsDistanceAndSpeed"
            return Compound("RaisedPantographsDistanceAndSpeed", fields, split, older=older)
        case ValueType.PHASE_SEPARATION:
            return _separation("PhaseInfo", "phaseInfo", Answer(), split)
        case ValueType.SYSTEM_SEPARATION:
            return _separation("SystemSeparationInfo", "systemSeparationInfo", _WordedAnswer(), split)
    return _IN_TEXT.get(name or "")


def _separation(name: str, stem: str, change: Form, split: Split) -> Compound:
    fields = {
        f"{stem}DistanceType": (Form(), "distance type {}"),
        f"{stem}Length": (_WHOLE, "length {}"),
        f"{stem}SwitchOffBreaker": (Answer(), "switch off breaker {}"),
        f"{stem}PantographLowered": (Answer(), "lower pantograph {}"),
        f"{stem}ChangeSupplySystem": (change, "change supply system {}"),
        f"{stem}Km": (_DOUBLE, "km {}"),
    }
    return Compound(name, fields, split, separator=" + ", older=stem)


def _figures(reading: object) -> Sequence[str | None] | None:
    match reading:
        case LoadCapability():
            return reading.category.code, str(reading.speed)
        case RaisedPantographs():
            return str(reading.number), str(reading.spacing), str(reading.speed)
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


_IN_TEXT: dict[str, Form] = {
    "tdsMinAxleLoadVehicleCategory": Compound(
        "MinAxleLoadVehicleCategory",
        {
            "minAxleLoad": (_DOUBLE, "{}"),
            "minAxleLoadVehicleCategory": (Concept(None, "min-axle-load-vehicle-categories"), "{}"),
        },
        _by_pattern(r"(\d{1,3}(?:[.,]\d{1,3})?)(?:[ +]{1,3}(\d{1,3}))?"),
    ),
    "tdsFrenchTrainDetectionSystemLimitation": Compound(
        "FrenchTrainDetectionSystemLimitation",
        {
            "frenchTrainDetectionSystemLimitationApplicable": (Answer(), "{}"),
            "frenchTrainDetectionSystemLimitationNumber": (Concept(None, "train-detection-numbers"), "{}"),
        },
        _by_pattern(r"([YN])(?:[ +]{1,3}(\d))?"),
        separator="+",
    ),
    "tdsMaximumMagneticField": Compound(
        "MaximumMagneticField",
        {f"maximumMagneticFieldDirection{axis}": (_WHOLE, "{}") for axis in "XYZ"},
        _by_pattern(r"(\d{1,6})[ +]{1,3}(\d{1,6})[ +]{1,3}(\d{1,6})"),
    ),
}
"""Compounds that the catalogue holds as text."""
