"""Facts: what triples say about entries, in a form that does not depend on the spelling of either.

An entry and a triple match when they give the same fact. That is how the reader checks that a note is still true.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.network import Entry, Kind
from rinf_rdf.classes import GROUP_HEADS, GROUPS, WITHOUT_VALUE
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import Context
from rinf_rdf.properties import RdfProperty, properties_of
from rinf_rdf.terms import Statement, Triple, text_of
from rinf_rdf.values.codecs import Encoded, NodeReader
from rinf_rdf.values.references import UOPID

_APPLICABILITY = {predicate: answer for answer, predicate in WITHOUT_VALUE.items()}
_HEADS = {GROUPS[group].link: head for group, head in GROUP_HEADS.items()}
_NO_CONTEXT = Context("-")


class EntryFact(NamedTuple):
    property: RdfProperty
    entry: Entry
    role: str = ""


class EncodedEntry(NamedTuple):
    """An entry as triples."""

    property: RdfProperty | None = None
    written: Encoded = Encoded()
    facts: tuple[EntryFact, ...] = ()
    is_exact: bool = False
    """Whether the triples alone give the entry back."""


def read_facts(
    kind: Kind, statement: Statement, reader: NodeReader
) -> Iterator[tuple[EntryFact, Triple | None]]:
    """Yield the facts in a statement, each with its source triple if that has another subject than the part."""
    predicate, term = statement
    known = properties_of(kind).by_predicate
    if answer := _APPLICABILITY.get(predicate):
        if prop := known.get(_HEADS.get(term, term)):
            yield EntryFact(prop, replace(prop.blank, applicability=answer)), None
    elif prop := known.get(predicate):
        for value in prop.codec.read(predicate, term, reader):
            entry = replace(prop.blank, value=value.text, attributes=value.attributes)
            yield EntryFact(prop, entry, value.role), value.source


def in_set(fact: EntryFact, name: str | None) -> EntryFact:
    return fact if name is None else EntryFact(fact.property, replace(fact.entry, set=name), fact.role)


@lru_cache(maxsize=32768)
def encode_entry(
    kind: Kind, entry: Entry, context: Context = _NO_CONTEXT, line: str | None = None
) -> EncodedEntry:
    prop = properties_of(kind).of(entry)
    if prop is None:
        return EncodedEntry()
    if entry.applies == "Y":
        written = prop.codec.write(prop.predicate, entry, context, line)
    elif entry.applies in WITHOUT_VALUE:
        written = Encoded(((WITHOUT_VALUE[entry.applies], prop.predicate),))
    else:
        return EncodedEntry(prop)
    facts = _facts(kind, written, entry.group if prop.group else None)
    if not facts:
        return EncodedEntry(prop)
    return EncodedEntry(prop, written, facts, facts == (EntryFact(prop, entry),))


def _facts(kind: Kind, written: Encoded, set_name: str | None) -> tuple[EntryFact, ...]:
    graph = RdfGraph()
    graph.add_all(f"{node.subject} {' '.join(said)}" for node in written.nodes for said in node.statements)
    reader = NodeReader(graph, lambda point: text_of(graph.objects(point, UOPID)[0]))
    facts = (fact for statement in written.statements for fact, _ in read_facts(kind, statement, reader))
    return tuple(dict.fromkeys(in_set(fact, set_name) for fact in facts))
