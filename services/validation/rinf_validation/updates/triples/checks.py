"""Checks the parts that edited triples describe."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences.grouping import by_step
from rinf_contracts.network import Entry, Part, describe
from rinf_rdf.classes import VALID_FROM, VALID_UNTIL
from rinf_rdf.from_3_1.reused_concepts import reused_concepts
from rinf_rdf.iris import minted_for
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import Triple
from rinf_rdf.unplaced import TRIPLE_TAG, triple_of
from rinf_validation.datasets.id_matching import format_list
from rinf_validation.rules.update import InvalidChangeError, SecondValueError, UpdateError
from rinf_validation.updates.triples.editor import compact

_Excess = Counter[tuple[str, str | None]]


def check_concept(triple: Triple) -> None:
    """Refuse a concept with two meanings on a manager's own node, since an update does not show its version."""
    subject, _, term = triple
    if (meanings := reused_concepts().get(term)) and not minted_for(subject):
        choices = dict.fromkeys(f'"{code.code}" for {code.label}' for code in meanings.values())
        raise InvalidChangeError(
            f"ERA has given {compact(term)} more than one meaning. Add {' or '.join(choices)} in its place. "
            "To remove the value, name its concept in vocabulary 3.0 on the register's IRI, or send the change as JSON."
        )


def check_new_values(old: Sequence[Part], new: Sequence[Part]) -> Iterator[UpdateError]:
    """Yield the errors in a part's new values. What was there, or comes with a new part, is left to the rules."""
    entries, allowed = {entry for part in old for entry in part.entries}, _Excess()
    for part in old:
        allowed |= _excess(part)
    for part in new if old else ():
        yield from _second_values(allowed, part)
        yield from _unplaced_values(entries, part)
    before = by_step(inner for part in old for inner in part.parts)
    for step, inner in by_step(inner for part in new for inner in part.parts).items():
        yield from check_new_values(before.get(step, []), inner)


def _excess(part: Part) -> _Excess:
    """Count, for each parameter and Set, the entries that cannot stand beside the others."""
    catalogue = load_catalogue()
    excess = _Excess()
    for number, entries in catalogue.index(part).items():
        for group in {entry.group for entry in entries}:
            together = [entry.applies for entry in entries if entry.group == group]
            excess[number, group] = len(set(together) if catalogue[number].repeats else together) - 1
    return excess


def _second_values(allowed: _Excess, new: Part) -> Iterator[UpdateError]:
    catalogue, excess = load_catalogue(), _excess(new)
    for number, group in sorted(+excess, key=str):
        if allowed[number, group] < excess[number, group]:
            entries = (each for each in catalogue.index(new)[number] if each.group == group)
            values = [catalogue.in_words(catalogue[number], each) for each in entries]
            yield _second_value(new, properties_of(new.kind).by_name[number].predicate, format_list(values))


def _unplaced_values(before: set[Entry], new: Part) -> Iterator[UpdateError]:
    """Yield an error for each new unreadable value. A full dataset may keep one; in an update it is a mistake."""
    known = properties_of(new.kind)
    for entry in new.entries:
        if entry.tag == TRIPLE_TAG and entry not in before:
            subject, predicate, term = triple_of(entry, "")
            stated = known.by_predicate.get(predicate)
            if subject or not (stated or predicate in (VALID_FROM, VALID_UNTIL)):
                continue
            if stated is None or (stated.single and any(known.of(each) is stated for each in new.entries)):
                yield _second_value(new, predicate, f"{compact(term)} and another")
            else:
                yield InvalidChangeError(
                    f"{compact(term)} is no value of {compact(predicate)}. Write a literal, "
                    "a concept of its code list, or a node that the update describes."
                )


def _second_value(part: Part, predicate: str, values: str) -> UpdateError:
    return SecondValueError(
        f"The {describe(part.kind, part.identity())} has room for one value of {compact(predicate)}, and would have: "
        f"{values}. Remove the old triple in the same update."
    )
