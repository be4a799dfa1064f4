"""Puts a layout together from the network model. Both sources of a draft end here."""

from collections.abc import Callable, Sequence

from pydantic import ValidationError

from rinf_contracts import limits
from rinf_contracts.etcs import MAX_LAYOUT_BYTES, Layout
from rinf_contracts.network import Kind, Part
from rinf_etcs.drafting.notes import DraftError, Ids, LayoutDraft, Notes, label
from rinf_etcs.drafting.register import survey_register
from rinf_etcs.drafting.selection import Selection, choose, identity
from rinf_etcs.drafting.site import Site
from rinf_etcs.drafting.survey import Fields, Survey
from rinf_etcs.drafting.tracks.layer import Item, TrackLayer
from rinf_etcs.drafting.tracks.plan import Chain, Place
from rinf_etcs.drafting.tracks.speeds import speed_boards
from rinf_etcs.layout_file import layout_text

MAX_PIECES = 20_000

_BORDER_POINTS = ("90", "140")
_TOO_LARGE = "Choose fewer points, or a shorter stretch of line."
_TO_FILL_IN = {
    "values": "Add `values`: the CZ_* values of the requirements' annex.",
    "level_borders": "Add `level_borders`, where trains enter and leave level 2.",
    "rbcs": "Add `rbcs`.",
    "balise_groups": "Add `balise_groups`, or merge a list with `rinf etcs import-balises`.",
    "marker_boards": "Add `marker_boards`.",
    "detection_points": "Add `detection_points`.",
}
_LINE_FIELDS = ("speed_kmh", "block_system", "braking_distance_m", "longest_train_m", "etcs_version", "nid_c")


def draft_layout(
    elements: Sequence[Part],
    selection: Selection,
    *,
    dataset: str | None = None,
    refine: Callable[[Survey, Notes], None] | None = None,
) -> LayoutDraft:
    """Start a layout from elements as they are on one day. `refine` adds what only the source knows."""
    notes = Notes()
    site = Site(elements, choose(elements, selection), notes)
    if len(site.uses) > MAX_PIECES:
        raise DraftError(f"That is more than the limit of {MAX_PIECES:,} pieces of track. {_TOO_LARGE}")
    survey = survey_register(elements, site, notes)
    if refine:
        refine(survey, notes)
    layout = _Assembly(site, survey, notes).layout(dataset)
    if len(layout_text(layout).encode()) > MAX_LAYOUT_BYTES:
        raise DraftError(
            f"The layout is larger than the limit of {limits.in_words(MAX_LAYOUT_BYTES)}. {_TOO_LARGE}"
        )
    for field, message in _TO_FILL_IN.items():
        if not getattr(layout, field):
            notes.add("to_fill_in", message)
    if missing := [f"`{field}`" for field in _LINE_FIELDS if getattr(layout.line, field) is None]:
        notes.add("to_fill_in", f"Complete the `line`: {', '.join(missing)}.")
    notes.add("to_fill_in", "Give each track its `rbc`, and mark the stations' `main` tracks.")
    notes.add(
        "not_taken", "Gauges, supply systems and the register's other parameters have no place in a layout."
    )
    return LayoutDraft(layout=layout, notes=notes.listed())


class _Assembly:
    def __init__(self, site: Site, survey: Survey, notes: Notes) -> None:
        self._site, self._survey, self._notes, self._ids = site, survey, notes, Ids()
        self._layer = TrackLayer(site, survey, self._ids, notes)
        self._plan, self._lists = self._layer.plan, self._layer.lists

    def layout(self, dataset: str | None) -> Layout:
        self._add_spots()
        self._add_stretches()
        self._add_gradients()
        if not any(spot.listing == "buffer_stops" for spot in self._survey.spots):
            self._assume_buffer_stops()
        speeds = list(speed_boards(self._plan, self._survey.speeds, self._layer.links, self._notes))
        for place, kmh in speeds:
            self._add_at(
                "speed_boards", f"{kmh} km/h", place, {"direction": place.direction, "speed_kmh": kmh}
            )
        for rbc in self._survey.rbcs:
            self._lists["rbcs"].append({**rbc, "id": self._ids.new("rbcs", str(rbc["id"]))})
        lines = {identity(each)[0] for each in self._site.holders if each.kind is Kind.SECTION}
        line: Item = {"id": label(min(lines)) if len(lines) == 1 else None, **self._survey.line}
        line["speed_kmh"] = max((kmh for _, kmh in speeds), default=None)
        content: Item = {"name": self._name(lines), "dataset": dataset, "line": _stated(line)}
        content |= {name: [*map(_stated, items)] for name, items in self._lists.items() if items}
        try:
            return Layout.model_validate(_stated(content))
        except ValidationError as error:
            fault = error.errors()[0]
            raise DraftError(
                f"A value of the source does not fit a layout, at {'.'.join(map(str, fault['loc']))}: "
                f"{fault['msg']}. Correct it in the source, or choose other points."
            ) from error

    def _name(self, lines: set[str]) -> str | None:
        stations = [str(station["name"]) for station in self._lists["stations"]]
        if 0 < len(stations) <= 3:
            return label(" - ".join(stations))
        return label(f"Line {min(lines)}") if len(lines) == 1 else None

    def _add_at(self, listing: str, name: str, place: Place, fields: Fields) -> str:
        id = self._ids.new(listing, name)
        self._lists[listing].append({"id": id, "track": place.chain.id, "at_m": place.at_m, **fields})
        return id

    def _add_spots(self) -> None:
        seen = set()
        for listing, name, element, offset, fields, forward, assumption in self._survey.spots:
            place = self._plan.place(element, offset, forward is not False)
            if (
                place and (listing, name, place) not in seen
            ):  # A track of two points is in both, with its signals.
                seen.add((listing, name, place))
                direction = None if forward is None else place.direction
                id = self._add_at(listing, name, place, {"direction": direction, **fields})
                if assumption:
                    self._notes.add("assumed", assumption, id)

    def _add_stretches(self) -> None:
        seen = set()
        for listing, name, stretches, fields, assumption in self._survey.stretches:
            runs = self._plan.extents(stretches)
            is_inside = runs or any(self._plan.place(each.element, each.start) for each in stretches)
            if is_inside and not (listing and runs):
                self._notes.add(
                    "not_taken", "An area is of a type that a layout lacks, or a bridge has no extent.", name
                )
                continue
            for chain, from_m, to_m, _ in runs:
                if (key := (listing, name, chain, from_m, to_m, *fields.values())) not in seen:
                    seen.add(key)
                    id = self._ids.new(listing, name)
                    self._lists[listing].append(
                        {"id": id, "track": chain.id, "from_m": from_m, "to_m": to_m, **fields}
                    )
                    if assumption:
                        self._notes.add("assumed", assumption, id)

    def _add_gradients(self) -> None:
        slopes: dict[Chain, list[tuple[float, float, float]]] = {chain: [] for chain in self._plan.chains}
        for stretch, per_mille in self._survey.slopes:
            for chain, from_m, to_m, is_aligned in self._plan.runs(stretch) if abs(per_mille) <= 254 else ():
                slopes[chain].append((from_m, to_m, per_mille * (1 if is_aligned else -1) + 0.0))
        for chain, own in slopes.items():
            kept: list[tuple[float, float, float]] = []
            for from_m, to_m, per_mille in sorted(own):
                reached = kept[-1][1] if kept else 0
                if kept and from_m <= reached < to_m and per_mille == kept[-1][2]:
                    kept[-1] = (kept[-1][0], to_m, per_mille)
                elif to_m > reached:
                    kept.append((max(from_m, reached), to_m, per_mille))
            for from_m, to_m, per_mille in kept:
                id = self._ids.new("gradients", f"{chain.id} from {from_m:.10g} m")
                self._lists["gradients"].append(
                    {"id": id, "track": chain.id, "from_m": from_m, "to_m": to_m, "per_mille": per_mille}
                )
            if sum(to_m - from_m for from_m, to_m, _ in kept) < chain.length_m - 1:
                self._notes.add("to_fill_in", "Add `gradients` where a track has none.", chain.id)

    def _assume_buffer_stops(self) -> None:
        for place in self._layer.dead_ends():
            holder = place.chain.use.holder if place.chain.use else None
            if (
                holder
                and holder.kind is Kind.OPERATIONAL_POINT
                and holder.value("OPType") not in _BORDER_POINTS
            ):
                id = self._add_at("buffer_stops", f"{place.chain.id} at {place.at_m:.10g} m", place, {})
                message = "A station's track that nothing joins ends at a fixed buffer stop. Remove it at an open end."
                self._notes.add("assumed", message, id)


def _stated(item: Item) -> Item:
    return {key: value for key, value in item.items() if value is not None}
