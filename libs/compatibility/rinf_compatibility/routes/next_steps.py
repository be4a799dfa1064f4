"""Sums the rows of a check up as what to do: what blocks, what to tell the driver, and what is open for whom."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rinf_compatibility.gaps import GapKind, union
from rinf_compatibility.results import (
    CheckOutcome,
    Extent,
    Instruction,
    NextSteps,
    OpenRow,
    OpenRows,
    RowResult,
    StretchResult,
)
from rinf_contracts.catalogue import load_catalogue

_Span = tuple[float, float]


def next_steps_of(
    rows: Sequence[RowResult], remarks: Iterable[str], links: Sequence[_Span] = ()
) -> NextSteps:
    """`links` are the kilometres of the link sections. They state nothing, so a condition holds on across them."""
    blocking: list[Instruction] = []
    conditions: list[Instruction] = []
    open_rows: dict[GapKind, list[OpenRow]] = defaultdict(list)
    for row in rows:
        if row.outcome.severity <= CheckOutcome.COMPATIBLE.severity:
            continue
        conflicts, texts, gaps = defaultdict(list), defaultdict(list), defaultdict(list)
        for stretch in row.stretches:
            if stretch.outcome is CheckOutcome.INCOMPATIBLE:
                conflicts[stretch.reason].append(stretch)
            for text in stretch.conditions:
                texts[text].append(stretch)
            for kind in stretch.open_to:
                gaps[kind].append(stretch)
        blocking += [_instruction(row, *each) for each in conflicts.items()]
        conditions += [_instruction(row, *each, links) for each in texts.items()]
        for kind, stretches in gaps.items():
            open_rows[kind].append(_open_row(row, kind, stretches))
    return NextSteps(
        blocking=in_running_order(blocking),
        conditions=in_running_order(conditions),
        open=OpenRows(**{kind.value: open_rows[kind] for kind in GapKind}),
        remarks=[*remarks, *_unapplied_assessments(rows)],
    )


def _unapplied_assessments(rows: Sequence[RowResult]) -> list[str]:
    return [
        f"Your assessment of row {row.number} ({row.name}) was not applied where the register finds it incompatible."
        for row in rows
        if row.outcome is CheckOutcome.INCOMPATIBLE
        and any(each.unapplied_assessments for each in row.stretches)
    ]


def in_running_order(instructions: Iterable[Instruction]) -> list[Instruction]:
    return sorted(instructions, key=lambda each: each.extents[0].from_km)


def _instruction(
    row: RowResult, text: str, stretches: list[StretchResult], links: Sequence[_Span] = ()
) -> Instruction:
    return Instruction(row=row.number, name=row.name, text=text, extents=_extents(stretches, links))


def _open_row(row: RowResult, kind: GapKind, stretches: list[StretchResult]) -> OpenRow:
    missing = {
        GapKind.VEHICLE: (each.missing_fields for each in stretches),
        GapKind.MANAGER: (each.missing_parameters for each in stretches),
        GapKind.MANUAL: (each.manual_checks for each in stretches),
    }[kind]
    found = union(missing)
    names = {each: load_catalogue()[each].name for each in found} if kind is GapKind.MANAGER else {}
    return OpenRow(
        row=row.number, name=row.name, missing=list(found), parameter_names=names, extents=_extents(stretches)
    )


def _extents(stretches: list[StretchResult], links: Sequence[_Span] = ()) -> list[Extent]:
    """Join the stretches that touch. A run of points does not include the sections between them."""
    extents: list[Extent] = []
    last: dict[str, Extent] = {}
    for each in stretches:
        before = last.get(each.where)
        if before and each.where == "sections" and _reach(before.to_km, links) >= each.from_km:
            before.to_km, before.to_id, before.to_name = each.to_km, each.to_id, each.to_name
        else:
            last[each.where] = Extent(**{field: getattr(each, field) for field in Extent.model_fields})
            extents.append(last[each.where])
    return extents


def _reach(km: float, links: Sequence[_Span]) -> float:
    """Return where the link sections end that follow each other from this place on."""
    for start, end in links:
        km = end if start <= km < end else km
    return km
