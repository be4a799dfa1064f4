"""Describes the part of a row for a list."""

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences.topology import entry_in_words, reference_in_words
from rinf_contracts.differences.views import Days
from rinf_contracts.network import Kind, Part
from rinf_contracts.topology import fields
from rinf_contracts.topology.readings import short_id
from rinf_contracts.topology.references import references_of
from rinf_query.api.elements.lookup.statements import linear_element_links
from rinf_query.api.elements.topology.models import TopologyHit
from rinf_query.tables.topology.reading import PlacedPart
from rinf_query.tables.topology.rows import id_of, label_of
from rinf_topology.elements import End, NetRelation
from rinf_topology.placement import SIGNAL_KINDS, linear_elements_of

_MAX_LENGTH = 250
_SHOWN_FIELDS = {
    fields.LENGTH.tag: "{} m long",
    fields.KILOMETRE.tag: "km {}",
    fields.LINE.tag: "line {}",
    fields.AREA_TYPES.tag: "{}",
    fields.CLASS.tag: "{}",
}
_SIGNAL_TYPES = ("1.1.1.3.14.2", "1.2.1.0.8.2")
_MOVES = {
    "Both": "trains pass both ways between {a} and {b}",
    "AB": "trains pass only from {a} to {b}",
    "BA": "trains pass only from {b} to {a}",
    "None": "no train passes between {a} and {b}",
    None: "joins {a} and {b}, with no readable navigability",
}


def to_hit(placed: PlacedPart) -> TopologyHit:
    part, element, id = placed.part, placed.element, id_of(placed.part)
    keys = {Kind.OPERATIONAL_POINT: ("point",), Kind.SECTION: ("line", "start", "end")}.get(element.kind, ())
    return TopologyHit(
        dataset=placed.dataset,
        kind=part.kind,
        id=id,
        short_id=short_id(id),
        name=label_of(part),
        in_words=_in_words(part),
        linear_elements=linear_element_links(linear_elements_of(part)),
        holder_id=id_of(placed.holder) if placed.holder and placed.holder is not element else None,
        **dict(Days.of(placed.days)),
        **{key: name.strip() for key, name in zip(keys, element.identity(), strict=False)},
    )


def signal_type(part: Part) -> str | None:
    catalogue = load_catalogue()
    entries = catalogue.index(part)
    given = ((catalogue[number], entry) for number in _SIGNAL_TYPES for entry in entries.get(number, ()))
    return (
        " + ".join(catalogue.in_words(parameter, entry) for parameter, entry in given if entry.given) or None
    )


def _in_words(part: Part) -> str:
    if part.kind is Kind.NET_RELATION and (relation := NetRelation.of(part)):
        return _MOVES[relation.navigability].format(a=_end(relation.a), b=_end(relation.b))
    facts = [
        _SHOWN_FIELDS[entry.tag].format(entry_in_words(part.kind, entry))
        for entry in part.entries
        if entry.tag in _SHOWN_FIELDS and entry.given and fields.field_of(part.kind, entry.tag)
    ]
    if part.kind in SIGNAL_KINDS and (type := signal_type(part)):
        facts.append(type)
    words = "; ".join([*facts, *map(reference_in_words, references_of(part))])
    return words if len(words) <= _MAX_LENGTH else f"{words[:_MAX_LENGTH]}…"


def _end(end: End) -> str:
    return f"the {'origin' if end.at_origin else 'end'} of {short_id(end.element)}"
