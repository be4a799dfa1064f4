"""Finds elements by their names in the track-level network, and by what they refer to there."""

from collections.abc import Collection, Iterable, Mapping
from hashlib import blake2b
from typing import Literal, NamedTuple

from rinf_chassis.db.database import Connection, Database
from rinf_contracts.network import REFERENCE_TAG, TOPOLOGY_KINDS, ElementKey, Kind
from rinf_contracts.records import decode_identity, decode_parts
from rinf_contracts.topology.readings import is_iri
from rinf_validation.datasets.id_matching import loose_short_id
from rinf_validation.rules.topology.links import Link, link_to, links_in, node_iris
from rinf_validation.rules.topology.other_datasets import ForeignTopology

Role = Literal["names", "uses", "relations"]
_CONDITIONS: dict[Role, str] = {
    "names": "names @> ARRAY[digest]",
    "uses": "uses @> ARRAY[digest]",
    "relations": "uses @> ARRAY[digest] AND kind || '' = 'net_relation'",  # Keeps the planner off the primary key.
}
_FIND = """
    SELECT array_agg(digest), dataset, kind, identity, CASE WHEN dataset = $1 THEN body END
    FROM unnest($2::bigint[]) digest JOIN elements ON {} GROUP BY dataset, kind, identity
"""
_HAS_REFERENCE = f'"{REFERENCE_TAG}"'.encode()


class IndexColumns(NamedTuple):
    """Each is an array as PostgreSQL writes it, since a parameter cannot hold arrays of different lengths."""

    names: str | None = None
    uses: str | None = None


class Match(NamedTuple):
    digests: list[int]
    dataset: str
    key: ElementKey
    body: bytes | None
    """None in another dataset."""


def index_columns(dataset: str, key: ElementKey, body: bytes) -> IndexColumns:
    """Return an element's columns. One without topology is not decoded."""
    if key.kind not in TOPOLOGY_KINDS and _HAS_REFERENCE not in body:
        return IndexColumns()
    descriptions = decode_parts(body)
    names = {node_digest(dataset, iri) for iri in node_iris(descriptions)}
    if link := link_to(key):
        names |= {link_digest(dataset, link), short_digest(dataset, link.id)}
    return IndexColumns(
        _array(names), _array({link_digest(dataset, each) for each in links_in(descriptions)})
    )


def link_digest(dataset: str, link: Link) -> int:
    """An IRI means the same element in every dataset. Any other ID is local to its own."""
    return _digest("" if is_iri(link.id) else dataset, *link)


def short_digest(dataset: str, id: str) -> int:
    return _digest(dataset, "short", loose_short_id(id))


def node_digest(dataset: str, iri: str) -> int:
    return _digest(dataset, "node", iri)


async def find(
    source: Database | Connection, dataset: str, role: Role, digests: Collection[int]
) -> list[Match]:
    """Return the elements of any dataset that have one of the digests in that role."""
    if not digests:
        return []
    fetch = source.look_up if isinstance(source, Database) else source.fetch
    rows = await fetch(_FIND.format(_CONDITIONS[role]), dataset, list(digests))
    return [
        Match(found, owner, ElementKey(Kind(kind), decode_identity(identity)), body)
        for found, owner, kind, identity, body in rows
    ]


async def load_foreign(
    source: Database | Connection, dataset: str, named: Collection[Link], used: Collection[Link] = ()
) -> ForeignTopology:
    """Return which of `named` other datasets publish, and which of `used` they refer to."""
    foreign = ForeignTopology()
    asked: dict[Role, Collection[Link]] = {"names": named, "uses": used}
    for role, links in asked.items():
        wanted = digests_of(dataset, (link for link in links if is_iri(link.id)))
        note_foreign(foreign, dataset, role, wanted, await find(source, "", role, wanted))
    return foreign


def digests_of(dataset: str, links: Iterable[Link]) -> dict[int, Link]:
    return {link_digest(dataset, link): link for link in links}


def note_foreign(
    foreign: ForeignTopology, dataset: str, role: Role, wanted: Mapping[int, Link], matches: Iterable[Match]
) -> None:
    for match in matches:
        for link in (wanted[digest] for digest in match.digests if match.dataset != dataset):
            if role == "names":
                foreign.published.add(link)
            elif role == "uses":
                foreign.users.setdefault(link, []).append((match.dataset, match.key))


def _digest(*texts: str) -> int:
    return int.from_bytes(blake2b("\0".join(texts).encode(), digest_size=8).digest(), signed=True)


def _array(digests: Collection[int]) -> str | None:
    return f"{{{','.join(map(str, digests))}}}" if digests else None
