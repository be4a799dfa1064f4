"""Where a layout disagrees with the register, and the changes that would align the register."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rinf_contracts.etcs import Layout, Track
from rinf_contracts.etcs.checks import Disagreement
from rinf_contracts.etcs.derived import Derived
from rinf_contracts.network import Kind, Part, describe
from rinf_etcs.agreement import equipment, parameters
from rinf_etcs.agreement.references import Tie, plain, ties
from rinf_etcs.agreement.track_pairs import Edit, Found, Pair


class Agreement(NamedTuple):
    disagreements: list[Disagreement]
    changes: list[Edit]


def compare(layout: Layout, derived: Derived, elements: Sequence[Part]) -> Agreement:
    """`elements` are the register's points and sections as they are on one day."""
    found: list[Found] = []
    pairs: dict[int, Pair] = {}
    for tie in ties(layout):
        found += _pair_tracks(layout, tie, elements, pairs)
    for pair in pairs.values():
        found += [*parameters.speed(pair, derived), *parameters.etcs(pair), *parameters.class_b_system(pair)]
        found += [*equipment.signals(pair), *equipment.tunnels(pair)]
    return Agreement([each.disagreement for each in found], [edit for each in found for edit in each.edits])


def _pair_tracks(
    layout: Layout, tie: Tie, elements: Sequence[Part], pairs: dict[int, Pair]
) -> Iterator[Found]:
    """Adds to `pairs`, and gives the references that lead nowhere."""
    fitting = _fitting(tie, elements)
    named = describe(tie.kind, tie.identity)
    if len(fitting) != 1:
        yield _lacking(tie.subject, named, f"{len(fitting)} of them" if fitting else "none on that day")
        return
    (element,) = fitting
    held = [part for part in element.parts if part.kind in (Kind.SECTION_TRACK, Kind.POINT_TRACK)]
    by_number: dict[str, list[Track]] = defaultdict(list)
    for track in tie.tracks:
        by_number[track.number or ""].append(track)
    for number, tracks in by_number.items():
        parts = [part for part in held if part.identity() == (number,)]
        parts = parts or [part for part in held if plain(part.identity()[0]) == plain(number)]
        if parts:
            pairs.setdefault(id(parts[0]), Pair(layout, [], element, parts[0])).tracks.extend(tracks)
        else:
            there = ", ".join(part.identity()[0].strip() for part in held)
            yield _lacking(
                tracks[0].id, f"{named}, track {number}", f"only tracks {there}" if held else "none"
            )


def _fitting(tie: Tie, elements: Sequence[Part]) -> list[Part]:
    """A section may be named from either end, and without its line if only one joins its points."""
    wanted = tuple(map(plain, tie.identity))
    forms = [wanted, (wanted[0], *wanted[:0:-1])] if tie.kind is Kind.SECTION else [wanted]
    for form in forms:
        fitting = {
            element.identity(): element
            for element in elements
            if element.kind is tie.kind
            and all(one in ("", plain(other)) for one, other in zip(form, element.identity(), strict=True))
        }
        if fitting:
            return list(fitting.values())
    return []


def _lacking(subject: str, element: str, in_register: str) -> Found:
    message = (
        f"The layout names {element}, and the register has {in_register}. "
        "Correct the reference, or add it to the dataset."
    )
    return Found(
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
