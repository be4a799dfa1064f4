"""Finds the properties that a later ontology has renamed or added, by their `era:rinfIndex`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile

from msgspec.structs import replace

from rinf_contracts.catalogue._vocabulary.concepts import folder_of
from rinf_contracts.catalogue._vocabulary.files import ERA, Resource, local_name
from rinf_contracts.catalogue.model import Parameter, ValueType

_NUMBER = re.compile(r"1\.[12](?:\.\d{1,3}){2,6}", re.ASCII)
_TYPES = {
    "boolean": ValueType.BOOLEAN,
    "Concept": ValueType.CODE,
    "Document": ValueType.DOCUMENT,
    **dict.fromkeys(("integer", "int", "positiveInteger", "nonNegativeInteger"), ValueType.INTEGER),
    **dict.fromkeys(("double", "decimal", "float"), ValueType.DECIMAL),
    **dict.fromkeys(("string", "langString", "anyURI"), ValueType.TEXT),
}
_UNITS = {"M": "m", "MilliM": "mm", "KiloM": "km", "KiloM-PER-HR": "km/h", "A": "A", "V": "V", "SEC": "s"}
_SET_GROUPS = {"ContactLineSystem": "contact_line_system", "TrainDetectionSystem": "train_detection"}


def with_properties(parameters: Sequence[Parameter], resources: Mapping[str, Resource]) -> list[Parameter]:
    """Return the parameters with their new names, followed by the new parameters."""
    ontology = _Ontology(parameters, resources)
    return [*map(ontology.renamed, parameters), *ontology.new_parameters()]


class _Ontology:
    def __init__(self, parameters: Sequence[Parameter], resources: Mapping[str, Resource]) -> None:
        self._parameters = parameters
        self._properties = {
            each.name: each
            for each in resources.values()
            if each.iri == ERA + each.name and each.is_a("ObjectProperty", "DatatypeProperty")
        }
        self._known = {name for each in parameters for name in (each.property, each.property_3_1)}
        headings = {iri for each in self._properties.values() for iri in each["subPropertyOf"]}
        self._by_number: dict[str, list[Resource]] = defaultdict(list)
        for each in self._properties.values():
            if not each.is_deprecated and each.iri not in headings:
                for number in dict.fromkeys(each["rinfIndex"]):
                    self._by_number[number].append(each)

    def renamed(self, parameter: Parameter) -> Parameter:
        """Add the one property that has taken the parameter's place. Several are pieces of it, and so are not it."""
        names = (parameter.property_3_1, parameter.property)
        older = [self._properties[name] for name in names if name in self._properties]
        if any(parameter.number in each["rinfIndex"] and not each.is_deprecated for each in older):
            return parameter
        heirs = self._by_number.get(parameter.number) or [
            self._properties[name]
            for each in older[:1]
            for name in map(local_name, each["isReplacedBy"])
            if name in self._properties
        ]
        if len(heirs) != 1 or heirs[0].name in self._known or not _holds_the_same(heirs[0], parameter):
            return parameter
        return replace(parameter, added_properties=(heirs[0].name,))

    def new_parameters(self) -> Iterator[Parameter]:
        numbers = {each.number for each in self._parameters}
        in_force = [each for each in self._parameters if not each.retired]
        for number, (first, *others) in self._by_number.items():
            is_new = number not in numbers and first.name not in self._known
            if is_new and not others and _NUMBER.fullmatch(number) and (value_type := _type_of(first)):
                nearest = max(in_force, key=lambda each: _shared_steps(each.number, number))
                yield Parameter(
                    number=number,
                    name=next(iter(first["label"]), first.name),
                    element=nearest.element,
                    group=nearest.group,
                    type=value_type,
                    unit=_unit_of(first),
                    code_list=folder_of(first["inSkosConceptScheme"][0]) if value_type == "code" else None,
                    repeats=not first.is_a("FunctionalProperty"),
                    set_group=_SET_GROUPS.get(local_name(next(iter(first["domain"]), ""))),
                    property=first.name,
                    property_3_1=first.name,
                )


def _shared_steps(number: str, other: str) -> int:
    pairs = zip(number.split("."), other.split("."), strict=False)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))


def _type_of(prop: Resource) -> ValueType | None:
    """Return the type of a property's values, or None if they are nodes of a structure that is not known."""
    value_type = _TYPES.get(local_name(next(iter(prop["range"]), "")))
    is_unlisted = value_type is ValueType.CODE and not prop["inSkosConceptScheme"]
    return ValueType.TEXT if is_unlisted else value_type


def _unit_of(prop: Resource) -> str | None:
    name = local_name(next(iter(prop["unitOfMeasure"]), ""))
    return _UNITS.get(name, name) or None


def _holds_the_same(prop: Resource, parameter: Parameter) -> bool:
    """Return whether the property's values can be read as the parameter's. One in another unit would be misread."""
    if (unit := _unit_of(prop)) in _UNITS.values() and parameter.unit not in (None, unit):
        return False
    return (_type_of(prop) is ValueType.BOOLEAN) == (parameter.type is ValueType.BOOLEAN) or not prop["range"]
