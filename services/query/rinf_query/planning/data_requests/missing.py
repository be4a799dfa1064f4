"""Lists the values that a check lacks from the managers: on which part of which element, and of which parameter."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

from rinf_chassis.admission import checkpoint
from rinf_compatibility import CheckOutcome, RouteStretch, SectionStretch, check_inputs_of
from rinf_compatibility.countries import countries_of
from rinf_compatibility.evaluator import Findings, evaluator_for
from rinf_compatibility.facts import TrackFacts, index_of
from rinf_compatibility.gaps import GapKind
from rinf_compatibility.rows import PARAMETERS, CheckRow
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind, Part, describe
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.judge import Judgement
from rinf_query.planning.data_requests.answers import stated_on
from rinf_query.planning.data_requests.needs import Need, needs_of
from rinf_query.planning.data_requests.tracks import Located, RouteTracks, key_of
from rinf_query.planning.data_requests.values import MissingValue, ValueKey

_OpenRows = Mapping[CheckRow, Sequence[str]]
"""The numbers of the parameters that each row lacks. An empty one stands for the track-level network."""


def missing_values(judgement: Judgement) -> list[MissingValue]:
    """Return each missing value once, in running order."""
    findings, tracks = judgement.findings, RouteTracks(judgement.route)
    places: list[tuple[float, int, RouteStretch, Findings]] = [
        *(
            (point.km, 0, point, found)
            for point, found in zip(findings.points, findings.in_points, strict=True)
        ),
        *(
            (each.from_km, 1, each, found)
            for each, found in zip(findings.sections, findings.on_line, strict=True)
        ),
    ]
    finder = _Finder(findings.train)
    values: dict[ValueKey, MissingValue] = {}
    for _, _, stretch, found in sorted(places, key=lambda place: place[:2]):
        checkpoint()
        finder.enter(stretch)
        if (rows := _open_rows(found)) and (element := tracks.element_at(stretch)):
            for value in finder.values_at(element, tracks.parts_at(stretch), rows, found):
                value = replace(value, place=_place_of(value, element, stretch))
                values[value.key] = values[value.key].merged(value) if value.key in values else value
    return list(values.values())


class _Finder:
    def __init__(self, train: Train) -> None:
        self._evaluator = evaluator_for(train)
        self._country: str | None = None
        self._needs: dict[Hashable, list[Need]] = {}

    def enter(self, stretch: RouteStretch) -> None:
        """Follow the country along the route. A border point counts to the country before it."""
        ids = (stretch.from_id, stretch.to_id) if isinstance(stretch, SectionStretch) else (stretch.id,)
        self._country = countries_of(*ids)[0] or self._country

    def values_at(
        self, element: Located, parts: list[Located], rows: _OpenRows, findings: Findings
    ) -> Iterator[MissingValue]:
        parts = [*self._suitable(parts), element]
        for row, numbers in rows.items():
            found = [value for part in parts for value in self._on_part(part, row)]
            if findings[row].presumption:
                found = [each for each in found if each.parameter in numbers or each.after]
            for number in numbers:
                # A row may read sidings and platforms, and be open on only one of the two.
                kind = _kind_of(number)
                yield from [each for each in found if _kind_of(each.parameter) is kind] or [
                    MissingValue(
                        dataset=element.element.dataset,
                        element=key_of(element.element),
                        parameter=number,
                        rows=(row.number,),
                        lacks=kind,
                    )
                ]

    def _suitable(self, parts: list[Located]) -> list[Located]:
        """Leave out the alternatives that the train cannot use anyway, unless it can use none."""
        barred = [each.is_choice and self._is_incompatible(each.part) for each in parts]
        usable = {each.part.kind for each, is_barred in zip(parts, barred, strict=True) if not is_barred}
        return [
            each
            for each, is_barred in zip(parts, barred, strict=True)
            if not is_barred or each.part.kind not in usable
        ]

    def _is_incompatible(self, part: Part) -> bool:
        findings = self._evaluator.evaluate(check_inputs_of(part), self._country)
        return any(each.outcome is CheckOutcome.INCOMPATIBLE for each in findings.values())

    def _on_part(self, at: Located, row: CheckRow) -> Iterator[MissingValue]:
        if (facts := self._facts(at, row)) is None:
            return
        key = (row, facts.kind, facts.country, *facts.index.items())
        if key not in self._needs:
            self._needs[key] = needs_of(self._evaluator, row, facts)
        own = TrackFacts(at.part.kind, {})
        for need in self._needs[key]:
            parameter = own.parameter(need.name)
            for holder in _holders(at, need.name, parameter.element):
                yield MissingValue(
                    dataset=at.element.dataset,
                    element=key_of(at.element),
                    path=holder.path,
                    parameter=parameter.number,
                    set=need.set,
                    rows=(row.number,),
                    after=need.after and own.parameter(need.after).number,
                    is_choice=at.is_choice,
                    stated=stated_on(holder.part, parameter.number, need.set),
                )

    def _facts(self, at: Located, row: CheckRow) -> TrackFacts | None:
        """Return what the row reads on a part, or None if the check does not apply the row there."""
        kind = at.part.kind
        if kind is Kind.SECTION or (at.is_beside and kind not in row.on):
            return None
        if kind is Kind.SIDING and not at.is_beside and row.id == "length":
            return None
        for excerpt in check_inputs_of(at.part).excerpts:
            if row in excerpt.topic.rows:
                index = excerpt.index()
                read = {name: index[name] for name in PARAMETERS[row] if name in index}
                return TrackFacts(kind, read, self._country)
        is_asked = kind is Kind.SIDING and row.id in ("gauge", "track_gauge", "energy_supply")
        return TrackFacts(Kind.SECTION_TRACK, {}, self._country) if is_asked else None


def _open_rows(findings: Findings) -> _OpenRows:
    lacking = (
        (row, [*dict.fromkeys(gap.name for gap in finding.gaps if gap.kind is GapKind.MANAGER)])
        for row, finding in findings.items()
        if finding.outcome is CheckOutcome.UNKNOWN
    )
    return {row: numbers for row, numbers in lacking if numbers}


def _holders(track: Located, name: str, kind: Kind) -> Iterator[Located]:
    """Yield the track, or for a parameter of tunnels those of its tunnels that lack the value."""
    tunnels = [part for part in track.part.parts if part.kind is kind]
    for tunnel in tunnels:
        if TrackFacts(track.part.kind, index_of(Part(track.part.kind, parts=[tunnel]))).has_gaps(name):
            yield track.inner(tunnel)
    if not tunnels:
        yield track


def _kind_of(number: str) -> Kind:
    return load_catalogue()[number].element if number else Kind.LINEAR_ELEMENT


def _place_of(value: MissingValue, element: Located, stretch: RouteStretch) -> str:
    if value.element != key_of(element.element):
        return describe(*value.element)
    if isinstance(stretch, SectionStretch):
        names = {stretch.from_id.strip(): stretch.from_name, stretch.to_id.strip(): stretch.to_name}
        return " to ".join(names.get(id.strip(), id.strip()) for id in value.element.identity[1:])
    return stretch.name
