"""Facts: what triples say of entries, free of how either is spelt.

An entry and a triple match when they give the same fact. That is how a note is known to be still true.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.network import Entry, Kind
from rinf_rdf.classes import GROUP_HEADS, GROUPS, WITHOUT_VALUE
from rinf_rdf.graph import Graph
from rinf_rdf.iris import Context
from rinf_rdf.properties import Property, properties_of
from rinf_rdf.terms import Statement, Triple, text_of
from rinf_rdf.values.forms import Visit, Written
from rinf_rdf.values.references import UOPID

_APPLICABILITY = {predicate: answer for answer, predicate in WITHOUT_VALUE.items()}
_HEADS = {GROUPS[group].link: head for group, head in GROUP_HEADS.items()}
_NOWHERE = Context("-")


class Fact(NamedTuple):
    property: Property
    entry: Entry
    role: str = ""


class Stated(NamedTuple):
    """An entry as triples."""

    property: Property | None = None
    written: Written = Written()
    facts: tuple[Fact, ...] = ()
    is_exact: bool = False
    """Whether the triples alone give the entry back."""


def read_facts(kind: Kind, statement: Statement, visit: Visit) -> Iterator[tuple[Fact, Triple | None]]:
    """Each fact, with its triple if that is not the part's own."""
    predicate, term = statement
    known = properties_of(kind).by_predicate
    if answer := _APPLICABILITY.get(predicate):
        if stated := known.get(_HEADS.get(term, term)):
            yield Fact(stated, replace(stated.blank, applicability=answer)), None
    elif stated := known.get(predicate):
        for value in stated.form.read(predicate, term, visit):
            entry = replace(stated.blank, value=value.text, attributes=value.attributes)
            yield Fact(stated, entry, value.role), value.source


def in_set(fact: Fact, name: str | None) -> Fact:
    return fact if name is None else Fact(fact.property, replace(fact.entry, set=name), fact.role)


@lru_cache(maxsize=32768)
def state(kind: Kind, entry: Entry, context: Context = _NOWHERE, line: str | None = None) -> Stated:
    stated = properties_of(kind).of(entry)
    if stated is None:
        return Stated()
    if entry.applies == "Y":
        written = stated.form.write(stated.predicate, entry, context, line)
    elif entry.applies in WITHOUT_VALUE:
        written = Written(((WITHOUT_VALUE[entry.applies], stated.predicate),))
    else:
        return Stated(stated)
    facts = _facts(kind, written, entry.group if stated.group else None)
    if not facts:
        return Stated(stated)
    return Stated(stated, written, facts, facts == (Fact(stated, entry),))


def _facts(kind: Kind, written: Written, set_name: str | None) -> tuple[Fact, ...]:
    graph = Graph()
    graph.add_all(f"{node.subject} {' '.join(said)}" for node in written.nodes for said in node.statements)
    visit = Visit(graph, lambda point: text_of(graph.objects(point, UOPID)[0]))
    facts = (fact for statement in written.statements for fact, _ in read_facts(kind, statement, visit))
    return tuple(dict.fromkeys(in_set(fact, set_name) for fact in facts))
