"""What a part says beside its parameters: its fields, its net references and its further properties."""

from collections.abc import Iterable

import msgspec
from pydantic import BaseModel, Field, JsonValue

from rinf_contracts.differences.topology import entry_in_words, entry_label, entry_meaning
from rinf_contracts.network import PROPERTY_TAG, REFERENCE_TAG, Entry, Kind, Part
from rinf_contracts.topology.fields import FIELDS, field_of
from rinf_contracts.topology.readings import short_id
from rinf_contracts.topology.references import read_reference
from rinf_topology.placement import linear_elements_of


class ElementLink(BaseModel):
    kind: Kind = Field(description="What `/topology/lookup` takes, with the ID.")
    id: str = Field(description="Without padding.")
    short_id: str = Field(description="The ID, or the last segment of an IRI.")


class StatementView(BaseModel):
    key: str = Field(description="A field's key in the JSON format, a reference's type, or a property's IRI.")
    name: str = Field(description="In English.")
    reading: JsonValue = Field(
        description="A number, a truth value or a text; a reference as in the JSON format; a property's RDF term."
    )
    in_words: str = Field(description="For people, such as 'lies on e1 from 0 to 4,000 m'.")
    links: list[ElementLink] = Field(description="The elements that it names.")


class Statements(BaseModel):
    fields: list[StatementView] = Field(
        default=[], description="Those that are no parameters of the law, such as a point's manager."
    )
    references: list[StatementView] = Field(
        default=[], description="Where it lies on the track-level network."
    )
    properties: list[StatementView] = Field(
        default=[], description="What else it says in ERA's vocabulary, such as further labels."
    )


def linear_element_links(ids: Iterable[str]) -> list[ElementLink]:
    return [ElementLink(kind=Kind.LINEAR_ELEMENT, id=id, short_id=short_id(id)) for id in ids]


def statements_of(part: Part) -> Statements:
    found = Statements()
    lists = {REFERENCE_TAG: found.references, PROPERTY_TAG: found.properties}
    for entry in part.entries:
        if entry.tag and (name := entry_label(part.kind, entry)):
            lists.get(entry.tag, found.fields).append(_view(part.kind, entry, name))
    order = [field.key for field in FIELDS.get(part.kind, ())]
    found.fields.sort(key=lambda view: order.index(view.key))
    return found


def _view(kind: Kind, entry: Entry, name: str) -> StatementView:
    view = StatementView(
        key=entry.name, name=name, reading=entry.given, in_words=entry_in_words(kind, entry), links=[]
    )
    if reference := read_reference(entry):
        reading = msgspec.json.decode(msgspec.json.encode(reference))
        view.key, view.reading = reading["type"], reading
        view.links = linear_element_links(linear_elements_of(Part(Kind.OTHER_ELEMENT, entries=[entry])))
    elif field := field_of(kind, entry.tag):
        view.key = field.key
        if isinstance(meaning := entry_meaning(kind, entry), str | float | bool):
            view.reading = meaning
        if field.target and entry.given:
            view.links = [ElementLink(kind=field.target, id=entry.given, short_id=short_id(entry.given))]
    return view
