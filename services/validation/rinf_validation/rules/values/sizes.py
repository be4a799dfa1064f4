"""Checks that no identifier or text is longer than its limit."""

from collections.abc import Iterator
from itertools import filterfalse
from typing import NamedTuple

import msgspec

from rinf_contracts import limits
from rinf_contracts.catalogue import Parameter, ValueType
from rinf_contracts.findings import Severity
from rinf_contracts.network import LAYOUTS, PROPERTY_TAG, REFERENCE_TAG, Attributes, Entry, Part
from rinf_contracts.topology.fields import GEOMETRY, field_of
from rinf_rdf.unplaced import TRIPLE_TAG
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings, Rule

VALUE_TOO_LONG = Rule(
    "value-too-long",
    Severity.ERROR,
    "{field} is longer than the limit of {limit}. Shorten it, or check the program that wrote it.",
)

_CODE_FIELDS = ("IMCode", "OPTafTapCode")
"""The ends of the tags of those fields that hold an identifier, besides the part's own."""
_IDENTIFYING_ATTRIBUTES = ("NationalIdentNum", "Code")
_GROWING_TYPES = (ValueType.GEOMETRY, ValueType.GRADIENT_PROFILE)
_GROWING_TAGS = (TRIPLE_TAG, PROPERTY_TAG, REFERENCE_TAG)
"""The tags of the entries that may hold a geometry among other things."""
_MAX_CACHED = 20_000
_MAX_SHOWN = 60


class _LimitedText(NamedTuple):
    field: str
    text: str | None
    limit: int


class SizeChecker:
    """Checks every text of each part. It remembers short entries, since nine in ten repeat an earlier one."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._short: set[Entry] = set()

    def check(self, context: PartContext) -> None:
        part = context.part
        for limited in _part_texts(part):
            if limited.text and (size := len(limited.text.encode())) > limited.limit:
                self._report(context, limited, size)
        if len(self._short) > _MAX_CACHED:
            self._short.clear()
        for entry in filterfalse(self._short.__contains__, part.entries):
            if len(msgspec.json.encode(entry)) <= limits.IDENTITY_BYTES:
                self._short.add(entry)
            else:
                self._check_entry(context, entry)

    def _check_entry(self, context: PartContext, entry: Entry) -> None:
        parameter = context.catalogue.of_entry(context.part.kind, entry)
        name = (
            f"{parameter.number} ({parameter.name})" if parameter else entry.name[:_MAX_SHOWN] or "An entry"
        )
        for limited in _entry_texts(entry, name, _value_limit(context, parameter, entry)):
            if limited.text and (size := len(limited.text.encode())) > limited.limit:
                self._report(context, limited, size, entry)

    def _report(
        self, context: PartContext, limited: _LimitedText, size: int, entry: Entry | None = None
    ) -> None:
        # The size is in the value, by which an update tells a new finding from one that stood before.
        value = f"{(limited.text or '')[:_MAX_SHOWN]}… ({size:,} bytes)"
        place = context.occurrence_at(entry) if entry else context.occurrence()
        occurrence = msgspec.structs.replace(place, value=value)
        self._findings.add(
            VALUE_TOO_LONG, occurrence, field=limited.field, limit=limits.in_words(limited.limit)
        )


def _value_limit(context: PartContext, parameter: Parameter | None, entry: Entry) -> int:
    # An element's own ID is left to the rules about identity.
    is_id = context.parent is not None and entry.tag in LAYOUTS[context.part.kind].identity
    field = field_of(context.part.kind, entry.tag)
    if is_id or (entry.tag or "").endswith(_CODE_FIELDS) or (field and field.target):
        return limits.IDENTITY_BYTES
    if entry.tag in _GROWING_TAGS or field is GEOMETRY or (parameter and parameter.type in _GROWING_TYPES):
        return limits.GEOMETRY_BYTES
    return limits.TEXT_BYTES


def _part_texts(part: Part) -> Iterator[_LimitedText]:
    texts = {
        "ValidityDateStart": part.valid_from,
        "ValidityDateEnd": part.valid_until,
        "The text of an XML element": part.text,
        "A namespace": part.namespace,
        "An IRI": part.iri,
    }
    for field, text in texts.items():
        if text and len(text) > limits.IDENTITY_BYTES:
            yield _LimitedText(field, text, limits.TEXT_BYTES)
    for subset in part.subsets:
        yield _LimitedText("The ID of a subset", subset, limits.IDENTITY_BYTES)
    if part.attributes:
        yield from _attribute_texts(part.attributes, f"<{LAYOUTS[part.kind].tag}>")


def _entry_texts(entry: Entry, name: str, value_limit: int) -> Iterator[_LimitedText]:
    yield _LimitedText(name, entry.value, value_limit)
    yield _LimitedText(name, entry.text, value_limit)
    for field, text in {"ID": entry.id, "tag": entry.tag, "Set": entry.set, "subset": entry.subset}.items():
        yield _LimitedText(f"The {field} of {name}", text, limits.IDENTITY_BYTES)
    others = {"IsApplicable": entry.applicability, "OptionalValue": entry.label, "namespace": entry.namespace}
    for field, text in others.items():
        yield _LimitedText(f"The {field} of {name}", text, limits.TEXT_BYTES)
    yield from _attribute_texts(entry.attributes, name)
    for child in entry.children:
        yield from _entry_texts(child, name, value_limit)


def _attribute_texts(attributes: Attributes, holder: str) -> Iterator[_LimitedText]:
    for name, text in attributes:
        limit = limits.IDENTITY_BYTES if name in _IDENTIFYING_ATTRIBUTES else limits.TEXT_BYTES
        yield _LimitedText(f"The name of an attribute of {holder}", name, limits.IDENTITY_BYTES)
        yield _LimitedText(f"The {name[:_MAX_SHOWN]} of {holder}", text, limit)
