"""An in-memory graph, indexed by subject."""

import re
import sys
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence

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
        # The file's triples in its order, each with its line, and where each subject's runs of them start.
        self._logged: list[Statement | None] = []
        self._lines = array("I")
        self._runs: dict[str, list[int]] = {}

    def __len__(self) -> int:
        """Return the number of triples added, duplicates included."""
        return self._size

    def __iter__(self) -> Iterator[Triple]:
        return ((subject, *statement) for subject in self._subjects for statement in self.about(subject))

    def add(self, subject: object, predicate: object, object: object) -> None:
        """Add a triple of pyoxigraph's terms, or of strings in N-Triples syntax."""
        self.add_all([f"{subject} {predicate} {object}"])

    def add_all(self, triples: Iterable[object], line: Callable[[], int] | None = None) -> None:
        """Add pyoxigraph's triples, or lines of N-Triples. `line` tells where in a file the last one stood."""
        known, previous = self._statements, ""
        statements: list[Statement] = []
        for triple in triples:
            subject, _, rest = str(triple).partition(" ")
            if subject != previous:
                previous, statements = subject, self._subjects.setdefault(_to_http(subject), [])
                if line:
                    self._start_run(_to_http(subject))
            statement = known.get(rest)
            if statement is None:
                predicate, _, value = rest.rstrip("\n").removesuffix(" .").partition(" ")
                statement = known[rest] = (sys.intern(_to_http(predicate)), _to_http(value))
            statements.append(statement)
            self._size += 1
            if line:
                self._logged.append(statement)
                self._lines.append(line())

    def _start_run(self, subject: str) -> None:
        self._logged.append(None)
        self._lines.append(0)
        self._runs.setdefault(subject, []).append(len(self._logged))

    def lines(self, subject: str) -> Iterator[tuple[Statement, int]]:
        """Yield what the file said of a subject, with the lines that are known."""
        for index in self._runs.get(subject, ()):
            while index < len(self._logged) and (statement := self._logged[index]):
                if self._lines[index]:
                    yield statement, self._lines[index]
                index += 1

    def share_lines(self, subject: str, copy: str) -> None:
        self._runs[copy] = self._runs.get(subject, [])

    def discard(self, subject: str, statement: Statement) -> bool:
        """Remove a triple, and return whether it was there."""
        statements = self._subjects.get(subject, [])
        found = statement in statements
        while statement in statements:
            statements.remove(statement)
        return found

    def copy(self, subjects: Iterable[str]) -> "RdfGraph":
        """Return a graph with what this one says about the subjects."""
        copied = RdfGraph()
        copied._subjects = {subject: list(self._subjects[subject]) for subject in subjects}
        return copied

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
