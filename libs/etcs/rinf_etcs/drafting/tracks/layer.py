"""Writes the stations, sections, tracks, joints and switches of a layout."""

from collections import defaultdict
from collections.abc import Iterator

from rinf_contracts.catalogue import Code
from rinf_contracts.etcs import Direction
from rinf_contracts.network import Kind
from rinf_contracts.topology.readings import short_id
from rinf_etcs.drafting.notes import Ids, Notes, label
from rinf_etcs.drafting.selection import identity, point_name
from rinf_etcs.drafting.site import Site
from rinf_etcs.drafting.survey import Survey, SwitchSpot
from rinf_etcs.drafting.track_values import readings
from rinf_etcs.drafting.tracks.junctions import Junction, JunctionFinder, PieceEnd
from rinf_etcs.drafting.tracks.kilometres import Count, KilometreCounter
from rinf_etcs.drafting.tracks.plan import Chain, Place, Plan

Item = dict[str, object]
"""An object of a layout, as in its file."""

_FOULING_M = 50
_BRANCH_SPEED_KMH = 40
_SWITCH_LENGTH_M = 60
_CROSSOVER_M = 150
_NOT_ELECTRIFIED = "40"


class TrackLayer:
    def __init__(self, site: Site, survey: Survey, ids: Ids, notes: Notes) -> None:
        self._site, self._survey, self._ids, self._notes = site, survey, ids, notes
        self._finder = JunctionFinder(site, survey.legs)
        self._junctions = list(self._finder.junctions())
        self.plan = Plan(site, self._junctions)
        self.lists: dict[str, list[Item]] = defaultdict(list)
        self._holders: dict[int, str] = {}
        self.links = [self._link(*joint) for joint in self.plan.joints]
        for junction in self._junctions:
            self.links += [self._link(junction.toe, end) for end in junction.facing]
            self.links += [self._link(junction.straight, end) for end in junction.trailing]
        self._branches = {end for each in self._junctions for end in (*each.facing, *each.trailing)}
        self._name_tracks()
        counts = KilometreCounter(site, self.plan, survey.marks, self.links).counts(notes)
        self._main = {run.chain for run in self.plan.extents(survey.main_tracks)}
        self._sidings = {run.chain for run in self.plan.extents(survey.sidings)}
        self.lists["tracks"] = [self._track(chain, counts[chain]) for chain in self.plan.chains]
        self.lists["joints"] = [
            {"from": self._end(one), "to": self._end(other)} for one, other in self.plan.joints
        ]
        self._add_switches()

    def dead_ends(self) -> Iterator[Place]:
        """Yield the ends of tracks that nothing joins, in the layout or beyond it."""
        for chain in self.plan.chains:
            for end in (chain.steps[0].reversed, chain.steps[-1]):
                if not self._site.graph.joined(end):
                    yield self.plan.leaving(end)

    def _link(self, leaving: PieceEnd, entering: PieceEnd) -> tuple[Place, Place]:
        onto = self.plan.leaving(entering)
        return self.plan.leaving(leaving), onto._replace(direction=onto.direction.opposite)

    def _end(self, end: PieceEnd) -> Item:
        chain, _, direction = self.plan.leaving(end)
        return {"track": chain.id, "end": "end" if direction is Direction.FORWARD else "start"}

    def _name_tracks(self) -> None:
        holders = [*self._site.holders, *(chain.use.holder for chain in self.plan.chains if chain.use)]
        names = {
            identity(each)[0]: point_name(each) for each in holders if each.kind is Kind.OPERATIONAL_POINT
        }
        for holder in {id(each): each for each in holders}.values():
            key = [label(text) for text in identity(holder)]
            name = label(" - ".join(names.get(id, id) for id in identity(holder)[-2:]))
            listing = "sections" if holder.kind is Kind.SECTION else "stations"
            tie = dict(
                zip(("line", "start", "end") if len(key) > 1 else ("operational_point",), key, strict=True)
            )
            self._holders[id(holder)] = self._ids.new(listing, name)
            self.lists[listing].append({"id": self._holders[id(holder)], "name": name, **tie})
        for chain in self.plan.chains:
            use, element = chain.use, self._site.graph.pieces[chain.steps[0].piece].element
            own = identity(use.track)[0] if use and use.track else short_id(element)
            chain.id = self._ids.new("tracks", f"{self._holders[id(use.holder)]} {own}" if use else own)

    def _track(self, chain: Chain, counts: list[Count]) -> Item:
        track: Item = {"id": chain.id, "length_m": chain.length_m, "kind": self._kind(chain)}
        if use := chain.use:
            track["section" if use.holder.kind is Kind.SECTION else "station"] = self._holders[id(use.holder)]
        if use and use.track:
            track["number"] = label(identity(use.track)[0])
        if track["kind"] == "station" and chain in self._main:
            track["main"] = True
        track |= {"start_km": counts[0].km, "kilometrage": "rising" if counts[0].sign > 0 else "falling"}
        types = readings(use.track, "ECS_SystemType") if use and use.track else []
        if codes := {each.code for each in types if isinstance(each, Code)}:
            track["electrified"] = codes != {_NOT_ELECTRIFIED}
        else:
            self._notes.add("assumed", "A track of unknown electrification is `electrified`.", chain.id)
        for at_m, km, _ in counts[1:]:
            jump = self._ids.new("kilometrage_jumps", f"km {km:.3f}")
            self.lists["kilometrage_jumps"].append(
                {"id": jump, "track": chain.id, "at_m": at_m, "km_after": km}
            )
            self._notes.add(
                "assumed", "Kilometres that do not fit the distance are a jump, at the later mark.", jump
            )
        return track

    def _kind(self, chain: Chain) -> str:
        use = chain.use
        is_crossover = self._branches.issuperset((chain.steps[0].reversed, chain.steps[-1]))
        if is_crossover and chain.length_m <= _CROSSOVER_M and not (use and use.track and use.track.parts):
            self._notes.add(
                "assumed", "A short track between the branches of two switches is `connecting`.", chain.id
            )
            return "connecting"
        if use and use.track:
            return {Kind.SECTION_TRACK: "line", Kind.POINT_TRACK: "station", Kind.SIDING: "siding"}[
                use.track.kind
            ]
        self._notes.add(
            "assumed", "A track is none of a point or section, so its `kind` is a guess.", chain.id
        )
        if chain in self._sidings:
            return "siding"
        return "line" if chain in self._main or (use and use.holder.kind is Kind.SECTION) else "connecting"

    def _add_switches(self) -> None:
        spots: dict[str, list[SwitchSpot]] = defaultdict(list)
        for spot in dict.fromkeys(self._survey.switches):
            spots[spot.element].append(spot)
        for junction in self._junctions:
            toe = self.plan.leaving(junction.toe)
            if not junction.is_exact:
                message = "Trains pass every way at a joint or switch, though the net relations allow fewer."
                self._notes.add("assumed", message, f"{toe.chain.id} at {toe.at_m:.10g} m")
            for end in junction.facing:
                self._add_switch(junction, self._take_name(junction, spots), toe, junction.toe, end)
            for end in junction.trailing:
                turned = toe._replace(direction=toe.direction.opposite)
                self._add_switch(junction, self._take_name(junction, spots), turned, junction.straight, end)
        for spot in (spot for own in spots.values() for spot in own):
            if self.plan.place(spot.element, spot.offset_m):
                self._notes.add(
                    "not_taken", "No further track of the layout branches off at a switch.", spot.name
                )

    def _take_name(self, junction: Junction, spots: dict[str, list[SwitchSpot]]) -> str | None:
        ends = map(
            self._site.graph.stretch, (junction.toe, junction.straight, *junction.facing, *junction.trailing)
        )
        near = [(abs(spot.offset_m - end.end), spot) for end in ends for spot in spots[end.element]]
        distance, spot = min(near, default=(0, None))
        if spot is None or distance > _SWITCH_LENGTH_M:
            return None
        spots[spot.element].remove(spot)
        return label(spot.name)

    def _add_switch(
        self, junction: Junction, name: str | None, toe: Place, stem: PieceEnd, branch: PieceEnd
    ) -> None:
        id = self._ids.new("switches", name or f"{toe.chain.id} at {toe.at_m:.10g} m")
        turning, straight = self._finder.leg(stem, branch), self._finder.leg(junction.toe, junction.straight)
        speed = turning and turning.speed_kmh
        switch: Item = {"id": id, "track": toe.chain.id, "at_m": toe.at_m, "facing": toe.direction}
        switch |= {
            "branch": self._end(branch),
            "fouling_m": _FOULING_M,
            "branch_speed_kmh": speed or _BRANCH_SPEED_KMH,
        }
        self.lists["switches"].append(
            switch | {"straight_speed_kmh": straight and straight.speed_kmh, "name": name}
        )
        self._notes.add(
            "assumed", f"A switch's fouling point is {_FOULING_M} m from its toe. Correct `fouling_m`.", id
        )
        if not speed:
            self._notes.add(
                "assumed", f"A branch allows {_BRANCH_SPEED_KMH} km/h. Correct `branch_speed_kmh`.", id
            )
        if not junction.is_straight_stated:
            self._notes.add(
                "assumed", "Which leg of a switch is straight is judged by courses and track IDs.", id
            )
