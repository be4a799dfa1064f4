"""Applies an update made of triples: the elements that it names are written as triples, edited and read back."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import comb

from msgspec.structs import replace

from rinf_contracts.findings import Occurrence
from rinf_contracts.network import HEADER_KEY, ElementKey, Kind, Part, describe, key_of, same_content
from rinf_contracts.values import Period, validity
from rinf_rdf import Context, RdfGraph, TooRepetitiveError, elements_of, nodes_of
from rinf_rdf.iris import minted_for, name_of
from rinf_rdf.terms import TYPE
from rinf_rdf.unplaced import TRIPLE_TAGS, triple_of
from rinf_rdf.writer import subjects_of
from rinf_validation.datasets.working_copy import WorkingCopy, point_ids
from rinf_validation.formats.updates.source import TripleEdit
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.topology.links import link_to
from rinf_validation.rules.update import InvalidChangeError, UpdateError
from rinf_validation.updates.triples.aliases import IriAliases, restore_iris
from rinf_validation.updates.triples.checks import check_concept, check_new_values
from rinf_validation.updates.triples.editor import TripleEditor, compact, unknown_subject
from rinf_validation.updates.triples.geometries import (
    given_geometries,
    keep_geometries,
    nodes_with_given_geometry,
)
from rinf_validation.updates.triples.periods import replace_during
from rinf_validation.updates.triples.targets import elements_describing, foreign_iris, keys_in_iri, terms_of

Elements = dict[ElementKey, list[Part]]


def apply_triples(
    copy: WorkingCopy, edits: Sequence[TripleEdit], dataset: str, window: Period, findings: Findings
) -> None:
    update = _TripleUpdate(copy, edits, dataset, window)
    errors = list(update.edit()) or list(update.apply())
    for error, occurrence in errors:
        findings.add(error.rule, occurrence, cause=str(error))


class _TripleUpdate:
    def __init__(self, copy: WorkingCopy, edits: Sequence[TripleEdit], dataset: str, window: Period) -> None:
        self._copy, self._window = copy, window
        header = next(iter(copy[HEADER_KEY]), Part(Kind.HEADER))
        # The triples that the header keeps may be a whole topology, and no element needs them.
        self._header = replace(
            header, entries=[entry for entry in header.entries if entry.tag not in TRIPLE_TAGS]
        )
        self._context = Context.of(dataset, header)
        iris = foreign_iris(edits)
        aliases = IriAliases(copy, iris, self._context, window)
        self._described = elements_describing(copy, iris)
        self._edits = [(triple, edit) for edit in edits for triple in aliases.resolve(terms_of(edit))]
        self._lines: dict[ElementKey, int | None] = {}
        for (subject, _, term), edit in self._edits:
            for key in (*self._keys_of(subject), *self._keys_of(term)):
                self._lines.setdefault(key, edit.line)
        nodes = [
            node
            for key in self._lines
            for node in nodes_with_given_geometry(copy[key], iris, self._context, window)
        ]
        self._geometries: dict[str, str] = {}
        self._triples = TripleEditor([*nodes_of([self._header], self._context), *nodes])

    def _keys_of(self, term: str) -> list[ElementKey]:
        if minted_for(term) != name_of(self._context.dataset):
            return self._described.get(term[1:-1], [])
        keys = []
        for each in keys_in_iri(term):
            if link := link_to(each):
                keys += self._copy.named(link)
            else:
                near = self._copy.at_point(point_ids(each)[0], each.kind)
                keys += (key for key in near if name_of(*key.identity) == name_of(*each.identity))
        return keys

    def edit(self) -> Iterator[tuple[UpdateError, Occurrence]]:
        for triple, edit in self._edits:
            try:
                check_concept(terms_of(edit))
                (self._triples.add if edit.adds else self._triples.remove)(triple)
            except UpdateError as error:
                key = next(iter(self._keys_of(triple[0])), None)
                yield error, Occurrence(describe(*key) if key else None, line=edit.line)

    def apply(self) -> Iterator[tuple[UpdateError, Occurrence]]:
        first_line = self._edits[0][1].line
        try:
            graph = self._triples.edited()
            self._geometries = given_geometries(graph)
            after = self._read(graph)
        except UpdateError as cause:
            yield cause, Occurrence(line=first_line)
            return
        changed = [
            key for key in self._lines | after if not same_content(self._copy[key], after.get(key, []))
        ]
        for key in changed:
            line = self._lines.get(key, first_line)
            for error in self._put(key, after.get(key, []), line):
                yield error, Occurrence(describe(*key), line=line)

    def _read(self, graph: RdfGraph) -> Elements:
        """Read the edited graph back into elements. Raises `UpdateError`."""
        try:
            *elements, header = elements_of(graph)
        except TooRepetitiveError:
            raise InvalidChangeError(
                "Too many elements share the same tracks or tunnels. Give each its own."
            ) from None
        itself = next(subjects_of([self._header], self._context))[1]
        is_edited = any(each[0] == itself for each in (*self._triples.added, *self._triples.removed))
        if is_edited or not same_content(header.parts, self._header.parts):
            raise InvalidChangeError(
                "An update cannot change the dataset's own node, nor add or change a subset of common "
                "characteristics. State the values on the tracks, or submit the whole dataset."
            )
        self._keep_strays(header, elements)
        after: Elements = {}
        for element in elements:
            after.setdefault(self._copy.existing(key_of(element)), []).append(element)
        self._require_removed(after)
        return after

    def _keep_strays(self, header: Part, elements: list[Part]) -> None:
        """Attach added triples that belong to no element to a changed one, if their subjects are described."""
        added = self._triples.added
        subjects, described = {each[0] for each in added}, {each[0] for each in added if each[1] == TYPE}
        described |= {term for _, _, term in added} | {each for each in subjects if each[0] == "_"}
        strays = []
        for entry in header.entries:
            subject = triple_of(entry, "")[0]
            if entry.tag in TRIPLE_TAGS and (
                subject in subjects or subject not in self._triples.published.subjects()
            ):
                if subject in subjects - described or minted_for(subject):
                    raise unknown_subject(subject)
                strays.append(entry)
        changed = (
            each
            for each in elements
            if not any(same_content([each], [old]) for old in self._copy[key_of(each)])
        )
        if strays:
            owner = next(changed, None)
            if owner is None:
                raise unknown_subject(triple_of(strays[0], "")[0])
            owner.entries += strays

    def _require_removed(self, after: Elements) -> None:
        """Reject removing a triple that comes from a subset, since reading the track brings it back."""
        members = (parts for parts in after.values() if any(p.subsets for each in parts for p in each.walk()))
        nodes = (node for parts in members for node in nodes_of(parts, self._context) if not node.shared)
        removed, added = self._triples.removed, self._triples.added
        for triple in ((node.subject, *each) for node in nodes for each in node.statements):
            if triple in removed and not any(each[:2] == triple[:2] for each in added):
                raise InvalidChangeError(
                    f"The triple {compact(*triple)} comes from a subset, and cannot be taken from one member. "
                    "Add the track's own value in its place."
                )

    def _put(self, key: ElementKey, new: list[Part], line: int | None) -> Iterator[UpdateError]:
        old = self._copy[key]
        if key not in self._lines:
            new = [*old, *new]
        if _count_overlaps(new) > _count_overlaps(old):
            iri = nodes_of(old or new, self._context)[0].subject
            yield InvalidChangeError(
                f"The {describe(*key)} would be described twice for the same days. To change it, use its IRI {iri}; "
                "to add a period, end the old one."
            )
            return
        yield from check_new_values(old, new)
        restore_iris(old, new)
        keep_geometries(new, self._geometries, self._context)
        parts = replace_during(old, new, self._window)
        if same_content(old, parts):
            yield InvalidChangeError(
                f"What the triples change in the {describe(*key)} is not valid in the effective period. "
                "Change the period, or use the IRI of the description that is valid then."
            )
        if key.kind is Kind.OPERATIONAL_POINT and len(new) < len(old):
            self._copy.withdrawn_points.add(key)
        self._copy.put(key, parts, line=line)


def _count_overlaps(parts: Sequence[Part]) -> int:
    """Count the pairs of parts that share a day: all pairs, less those of which one ends before the other starts."""
    periods = [days for days in map(validity, parts) if not days.is_empty]
    ends = sorted(days.last for days in periods)
    return comb(len(periods), 2) - sum(bisect_left(ends, days.first) for days in periods)
