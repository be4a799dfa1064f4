"""A value that a check lacks, and where it belongs."""

from dataclasses import dataclass, replace

from rinf_contracts.differences import Step
from rinf_contracts.network import ElementKey, Kind

ValueKey = tuple[str, ElementKey, tuple[Step, ...], str, str | None]
_NEW_PARTS: dict[Kind | None, tuple[str, ...]] = {
    Kind.POINT_TRACK: ("track",),
    Kind.PLATFORM: ("track", "platform"),
}


@dataclass(frozen=True, kw_only=True)
class MissingValue:
    dataset: str
    element: ElementKey
    place: str = ""
    """The element's name."""
    path: tuple[Step, ...] = ()
    """From the element to the track, siding, platform or tunnel."""
    parameter: str
    """Its number. Empty where the track-level network leaves open on which track the train runs."""
    set: str | None = None
    rows: tuple[int, ...]
    """The checks that need it."""
    after: str | None = None
    """The missing parameter on whose value it depends whether this one is needed."""
    is_choice: bool = False
    """Whether another of the point's tracks, sidings or platforms would do as well."""
    lacks: Kind | None = None
    """The kind of part that would hold the value, if the element describes none."""
    stated: tuple[str, ...] = ()
    """What the part said of the parameter when it was asked for."""

    @property
    def key(self) -> ValueKey:
        return self.dataset, self.element, self.path, self.parameter, self.set

    @property
    def ids_to_give(self) -> tuple[str, ...]:
        """The columns with which a sheet names the part that is lacking. Empty if no sheet can add it."""
        is_in_point = self.lacks and self.element.kind is Kind.OPERATIONAL_POINT
        return _NEW_PARTS.get(self.lacks, ()) if is_in_point else ()

    def merged(self, other: "MissingValue") -> "MissingValue":
        return replace(
            self,
            rows=tuple(sorted({*self.rows, *other.rows})),
            after=other.after and self.after,
            is_choice=self.is_choice and other.is_choice,
        )
