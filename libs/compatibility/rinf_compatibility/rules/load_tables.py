"""Traffic load of a wagon, by its load table: what it may carry on each line category."""

from math import inf
from typing import NamedTuple

from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.rows import LIMITS
from rinf_compatibility.rules.authorisation import left_to_read
from rinf_compatibility.rules.case import CheckCase, RuleResult, incompatible, restricted, slow_down, worst
from rinf_contracts.vehicles import NonCodedRestriction, Vehicle


class _Allowance(NamedTuple):
    payload_t: float
    speed_kmh: float
    category: str
    """The track's."""

    def __str__(self) -> str:
        return f"On {self.category} the wagon may carry {self.payload_t:g} t"


def overload(vehicle: Vehicle) -> RuleResult | None:
    """Return the conflict of a wagon that carries more than its table allows on any line."""
    if _unread_cells(vehicle):
        return None
    if vehicle.load_table and (vehicle.payload_t or 0) > (most := _full_payload(vehicle)):
        return incompatible(
            f"The wagon carries {vehicle.payload_t:g} t, and its load table ends at {most:g} t."
        )
    return None


def unless_a_cell_is_unread(case: CheckCase, result: RuleResult) -> RuleResult:
    """Leave a conflict open where a cell that was not understood may allow the load."""
    if result.outcome is not CheckOutcome.INCOMPATIBLE:
        return result
    lines = [pair.category.label for pair in case.track.values("IPP_LoadCap")]
    doubts = [
        left_to_read(cell)
        for cell in _unread_cells(case.vehicle)
        if cell.holds_in(case.track.country)
        and (
            not cell.line_categories
            or any(_holds_on(own, line) for own in cell.line_categories for line in lines)
        )
    ]
    return worst(doubts) if doubts else result


def _unread_cells(vehicle: Vehicle) -> list[NonCodedRestriction]:
    return [each for each in vehicle.non_coded_restrictions or () if each.extends == "load_table"]


def by_load_table(case: CheckCase) -> RuleResult | None:
    """Return what the table says on this track, or None if it has no cell for the track's categories."""
    pairs, payload = case.on_track("IPP_LoadCap", always_applies=True), case.vehicle.payload_t
    allowances = [
        _Allowance(cell.payload_t, min(pair.speed, cell.speed_kmh or inf), pair.category.label)
        for pair in pairs
        for cell in case.vehicle.load_table or ()
        if _holds_on(cell.line_category, pair.category.label)
    ]
    if not allowances:
        return None
    most = max(allowances)
    enough = [
        each for each in allowances if each.payload_t >= (most.payload_t if payload is None else payload)
    ]
    if not enough:
        if case.track.has_gaps("IPP_LoadCap"):
            return case.missing("IPP_LoadCap")
        is_covered = all(p.category.label in {*LIMITS.line_categories, most.category} for p in pairs)
        return incompatible(f"{most}, and it carries {payload:g} t.") if is_covered else None
    taken = max(enough, key=lambda each: (each.speed_kmh, each.payload_t))
    if not taken.speed_kmh:
        return case.missing("IPP_LoadCap")
    conditions = []
    if payload is None and taken.payload_t < _full_payload(case.vehicle):
        conditions.append(restricted(f"Load the wagon with no more than {taken.payload_t:g} t."))
    if case.may_exceed(taken.speed_kmh):
        conditions.append(slow_down(taken.speed_kmh, " with this load"))
    result = worst([RuleResult(CheckOutcome.COMPATIBLE), *conditions])
    return result._replace(reason=" ".join((f"{taken}.", *result.conditions)))


def _full_payload(vehicle: Vehicle) -> float:
    return max(cell.payload_t for cell in vehicle.load_table or ())


def _holds_on(cell: str, category: str) -> bool:
    """Return whether a cell's category is this one, or one that is lighter per axle or per metre."""
    own, line = LIMITS.line_categories.get(cell), LIMITS.line_categories.get(category)
    if cell == category or own is None or line is None:
        return cell == category
    # D4xL has the limits of D4, and bears more.
    return own[0] <= line[0] and own[1] <= line[1] and (own != line or category.startswith(cell))
