"""The detailed view of one element, with all its parameters and parts."""

from collections.abc import Iterable
from datetime import date
from urllib.parse import quote

import msgspec
from pydantic import BaseModel, Field, JsonValue

from rinf_chassis.service.app import API
from rinf_contracts.catalogue import Catalogue, Code, Parameter, ValueType, load_catalogue
from rinf_contracts.catalogue.applicability import Circumstances
from rinf_contracts.differences.topology import entry_label
from rinf_contracts.differences.views import DifferenceView
from rinf_contracts.documents import document_name
from rinf_contracts.network import Entry, Kind, Part
from rinf_query.api.elements.lookup.statements import Statements, statements_of
from rinf_query.tables.elements.summaries import PointSummary, SectionSummary

_MISSING = "The numbers of parameters in force that have no entry, and that no other value rules out."


class ParameterView(BaseModel):
    """An entry as submitted, and what the catalogue makes of it."""

    id: str = Field(description="The parameter's XML ID, or the tag of a fixed field.")
    number: str | None = Field(description="Its number in the law. Null if the catalogue does not know it.")
    name: str | None = Field(description="Its English name.")
    group: str | None = Field(description="The heading that it stands under in the law.")
    unit: str | None = Field(description="The unit of its reading.")
    applicability: str | None = Field(description="Y, N or NYA (not yet available), as submitted.")
    value: str | None = Field(description="The text as submitted.")
    set: str | None = Field(description="The Set that ties it to other entries, as submitted.")
    subset: str | None = Field(description="The subset of common characteristics that it comes from.")
    attributes: dict[str, str] = Field(description="Its other attributes, as submitted.")
    reading: JsonValue = Field(
        description="A number, a truth value, a text, a `code` with its `label`, or the fields of a "
        "composite value. Null if the entry does not apply or its text cannot be read."
    )
    in_words: str | None = Field(description="For people, such as '100 km/h'. Null for an unknown parameter.")
    documents: str | None = Field(description="For a reference to a document: the path that lists its files.")


class PartView(Statements):
    kind: Kind
    id: str | None
    valid_from: str | None
    valid_until: str | None
    parameters: list[ParameterView]
    missing: list[str] = Field(description=_MISSING)
    parts: list["PartView"]


class ElementContent(Statements):
    since_version: int = Field(description="The version of the dataset in which this element last changed.")
    announced_days: list[date] = Field(
        description="The later days on which a period of it, or of a part, starts. Ask with `on` to see one."
    )
    announced: list[DifferenceView] = Field(
        default=[],
        description="The values that give way to others on later days, the earliest first. `before` is what is shown.",
    )
    parameters: list[ParameterView]
    missing: list[str] = Field(description=_MISSING)
    parts: list[PartView]


class PointDetail(ElementContent, PointSummary):
    pass


class SectionDetail(ElementContent, SectionSummary):
    pass


def element_content(
    element: Part, dataset: str, since_version: int, starts: Iterable[date], announced: list[DifferenceView]
) -> ElementContent:
    view = part_view(element, dataset=dataset)
    shared = {name: value for name, value in view if name in ElementContent.model_fields}
    return ElementContent(
        **shared, since_version=since_version, announced_days=sorted(starts), announced=announced
    )


def part_view(part: Part, *holders: Part, dataset: str | None = None) -> PartView:
    catalogue = load_catalogue()
    entries = zip(catalogue.of_entries(part), part.entries, strict=True)
    return PartView(
        kind=part.kind,
        id=next(iter(part.identity()), None),
        valid_from=part.valid_from,
        valid_until=part.valid_until,
        parameters=[
            _parameter(catalogue, parameter, entry, dataset)
            for parameter, entry in entries
            if parameter or not entry_label(part.kind, entry)
        ],
        **dict(statements_of(part)),
        missing=_missing(catalogue, part, holders),
        parts=[part_view(child, *holders, part, dataset=dataset) for child in part.parts],
    )


def _parameter(
    catalogue: Catalogue, parameter: Parameter | None, entry: Entry, dataset: str | None
) -> ParameterView:
    return ParameterView(
        id=entry.name,
        number=parameter.number if parameter else None,
        name=parameter.name if parameter else None,
        group=parameter.group if parameter else None,
        unit=parameter.unit if parameter else None,
        applicability=entry.applicability,
        value=entry.text if entry.value is None else entry.value,
        set=entry.set,
        subset=entry.subset,
        attributes=dict(entry.attributes),
        reading=_as_json(catalogue.read_entry(parameter, entry)) if parameter else None,
        in_words=catalogue.in_words(parameter, entry) if parameter else None,
        documents=_documents_path(dataset, parameter, entry),
    )


def _documents_path(dataset: str | None, parameter: Parameter | None, entry: Entry) -> str | None:
    if dataset and parameter and parameter.type is ValueType.DOCUMENT and entry.given:
        return f"{API}/datasets/{dataset}/documents?reference={quote(document_name(entry.given), safe='')}"
    return None


def _as_json(reading: object) -> JsonValue:
    """Convert a reading to JSON. Each code, at any depth, keeps only its label: the rest is in its code list."""
    match reading:
        case Code():
            return {"code": reading.code, "label": reading.label}
        case msgspec.Struct():
            return {name: _as_json(value) for name, value in msgspec.structs.asdict(reading).items()}
        case tuple() | list():
            return [_as_json(item) for item in reading]
    plain: JsonValue = msgspec.to_builtins(reading)
    return plain


def _missing(catalogue: Catalogue, part: Part, holders: tuple[Part, ...]) -> list[str]:
    given = catalogue.index(part)
    circumstances = Circumstances.of(catalogue, part, *holders)
    return [
        parameter.number
        for parameter in catalogue.parameters
        if parameter.element is part.kind
        and not parameter.retired
        and parameter.number not in given
        and circumstances.applies(parameter) is not False
    ]
