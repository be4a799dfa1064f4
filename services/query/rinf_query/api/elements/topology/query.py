"""The query parameters of a search of the track-level network."""

from typing import Annotated

from pydantic import BeforeValidator, Field, StringConstraints

from rinf_chassis.db.database import Connection
from rinf_chassis.http.lists import Paging
from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_contracts.topology.readings import is_iri
from rinf_contracts.values import Period
from rinf_query.api.elements.search.query import DatasetNames, Text
from rinf_query.api.elements.search.sql.areas import read_box
from rinf_query.api.elements.topology.selection import TopologySelection
from rinf_query.tables.moments import Moment, MomentQuery
from rinf_query.tables.search.name_matching import NameQuery
from rinf_query.tables.topology.reading import resolve_id, topology_at
from rinf_query.tables.topology.rows import LISTED_KINDS, linear_key
from rinf_topology.placement import SIGNAL_KINDS

_KINDS = ", ".join(f"`{kind}`" for kind in TOPOLOGY_KINDS)


def _require_topology(kind: object) -> object:
    if kind not in TOPOLOGY_KINDS:
        cause = (
            f"a {kind} is looked up with its point or section"
            if kind in list(Kind)
            else "there is no such kind"
        )
        raise ValueError(f"{cause}. Give one of {', '.join(TOPOLOGY_KINDS)}")
    return kind


def _split(given: object) -> object:
    names = given if isinstance(given, list) else [given]
    return [name.strip() for each in names for name in str(each).split(",") if name.strip()]


TopologyKind = Annotated[Kind, BeforeValidator(_require_topology), Field(description=f"One of {_KINDS}.")]
TopologyId = Annotated[
    str,
    StringConstraints(max_length=4000, pattern=r"^[^\x00]*$"),
    Field(description="The ID. Of an IRI, the last segment will do if it is unambiguous."),
]


class TopologyQuery(MomentQuery, Paging):
    q: Text | None = Field(
        default=None,
        description="Words of a name or a short ID, or a whole IRI. Accents, letter case and punctuation do not count.",
    )
    dataset: DatasetNames = Field(default=[], description="Keep to these datasets.")
    kind: Annotated[list[Kind], BeforeValidator(_split)] = Field(
        default=[], description=f"Keep to these of {_KINDS}. `signal` includes the signals on tracks."
    )
    bbox: Text | None = Field(
        default=None, description="West, south, east and north in degrees, with commas."
    )
    linear_element: TopologyId | None = Field(
        default=None,
        description="Keep to what lies on the linear element with this whole or short ID, or joins it. "
        "Points, sections and their parts are then listed too.",
    )

    async def selection(self, connection: Connection, moment: Moment) -> TopologySelection:
        kinds = [each for kind in self.kind for each in (SIGNAL_KINDS if kind is Kind.SIGNAL else [kind])]
        words, box, element = ((text or "").strip() for text in (self.q, self.bbox, self.linear_element))
        corners = read_box(box).corners if box else None
        return TopologySelection(
            moment=moment,
            period=Period(moment.on, moment.on),
            kinds=kinds or (() if element else LISTED_KINDS),
            datasets=self.dataset or None,
            wording=NameQuery.of(words) if words else None,
            lying_on=await self._keys(connection, moment, element) if element else None,
            boxes=[(*corners[0], *corners[2])] if corners else (),
        )

    async def _keys(self, connection: Connection, moment: Moment, given: str) -> list[int]:
        source = topology_at(moment)
        id, holders = await resolve_id(connection, source, Kind.LINEAR_ELEMENT, given, self.dataset or None)
        # A reference may name an IRI that another dataset defines, or that none does.
        return (
            [linear_key("", id)] if is_iri(id) else [linear_key(name, id) for name in self.dataset or holders]
        )
