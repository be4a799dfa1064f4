"""Parses an ERATV export into its characteristics, each with its values for each configuration."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from lxml import etree

_DECLARATION = re.compile(r"<\?xml\s[^<>]*\?>")
_NUMBER = re.compile(r"\d+(?:\.\d+)+")
_CABS = "4.1.1"
"""Listed under the general information, though its number is that of a technical characteristic."""
_VALUE_TAGS = ("value", "tsi")
_AUTHORISATIONS = "3."
"""The section that has limits of its own. It may be long, since it grows with each state and configuration."""
_CONDITIONS = r"3\.0|3\.\d+\.(1|2\.[1-4])"
_MAX_AUTHORISATIONS = 100
_MAX_CONDITIONS = 2000
_MAX_CONDITION_CHARACTERS = 200_000
_MAX_CHARACTERISTICS = 5000
_MAX_VALUES = 10_000
_MAX_CHARACTERS = 100_000
_MAX_LABEL_LENGTH = 500
"""For a unit and a configuration's name. The latter is repeated with each value."""


class EratvError(ValueError):
    """The text is no ERATV export. The message says why, and what to do."""


@dataclass(frozen=True)
class RawValue:
    text: str
    unit: str = ""
    configuration: str = ""
    """Such as `1435mm / AC 15kV-16.7Hz / PZB 90`, or any part of that. Empty for the whole vehicle."""

    def __str__(self) -> str:
        return f"{self.configuration}: " * bool(self.configuration) + f"{self.text} {self.unit}".strip()


@dataclass
class Characteristic:
    number: str
    name: str
    values: list[RawValue] = field(default_factory=list)


@dataclass
class Authorisation:
    title: str
    """Its state, or the Union."""
    characteristics: list[Characteristic] = field(default_factory=list)

    def item(self, pattern: str) -> tuple[str, list[RawValue]]:
        """Return the number and the values of an item. The second figure of a number counts the authorisations."""
        found = [each for each in self.characteristics if re.fullmatch(pattern, each.number)]
        return found[0].number if found else "", [value for each in found for value in each.values]


def read_document(text: str) -> tuple[dict[str, Characteristic], list[Authorisation]]:
    """Return the characteristics by ERATV number, and those of section 3 by authorisation too."""
    found: dict[str, Characteristic] = {}
    authorisations: dict[object, Authorisation] = {}
    for holder in _vehicle_type(text).iter(etree.Element):
        if _tag(holder) == "authorisation":
            title = next((str(value) for key, value in holder.items() if key.lower() == "title"), "")
            authorisations[holder] = Authorisation(" ".join(title.split())[:_MAX_LABEL_LENGTH])
        for each in _characteristics_in(holder):
            found.setdefault(each.number, Characteristic(each.number, each.name)).values.extend(each.values)
            if each.number.startswith(_AUTHORISATIONS):
                owners = (
                    element for element in (holder, *holder.iterancestors()) if element in authorisations
                )
                key = next(owners, each.number.split(".")[1])
                authorisations.setdefault(key, Authorisation("")).characteristics.append(each)
    if not any(n.startswith("4.") and n != _CABS and each.values for n, each in found.items()):
        raise EratvError("The export has no technical characteristics. Export the whole type from ERATV.")
    _check_size(found, [*authorisations.values()])
    return found, [*authorisations.values()]


def _check_size(found: dict[str, Characteristic], authorisations: list[Authorisation]) -> None:
    conditions = [text for each in authorisations for text in {v.text for v in each.item(_CONDITIONS)[1]}]
    values = [v for n, each in found.items() if not n.startswith(_AUTHORISATIONS) for v in each.values]
    for size, limit, what in (
        (len(found), _MAX_CHARACTERISTICS, "characteristics"),
        (len(authorisations), _MAX_AUTHORISATIONS, "authorisations"),
        (len(conditions), _MAX_CONDITIONS, "different restrictions"),
        (sum(map(len, conditions)), _MAX_CONDITION_CHARACTERS, "characters in its restrictions"),
        (len(values), _MAX_VALUES, "technical values"),
        (sum(len(value.text) for value in values), _MAX_CHARACTERS, "characters in its technical values"),
    ):
        if size > limit:
            raise EratvError(
                f"The export has more than the limit of {limit:,} {what}. Export the type from ERATV again."
            )


def _vehicle_type(text: str) -> etree._Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(_DECLARATION.sub("", text, count=1).encode(), parser)
    except etree.XMLSyntaxError as error:
        raise EratvError(f"The XML is not well formed: {error.msg}. Export it from ERATV again.") from error
    if next(root.iter(etree.Entity), None) is not None:
        raise EratvError("The XML uses entities, which are never expanded. Write their text in their place.")
    types = [element for element in root.iter(etree.Element) if _tag(element) == "vehicletype"]
    if not types:
        raise EratvError(f"The XML is a <{_tag(root)[:60]}> without a <VehicleType>. Send an ERATV export.")
    if len(types) > 1:
        raise EratvError(f"The file holds {len(types)} vehicle types. Send one at a time.")
    return types[0]


def _characteristics_in(holder: etree._Element) -> Iterator[Characteristic]:
    """Yield the characteristics that an element lists in a row: a name, a code, the values, the next name..."""
    children = list(holder)
    codes = [place for place, child in enumerate(children) if _tag(child) == "code"]
    for start, end in pairwise([*codes, len(children)]):
        code = _text(children[start])
        if number := _NUMBER.match(code):
            named = start and _tag(children[start - 1]) == "name"
            name = _text(children[start - 1]) if named else code[number.end() :].strip(" :")
            yield Characteristic(
                number[0], name.removesuffix(" TC"), list(_values(children[start + 1 : end]))
            )


def _values(elements: list[etree._Element], configuration: str = "") -> Iterator[RawValue]:
    for element, following in zip(elements, [*elements[1:], None], strict=False):
        if _tag(element) in _VALUE_TAGS and (text := _text(element)):
            unit = _text(following) if following is not None and _tag(following) == "unit" else ""
            yield RawValue(text, unit[:_MAX_LABEL_LENGTH], configuration[:_MAX_LABEL_LENGTH])
        elif _tag(element) == "configurations":
            for inner in element:
                name = next((_text(each) for each in inner if _tag(each) == "name"), "")
                yield from _values(list(inner), name)


def _tag(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2].rpartition(":")[2].lower()


def _text(element: etree._Element) -> str:
    return " ".join(" ".join(map(str, element.itertext())).split())
