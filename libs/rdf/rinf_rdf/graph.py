"""Triples by subject."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence

from rinf_rdf.terms import Statement, Triple

_SECURE = re.compile(
    r"<https(?=://(?:data\.europa\.eu/949/|publications\.europa\.eu/resource/|www\.w3\.org/|www\.opengis\.net/)"
    r'[^<>"]*>$)'
)


class Graph:
    """A country has a million triples but few different statements, so each of these is held once."""

    def __init__(self) -> None:
        self._subjects: dict[str, list[Statement]] = {}
        self._statements: dict[str, Statement] = {}
        self._size = 0

    def __len__(self) -> int:
        """Triples that were added twice count twice."""
        return self._size

    def __iter__(self) -> Iterator[Triple]:
        return ((subject, *statement) for subject in self._subjects for statement in self.about(subject))

    def add(self, subject: object, predicate: object, object: object) -> None:
        """Takes pyoxigraph's terms, or strings as it writes them."""
        self.add_all([f"{subject} {predicate} {object}"])

    def add_all(self, triples: Iterable[object]) -> None:
        """Takes pyoxigraph's triples, or the lines of `triples_of`."""
        known, previous = self._statements, ""
        statements: list[Statement] = []
        for triple in triples:
            subject, _, rest = str(triple).partition(" ")
            if subject != previous:
                previous, statements = subject, self._subjects.setdefault(_usual(subject), [])
            statement = known.get(rest)
            if statement is None:
                predicate, _, value = rest.rstrip("\n").removesuffix(" .").partition(" ")
                statement = known[rest] = (sys.intern(_usual(predicate)), _usual(value))
            statements.append(statement)
            self._size += 1

    def discard(self, subject: str, statement: Statement) -> bool:
        """Whether the triple was there."""
        statements = self._subjects.get(subject, [])
        found = statement in statements
        while statement in statements:
            statements.remove(statement)
        return found

    def subjects(self) -> Iterable[str]:
        return self._subjects.keys()

    def statements(self) -> Iterable[Statement]:
        """Each that has been added, of whatever subject."""
        return self._statements.values()

    def about(self, subject: str) -> Sequence[Statement]:
        return tuple(dict.fromkeys(self._subjects.get(subject, ())))

    def objects(self, subject: str, predicate: str) -> list[str]:
        return sorted({value for said, value in self._subjects.get(subject, ()) if said == predicate})

    def having(self, *predicates: str) -> Iterator[Triple]:
        wanted = {statement for statement in self._statements.values() if statement[0] in predicates}
        for subject, statements in self._subjects.items():
            for statement in sorted(wanted.intersection(statements)):
                yield subject, *statement


def _usual(term: str) -> str:
    """Browsers show the vocabularies under https, and people copy that."""
    return _SECURE.sub("<http", term) if "<https" in term else term
