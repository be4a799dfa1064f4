"""Knows through which names the elements of a dataset affect one another's triples in vocabulary 3.1.

A section depends on the points with the IDs of its ends. A manager's IRI goes to the first element that asks for it,
and later ones get it if they say the same. Any element may depend on the header, the lines, the posts and the centres.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from rinf_contracts.network import ElementKey, Kind, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_rdf.to_3_1.given.keys import FURTHER, given_iris, unpack
from rinf_rdf.unplaced import TRIPLE_TAGS, triple_of
from rinf_sparql.triples.elements import position_of

MAX_AFFECTED = 500
"""A change of more elements is converted with the whole dataset, which holds one element's lines at a time."""
_COMMON_KINDS = (Kind.HEADER, Kind.POSITIONING_SYSTEM, Kind.KILOMETRE_POST, Kind.RADIO_BLOCK_CENTRE)


class SharedNames:
    def __init__(self, lines_of: Callable[[ElementKey], set[str]]) -> None:
        """`lines_of` gives the lines that the store has for an element."""
        self._lines_of = lines_of
        self._iris: dict[ElementKey, tuple[str, ...]] = {}
        self._users: dict[str, list[ElementKey]] = {}
        """The elements that ask for each IRI, in the order of writing."""
        self._at_point: dict[str, set[ElementKey]] = defaultdict(set)
        self._common: set[ElementKey] = set()
        """The elements on which any other may depend."""

    def update(self, changed: Mapping[ElementKey, bytes]) -> set[ElementKey] | None:
        """Take new bodies. Return their elements and those that they may affect, or None if that may be any."""
        is_local = len(changed) <= MAX_AFFECTED and self._common.isdisjoint(changed)
        followed = [key for key in changed if is_local and key in self._iris]
        affected = set(changed).union(*(self.affected_by(key, changed) for key in followed))
        for key in sorted(changed, key=position_of):
            self._remove(key)
            if periods := decode_parts(decompress(changed[key])):
                self._add(key, periods)
        if not (is_local and self._common.isdisjoint(changed)):
            return None
        return affected.union(*(self.affected_by(key, changed) for key in changed))

    def affected_by(self, key: ElementKey, changed: Collection[ElementKey]) -> set[ElementKey]:
        found = set(self._at_point[key.identity[-1].strip()]) if key.kind is Kind.OPERATIONAL_POINT else set()
        for iri in self._iris.get(key, ()):
            if key in self._deciding(iri, changed):
                found.update(self._users[iri])
        return found

    def needed_by(self, keys: set[ElementKey], changed: Collection[ElementKey]) -> set[ElementKey]:
        """Return the elements that have to be converted together, for these to get their right lines."""
        found, seen = keys | self._common, set[str]()
        pending = list(found)
        for key in pending:
            at_ends = (each for id in _point_ids(key) for each in self._at_point[id])
            earlier = {each for each in at_ends if each.kind is Kind.OPERATIONAL_POINT}
            for iri in set(self._iris.get(key, ())) - seen:
                seen.add(iri)
                earlier.update(self._deciding(iri, changed))
            pending += earlier - found
            found |= earlier
        return found

    def _deciding(self, iri: str, changed: Collection[ElementKey]) -> Iterator[ElementKey]:
        """Yield the users of an IRI, up to the first that is known to have been given it."""
        users, start = self._users[iri], f"<{iri}> "
        for key in users:
            yield key
            is_known = key != users[-1] and key not in changed and key not in self._common
            if is_known and any(line.startswith(start) for line in self._lines_of(key)):
                return

    def _add(self, key: ElementKey, periods: Sequence[Part]) -> None:
        parts = [part for period in periods for part in period.walk()]
        self._iris[key] = tuple(given_iris(periods).union(*map(_incomplete_nodes, parts)))
        for iri in self._iris[key]:
            insort(self._users.setdefault(iri, []), key, key=position_of)
        for id in _point_ids(key):
            self._at_point[id].add(key)
        kept = (entry for part in parts for entry in part.entries if entry.tag in TRIPLE_TAGS)
        # A kept triple about another node than the part may be about a node of any element.
        if key.kind in _COMMON_KINDS or any(triple_of(entry, "")[0] for entry in kept):
            self._common.add(key)

    def _remove(self, key: ElementKey) -> None:
        for iri in self._iris.pop(key, ()):
            self._users[iri].remove(key)
            if not self._users[iri]:
                del self._users[iri]
        for id in _point_ids(key):
            self._at_point[id].discard(key)
        self._common.discard(key)


def _point_ids(key: ElementKey) -> list[str]:
    is_at_points = key.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION)
    return [id.strip() for id in key.identity[-2:]] if is_at_points else []


def _incomplete_nodes(part: Part) -> set[str]:
    """Return the IRIs of the value nodes that lack a figure, which are kept as whole statements."""
    given = dict(part.given_terms)
    packed = (text for key, text in given.items() if key + FURTHER in given and " " in text)
    return {term[1:-1] for text in packed for _, term in unpack(text)[:1]}
