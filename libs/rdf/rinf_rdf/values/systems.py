"""Which of a track's group nodes a value that belongs to no Set is meant for."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from rinf_rdf.classes import GROUP_HEADS
from rinf_rdf.terms import ERA, Statement

Key = TypeVar("Key")

_OVERHEAD = tuple(f"<{ERA}concepts/contact-line-systems/{number}>" for number in ("10", "rinf/10"))
_HEADS = frozenset(GROUP_HEADS.values())


def main_systems(systems: Mapping[Key, Iterable[Statement]]) -> list[Key]:
    """Return the overhead contact lines among the nodes of one kind, or else those that state their type."""
    types = [(key, term) for key, said in systems.items() for predicate, term in said if predicate in _HEADS]
    overhead = [key for key, term in types if term in _OVERHEAD]
    return list(dict.fromkeys(overhead or [key for key, _ in types]))
