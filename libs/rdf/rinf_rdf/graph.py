"""An in-memory graph, indexed by subject."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence

from rinf_rdf.terms import Statement, Triple

_HTTPS_VOCABULARY = re.compile(
    r"<https(?=://(?:data\.europa\.eu/949/|publications\.europa\.eu/resource/|www\.w3\.org/|www\.opengis\.net/)"
    r'[^<>"]*>$)'
)


class RdfGraph:
    """Triples by subject. Each distinct statement is stored once: a country's million triples have few."""

    def __init__(self) -> None:
        self._subjects: dict[str, list[Statement]] = {}
        self._statements: dict[str, Statement] = {}
        self._size = 0

    def __len__(self) -> int:
        """Return the number of triples added, duplicates included."""
        return self._size

    def __iter__(self) -> Iterator[Triple]:
        return ((subject, *statement) for subject in self._subjects for statement in self.about(subject))

    def add(self, subject: object, predicate: object, object: object) -> None:
        """Add a triple of pyoxigraph's terms, or of strings in N-Triples syntax."""
        self.add_all([f"{subject} {predicate} {object}"])

    def add_all(self, triples: Iterable[object]) -> None:
        """Add pyoxigraph's triples, or lines of N-Triples."""
        known, previous = self._statements, ""
        statements: list[Statement] = []
        for triple in triples:
            subject, _, rest = str(triple).partition(" ")
            if subject != previous:
                previous, statements = subject, self._subjects.setdefault(_to_http(subject), [])
            statement = known.get(rest)
            if statement is None:
                predicate, _, value = rest.rstrip("\n").removesuffix(" .").partition(" ")
                statement = known[rest] = (sys.intern(_to_http(predicate)), _to_http(value))
            statements.append(statement)
            self._size += 1

    def discard(self, subject: str, statement: Statement) -> bool:
        """Remove a triple, and return whether it was there."""
        statements = self._subjects.get(subject, [])
        found = statement in statements
        while statement in statements:
            statements.remove(statement)
        return found

    def subjects(self) -> Iterable[str]:
        return self._subjects.keys()

    def statements(self) -> Iterable[Statement]:
        """Return every statement that was ever added, for any subject."""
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


def _to_http(term: str) -> str:
    """Change https to http in the IRIs of known vocabularies, since people copy them from a browser."""
    return _HTTPS_VOCABULARY.sub("<http", term) if "<https" in term else term
