"""Names the Sets of a track's group nodes, and ties values to a Set where only some of the nodes have them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count
from urllib.parse import unquote

from msgspec.structs import replace

from rinf_contracts.network import Entry
from rinf_rdf.classes import SET_LINK
from rinf_rdf.facts import EntryFact
from rinf_rdf.graph import RdfGraph
from rinf_rdf.terms import LABEL, NOT_TEXT, Statement, text_of
from rinf_rdf.values.systems import main_systems


def linked_set_names(statements: Sequence[Statement]) -> dict[str, str]:
    """Return the Set that an export has noted for each node whose label is the submitter's own."""
    names = (
        (term, unquote(link[len(SET_LINK) : -1])) for link, term in statements if link.startswith(SET_LINK)
    )
    return {term: name for term, name in names if not NOT_TEXT.search(name)}


def set_names(graph: RdfGraph, nodes: Sequence[str], linked: Mapping[str, str]) -> dict[str, str | None]:
    """Return the Set of each node, which is its label. Several with the same label, or none, are numbered."""
    names = {
        node: Entry(set=linked.get(node) or text_of(next(iter(graph.objects(node, LABEL)), None))).group
        for node in nodes
    }
    uses = Counter(names.values())
    numbers = (str(number) for number in count(1) if str(number) not in uses)
    found: dict[str, str | None] = {}
    for node in sorted(nodes, key=lambda node: sorted(graph.about(node))):
        name = found[node] = names[node]
        if uses[name] > 1:
            found[node] = f"{name} {next(numbers)}" if name else next(numbers)
    return found


def partial_values(
    graph: RdfGraph, names: Mapping[str, str | None], holders: Mapping[EntryFact, Sequence[str]]
) -> dict[Entry, list[Entry]]:
    """Return, for each value outside any Set that not all main systems have, its copies in the Sets that do."""
    main = set(main_systems({node: graph.about(node) for node in names}) or names)
    return {
        fact.entry: [replace(fact.entry, set=names[node]) for node in dict.fromkeys(nodes)]
        for fact, nodes in holders.items()
        if set(nodes) != main
    }
