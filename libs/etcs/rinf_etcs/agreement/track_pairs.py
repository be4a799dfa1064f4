"""Pairs a track of the register with the layout's tracks that make it up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.etcs import Layout, Spot, Stretch, Track
from rinf_contracts.etcs.checks import Aspect, Disagreement
from rinf_contracts.network import Entry, Kind, Part, describe

Placed = TypeVar("Placed", bound=Spot | Stretch)
Edit = dict[str, Any]
"""One change of a partial update, as JSON."""


class Mismatch(NamedTuple):
    disagreement: Disagreement
    edits: Sequence[Edit] = ()


class RegisterValue(NamedTuple):
    """What the register holds for one parameter of a part."""

    parameter: Parameter
    entries: list[Entry]

    @classmethod
    def of(cls, part: Part, xml_id: str) -> "RegisterValue":
        catalogue = load_catalogue()
        parameter = catalogue.find(xml_id, part.kind)[0]
        return cls(parameter, catalogue.index(part).get(parameter.number, []))

    @property
    def description(self) -> str:
        said = (load_catalogue().in_words(self.parameter, entry) for entry in self.entries)
        return ", ".join(dict.fromkeys(said)) or "nothing"

    def with_value(self, text: str) -> list[Entry]:
        read = load_catalogue().read
        wanted = read(self.parameter, text)
        return [each for each in self.entries if each.given and read(self.parameter, each.given) == wanted]

    def set_edits(self, *values: str, **target: str) -> list[Edit]:
        """Return the edits that set these values. Entries in several Sets must be removed first."""
        named = {**target, "parameter": self.parameter.number}
        removal = [{"op": "remove", **named}] if len({entry.group for entry in self.entries}) > 1 else []
        return [*removal, {"op": "set", **named, "value": list(values)}]


@dataclass(frozen=True)
class TrackPair:
    layout: Layout
    tracks: list[Track]
    element: Part
    part: Part

    def on_track(self, objects: Iterable[Placed]) -> list[Placed]:
        ids = {track.id for track in self.tracks}
        return [each for each in objects if each.track in ids]

    def mismatch(
        self,
        aspect: Aspect,
        in_layout: str,
        in_register: RegisterValue | str,
        edits: Sequence[Edit] = (),
        *,
        inner: str = "",
        advice: str = "",
    ) -> Mismatch:
        parts = [describe(part.kind, part.identity()) for part in (self.element, self.part)]
        element = ", ".join(filter(None, [*parts, inner]))
        stated = in_register if isinstance(in_register, RegisterValue) else None
        said = stated.description if stated else str(in_register)
        about = f"{element}, {stated.parameter.name}" if stated else element
        disagreement = Disagreement(
            aspect=aspect,
            subject=self.tracks[0].id,
            element=element,
            parameter=stated.parameter.number if stated else None,
            in_layout=in_layout,
            in_register=said,
            mendable=bool(edits),
            message=f"At {about}: the layout has {in_layout}, and the register {said}. {advice}".strip(),
        )
        return Mismatch(disagreement, [{"op": edit["op"], **self._target(), **edit} for edit in edits])

    def _target(self) -> Edit:
        identity, (track,) = self.element.identity(), self.part.identity()
        if self.element.kind is Kind.SECTION:
            return {"section": dict(zip(("line", "start", "end"), identity, strict=True)), "track": track}
        return {"point": identity[0], "track": track}
