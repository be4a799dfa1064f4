"""A track of the register, beside the layout's tracks that make it up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.etcs import Layout, Spot, Stretch, Track
from rinf_contracts.etcs.checks import Aspect, Disagreement
from rinf_contracts.network import Entry, Kind, Part, describe

Placed = TypeVar("Placed", bound=Spot | Stretch)
Edit = dict[str, Any]
"""A change of a partial update."""


class Found(NamedTuple):
    disagreement: Disagreement
    edits: Sequence[Edit] = ()


class Stated(NamedTuple):
    """What a part says of one parameter."""

    parameter: Parameter
    entries: list[Entry]

    @classmethod
    def of(cls, part: Part, xml_id: str) -> "Stated":
        catalogue = load_catalogue()
        parameter = catalogue.find(xml_id, part.kind)[0]
        return cls(parameter, catalogue.index(part).get(parameter.number, []))

    @property
    def words(self) -> str:
        said = (load_catalogue().in_words(self.parameter, entry) for entry in self.entries)
        return ", ".join(dict.fromkeys(said)) or "nothing"

    def saying(self, text: str) -> list[Entry]:
        read = load_catalogue().read
        wanted = read(self.parameter, text)
        return [
            entry for entry in self.entries if entry.given and read(self.parameter, entry.given) == wanted
        ]

    def replaced_by(self, *values: str, **target: str) -> list[Edit]:
        """Entries in several Sets cannot be replaced at once, so they are removed first."""
        named = {**target, "parameter": self.parameter.number}
        removal = [{"op": "remove", **named}] if len({entry.group for entry in self.entries}) > 1 else []
        return [*removal, {"op": "set", **named, "value": list(values)}]


@dataclass(frozen=True)
class Pair:
    layout: Layout
    tracks: list[Track]
    element: Part
    part: Part

    def on_it(self, objects: Iterable[Placed]) -> list[Placed]:
        ids = {track.id for track in self.tracks}
        return [each for each in objects if each.track in ids]

    def differs(
        self,
        aspect: Aspect,
        in_layout: str,
        in_register: Stated | str,
        edits: Sequence[Edit] = (),
        *,
        inner: str = "",
        advice: str = "",
    ) -> Found:
        parts = [describe(part.kind, part.identity()) for part in (self.element, self.part)]
        element = ", ".join(filter(None, [*parts, inner]))
        stated = in_register if isinstance(in_register, Stated) else None
        said = stated.words if stated else str(in_register)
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
        return Found(disagreement, [{"op": edit["op"], **self._target(), **edit} for edit in edits])

    def _target(self) -> Edit:
        identity, (track,) = self.element.identity(), self.part.identity()
        if self.element.kind is Kind.SECTION:
            return {"section": dict(zip(("line", "start", "end"), identity, strict=True)), "track": track}
        return {"point": identity[0], "track": track}
