"""Writes the elements of one dataset to every graph that holds something of them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rinf_contracts.records import compress, decompress
from rinf_sparql.store.graphs import CountedGraph
from rinf_sparql.store.vocabulary_graphs import ElementLines, VocabularyFill, VocabularyGraphs
from rinf_sparql.triples.names import SUBJECTS_GRAPH

_BATCH_LINES = 50_000


@dataclass
class DatasetGraphs:
    name: str
    own: CountedGraph
    """The dataset's named graph, in vocabulary 3.0."""
    subjects: CountedGraph
    vocabularies: VocabularyGraphs

    def fill(self, elements: Iterable[ElementLines]) -> None:
        """Load a new dataset. Each element is converted once, and waits compressed for the graphs that come later."""
        waiting, links = VocabularyFill(self.vocabularies), []

        def older_lines() -> Iterator[str]:
            for element in elements:
                waiting.add(element)
                links.append(compress("".join(self._links(element)).encode()))
                yield from element.older

        self.own.fill(older_lines())
        waiting.load()
        self.subjects.fill(f"{line.decode()}\n" for each in links for line in decompress(each).splitlines())

    def revise(self, revisions: Iterable[tuple[ElementLines, ElementLines]]) -> None:
        """Replace the lines that each element had with those that it has."""
        pending = [Counter[str]() for _ in range(4)]
        for before, after in revisions:
            sides = ((each.older, each.newer, each.added, self._links(each)) for each in (before, after))
            for counts, was, now in zip(pending, *sides, strict=True):
                counts.update(now - was)
                counts.subtract(was - now)
            if sum(map(len, pending)) > _BATCH_LINES:
                self._change(pending)
        self._change(pending)

    def _change(self, pending: list[Counter[str]]) -> None:
        older, newer, added, links = pending
        self.own.change(older)
        self.vocabularies.change((older, newer, added))
        self.subjects.change(links)
        for counts in pending:
            counts.clear()

    def _links(self, element: ElementLines) -> set[str]:
        return {f"{subject} <{SUBJECTS_GRAPH}> <{self.name}> .\n" for subject in element.subjects}
