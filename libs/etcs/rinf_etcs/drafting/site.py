"""The pieces of linear elements that a layout covers, and the register's track on each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rinf_contracts.network import Kind, Part
from rinf_contracts.topology.readings import short_id
from rinf_contracts.topology.references import references_of
from rinf_etcs.drafting.notes import DraftError, Notes
from rinf_etcs.drafting.selection import identity
from rinf_topology.network import Stretch, TrackNetwork
from rinf_topology.pieces import PieceGraph

TRACK_KINDS = (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SIDING)


@dataclass(frozen=True, eq=False)
class Use:
    """A track of a point or section, or without `track` the area of that point or section."""

    holder: Part
    track: Part | None
    stretches: list[Stretch]


class Site:
    def __init__(self, elements: Sequence[Part], chosen: list[Part] | None, notes: Notes) -> None:
        self.network = TrackNetwork.of(elements)
        if not self.network.elements:
            raise DraftError(
                "There is no track-level network to start from: no linear element, or in railML no net element "
                "at the micro level. `rinf etcs example` prints a layout to start from instead."
            )
        holders = [each for each in elements if each.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION)]
        self.holders = holders if chosen is None else list({id(each): each for each in chosen}.values())
        uses = [use for holder in holders for use in self._uses(holder)]
        self.graph = PieceGraph(self.network, (each for use in uses for each in use.stretches))
        at: dict[int, list[Use]] = {}
        for use in uses:
            for step in (step for stretch in use.stretches for step in self.graph.steps(stretch)):
                at.setdefault(step.piece, []).append(use)
        wanted = set(map(id, self.holders))
        self.chosen_uses = [use for use in uses if id(use.holder) in wanted]
        self.uses: dict[int, Use | None] = {
            piece: _principal(own)
            for piece, own in at.items()
            if any(id(use.holder) in wanted for use in own)
        }
        self._add_unassigned(set(at), is_whole=chosen is None)
        self._note_gaps(notes, is_whole=chosen is None)
        if not self.uses:
            raise DraftError(
                "The chosen points and sections lie on no linear element of known length. Choose others, or give "
                "their tracks net references."
            )

    def stretches(self, part: Part) -> list[Stretch]:
        return [each for reference in references_of(part) for each in self.network.stretches(reference)]

    def _uses(self, holder: Part) -> Iterator[Use]:
        for part in (holder, *(part for part in holder.parts if part.kind in TRACK_KINDS)):
            stretches = [each for each in self.stretches(part) if each.start != each.end]
            yield Use(holder, None if part is holder else part, stretches)

    def _add_unassigned(self, assigned: set[int], *, is_whole: bool) -> None:
        """Add the pieces of no track that link chosen ones, such as crossovers, or that lead nowhere else."""
        seen = set(assigned)
        for first in range(len(self.graph.pieces)):
            if first in seen:
                continue
            seen.add(first)
            group, touched = [first], set()
            for piece in group:
                for other in self.graph.neighbours(piece):
                    if other in assigned:
                        touched.add(other)
                    elif other not in seen:
                        seen.add(other)
                        group.append(other)
            inside = touched & self.uses.keys()
            if is_whole or len(inside) > 1 or (inside and inside == touched):
                self.uses |= dict.fromkeys(group)

    def _note_gaps(self, notes: Notes, *, is_whole: bool) -> None:
        for use in self.chosen_uses:
            if use.track and not references_of(use.track):
                name = f"{'-'.join(identity(use.holder)[-2:])} {identity(use.track)[0]}"
                notes.add("not_taken", "A track with no net reference has no place in the topology.", name)
        named = {
            id
            for use in self.chosen_uses
            for ref in references_of(use.track or use.holder)
            for id, _, _ in self.network.stretches(ref)
        }
        for id, element in self.network.elements.items():
            if not element.length_m and (is_whole or id in named):
                notes.add(
                    "not_taken",
                    "A linear element has no length, so the layout has a gap there.",
                    short_id(id),
                )


def _principal(uses: list[Use]) -> Use:
    """Of tracks that overlap, take a point's within its area, and otherwise the section's."""
    areas = [use.holder for use in uses if use.track is None and use.holder.kind is Kind.OPERATIONAL_POINT]

    def rank(use: Use) -> tuple[bool, bool, bool]:
        is_in_area = any(use.holder is area for area in areas)
        return use.track is None, not is_in_area, use.holder.kind is not Kind.SECTION

    return min(uses, key=rank)
