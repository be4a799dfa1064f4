"""What the structural edits of one update share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain

from msgspec.structs import replace

from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.network import ElementKey, Kind, Part, describe
from rinf_contracts.successions import ElementName, Lineage, Succession
from rinf_contracts.values import Period, joined, read_number, validity
from rinf_topology.network import TrackNetwork
from rinf_validation.datasets.id_matching import format_list
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.rules.context import label_of
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.topology.links import links_in
from rinf_validation.rules.topology.other_datasets import OtherDatasets
from rinf_validation.rules.update import InvalidChangeError
from rinf_validation.updates.editing.periods import clip, insert, valid_in, withdraw
from rinf_validation.updates.surroundings import NotLoadedError, Scope

PLACE_UNKNOWN = Rule(
    "update-place-unknown",
    Severity.WARNING,
    "The register cannot tell on which side of the new point this lies, so both halves have it. "
    "Remove it from the half where it is not.",
)
NOT_RENEWED = Rule(
    "update-not-renewed",
    Severity.WARNING,
    "This ends on {day}, unlike the rest, and is not renewed. To renew it too, add a renew with ending_on {day}.",
)
POINT_SHARED = Rule(
    "update-point-shared",
    Severity.WARNING,
    "Another dataset has a point with this ID, so the two networks now meet here. If that is not meant, choose "
    "another ID.",
)


@dataclass(frozen=True)
class StructureContext:
    """What a structural edit needs to know beside the elements."""

    earlier: Sequence[Succession] = ()
    """Those that the dataset has published."""
    restricted: Mapping[tuple[str, ...], list[str]] = field(default_factory=dict)
    """The IDs of the standing speed restrictions, by the identity of each point and section that they were put on."""


@dataclass
class Editor:
    copy: WorkingCopy
    findings: Findings
    elsewhere: OtherDatasets
    context: StructureContext
    loaded: Scope | None
    successions: list[Succession] = field(default_factory=list)
    to_renew: dict[ElementKey, date] = field(default_factory=dict)
    """What a renewal covers, each with the new last day."""
    altered: set[tuple[str, ...]] = field(default_factory=set)
    """The identities of the elements that other changes of the update have edited."""
    own_edits: dict[ElementKey, list[Part]] | None = None
    """The working copy's edits after the last structural one."""
    line: int | None = None
    """Of the change that is being applied, in its file."""

    def other_ids(self, id: str) -> set[str]:
        """Return the IDs that the point with this one has had or will have, without padding."""
        steps = [each for each in chain(self.context.earlier, self.successions) if each.is_of_points]
        if not any(id in (each.predecessor[0].strip(), each.successor[0].strip()) for each in steps):
            return set()
        lineage = Lineage(steps)
        return {other.strip() for (other,) in lineage.relatives(lineage.spelt([id]))} - {id}

    def was_taken_back(self, id: str) -> bool:
        """Return whether a point had this ID only until it got its earlier one again, as by a revert."""
        steps = (
            (it.predecessor[0].strip(), it.successor[0].strip())
            for it in self.context.earlier
            if it.is_of_points
        )
        own = [step for step in steps if id in step][-2:]
        return len(own) == 2 and own[0][1] == id and own[0] == own[1][::-1]

    def descriptions(self, key: ElementKey, window: Period) -> list[Part]:
        """Return an element's descriptions, clipped to the window. Raises `UpdateError` if there is none."""
        if found := [clip(part, window) for part in valid_in(self.copy[key], window)]:
            return found
        raise InvalidChangeError(
            f"The {describe(*key)} is not valid in the effective period. Change the period, or renew it first."
        )

    def ends(self, id: str, days: Period) -> list[Part]:
        """Return the descriptions of the point that a section's end names."""
        keys = [key for key in self.copy.at_point(id, Kind.OPERATIONAL_POINT) if self.is_end(id, key)]
        parts = [part for key in keys for part in self.copy[key]]
        return valid_in(parts, days) or parts

    def is_end(self, id: str, point: ElementKey) -> bool:
        """Return whether a section's end means the point. Padding counts only between two points."""
        exact = ElementKey(Kind.OPERATIONAL_POINT, (id,))
        return exact == point or (id.strip() == point.identity[0].strip() and not self.copy[exact])

    def sections_at(self, point: ElementKey, window: Period) -> list[ElementKey]:
        return [
            key
            for key in self.copy.at_point(point.identity[0], Kind.SECTION)
            if any(self.is_end(id, point) for id in key.identity[1:]) and valid_in(self.copy[key], window)
        ]

    def require_own(self, point: ElementKey, verb: str) -> None:
        """Refuse to take away a point that other datasets describe or lead to."""
        id = point.identity[0].strip()
        needing = [f"{describe(*key)} in {name}" for name, key in self.elsewhere.sections_at(id)]
        if needing or id in self.elsewhere.points:
            users = f"It is an end of: {format_list(needing)}." if needing else "It describes the same point."
            raise InvalidChangeError(
                f"The point {id} cannot be {verb}, since the network of another dataset meets this one there, and "
                f"routes across it would be cut. {users} Agree on the change with its manager, and send it as a "
                "full file."
            )

    def remove(self, key: ElementKey, periods: Iterable[Period]) -> None:
        left = self.copy[key]
        for days in periods:
            left = withdraw(left, days)
        self.copy.put(key, left, line=self.line)
        if key.kind is Kind.OPERATIONAL_POINT:
            self.copy.withdrawn_points.add(key)

    def add(self, key: ElementKey, parts: Sequence[Part]) -> None:
        """Add descriptions. Raises `UpdateError` if the element exists on any of their days."""
        descriptions = self.copy[key]
        others = [*descriptions, *self.copy[self.copy.existing(key)]]
        if any(valid_in(others, days) for days in joined(map(validity, parts))):
            raise InvalidChangeError(
                f"The edit would make the {describe(*key)}, which exists already. Withdraw or rename that first."
            )
        for part in parts:
            descriptions = insert(descriptions, part)
        self.copy.put(key, descriptions, line=self.line)

    def record(self, window: Period, *successions: Succession) -> None:
        for each in successions:
            self._require_unrestricted(each)
        first, last = (day if date.min < day < date.max else None for day in window)
        days = {"effective_from": first, "effective_until": last}
        self.successions += [each.model_copy(update=days) for each in successions]

    def _require_unrestricted(self, step: Succession) -> None:
        """Refuse a name by which a restriction still knows another element, since it would move to this one."""
        name = step.successor
        if name in self.context.restricted and len(name) == len(step.predecessor):
            relatives = Lineage([*self.context.earlier, *self.successions]).relatives(name)
            if relatives and step.predecessor not in relatives:
                raise InvalidChangeError(
                    f"The name of the {ElementName.of(name).element} was that of another when a speed restriction "
                    f"was put there: {format_list(self.context.restricted[name])}. Amend its place first."
                )

    def warn(self, rule: Rule, key: ElementKey, detail: str | None = None, **cause: str) -> None:
        self.findings.add(rule, Occurrence(label_of(*key), line=self.line, detail=detail), **cause)

    def require_loaded(self, scope: Scope) -> None:
        if self.loaded is not None and (missing := scope - self.loaded):
            raise NotLoadedError(missing)

    def network_under(self, parts: Sequence[Part], days: Period) -> TrackNetwork:
        """Return the linear elements that the parts lie on, with their relations."""
        links = {link for link in links_in(parts) if link.kind is Kind.LINEAR_ELEMENT}
        if not links:
            return TrackNetwork((), ())
        self.require_loaded(Scope(elements=links, relations=links))
        keys = [key for link in links for key in self.copy.named(link)]
        keys += (key for key in self.copy.keys() if key.kind is Kind.NET_RELATION)  # noqa: SIM118
        return TrackNetwork.of(part for key in keys for part in valid_in(self.copy[key], days))


def with_fields(part: Part, values: Mapping[str, str]) -> Part:
    """Return the part with other values of these fixed fields."""
    entries = [
        replace(entry, value=values[entry.tag], text=None, label=None)
        if entry.tag and entry.tag in values
        else entry
        for entry in part.entries
    ]
    return replace(part, entries=entries)


def as_new(part: Part) -> Part:
    """Return the part without the IRIs that its manager gave it and its parts, since those name one thing each."""
    return replace(part, iri=None, given_terms=(), parts=[as_new(each) for each in part.parts])


def length_km(section: Part) -> float | None:
    return read_number(section.value("SOLLength"))
