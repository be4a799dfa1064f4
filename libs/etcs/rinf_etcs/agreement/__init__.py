"""Finds where a layout disagrees with the register, and the changes that would align the register."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rinf_contracts.etcs import Layout, Track
from rinf_contracts.etcs.checks import Disagreement
from rinf_contracts.etcs.derived import Derived
from rinf_contracts.network import Kind, Part, describe
from rinf_etcs.agreement import equipment, parameters
from rinf_etcs.agreement.references import RegisterReference, normalise_id, register_references
from rinf_etcs.agreement.track_pairs import Edit, Mismatch, TrackPair


class Agreement(NamedTuple):
    disagreements: list[Disagreement]
    changes: list[Edit]


def compare(layout: Layout, derived: Derived, elements: Sequence[Part]) -> Agreement:
    """Compare a layout with `elements`, the register's points and sections as they are on one day."""
    mismatches: list[Mismatch] = []
    pairs: dict[int, TrackPair] = {}
    for reference in register_references(layout):
        mismatches += _pair_tracks(layout, reference, elements, pairs)
    for pair in pairs.values():
        mismatches += [
            *parameters.compare_speed(pair, derived),
            *parameters.compare_etcs(pair),
            *parameters.compare_class_b(pair),
        ]
        mismatches += [*equipment.compare_signals(pair), *equipment.compare_tunnels(pair)]
    edits = [edit for each in mismatches for edit in each.edits]
    return Agreement([each.disagreement for each in mismatches], edits)


def _pair_tracks(
    layout: Layout, reference: RegisterReference, elements: Sequence[Part], pairs: dict[int, TrackPair]
) -> Iterator[Mismatch]:
    """Add the reference's tracks to `pairs`, and yield a mismatch for whatever the register lacks."""
    matches = _matching_elements(reference, elements)
    named = describe(reference.kind, reference.identity)
    if len(matches) != 1:
        in_register = f"{len(matches)} of them" if matches else "none on that day"
        yield _broken_reference(reference.subject, named, in_register)
        return
    (element,) = matches
    existing = [part for part in element.parts if part.kind in (Kind.SECTION_TRACK, Kind.POINT_TRACK)]
    by_number: dict[str, list[Track]] = defaultdict(list)
    for track in reference.tracks:
        by_number[track.number or ""].append(track)
    for number, tracks in by_number.items():
        alike = [part for part in existing if normalise_id(part.identity()[0]) == normalise_id(number)]
        parts = [part for part in alike if part.identity() == (number,)] or alike
        if parts:
            pairs.setdefault(id(parts[0]), TrackPair(layout, [], element, parts[0])).tracks.extend(tracks)
        else:
            there = ", ".join(part.identity()[0].strip() for part in existing)
            in_register = f"only tracks {there}" if existing else "none"
            yield _broken_reference(tracks[0].id, f"{named}, track {number}", in_register)


def _matching_elements(reference: RegisterReference, elements: Sequence[Part]) -> list[Part]:
    """Return the elements named. A section may be named from either end, and without its line if that is unique."""
    wanted = tuple(map(normalise_id, reference.identity))
    forms = [wanted, (wanted[0], *wanted[:0:-1])] if reference.kind is Kind.SECTION else [wanted]
    for form in forms:
        matches = {
            element.identity(): element
            for element in elements
            if element.kind is reference.kind
            and all(a in ("", normalise_id(b)) for a, b in zip(form, element.identity(), strict=True))
        }
        if matches:
            return list(matches.values())
    return []


def _broken_reference(subject: str, element: str, in_register: str) -> Mismatch:
    message = (
        f"The layout names {element}, and the register has {in_register}. "
        "Correct the reference, or add it to the dataset."
    )
    return Mismatch(
        Disagreement(
            aspect="reference",
            subject=subject,
            element=element,
            in_layout=element,
            in_register=in_register,
            mendable=False,
            message=message,
        )
    )
