"""Counts, for each parameter, the parts that state it and those that should."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date

from rinf_contracts.catalogue import Catalogue, Parameter, Test
from rinf_contracts.catalogue.deadlines import (
    DUE_WITH_TSI_DETECTION,
    OFF_TEN,
    TEN_CLASSIFICATION,
    TSI_DETECTION,
    due_from,
)
from rinf_contracts.network import Kind
from rinf_contracts.values import read_number
from rinf_query.api.datasets.quality.profiles import Profile, State, states
from rinf_query.api.datasets.quality.report import Completeness, ParameterCompleteness

_MET = (State.GIVEN, State.NOT_APPLICABLE)


def tested_parameters(catalogue: Catalogue) -> set[str]:
    """Return the parameters whose values decide whether another parameter applies, or is due."""
    return {
        TEN_CLASSIFICATION,
        TSI_DETECTION,
        *(test.parameter for each in catalogue.parameters for test in _tests(each)),
    }


def completeness(catalogue: Catalogue, profiles: Mapping[Kind, Counter[Profile]], on: date) -> Completeness:
    by_number = {
        row.number: row
        for kind, counted in profiles.items()
        for row in _rows_of_kind(catalogue, kind, counted, on)
    }
    rows = [
        by_number[parameter.number] for parameter in catalogue.parameters if parameter.number in by_number
    ]
    overdue = sum(row.overdue for row in rows)
    met = sum(row.given + row.not_applicable for row in rows if row.due)
    share = round(met / (met + overdue), 4) if met + overdue else None
    return Completeness(share_of_due=share, overdue=overdue, parameters=rows)


def _rows_of_kind(
    catalogue: Catalogue, kind: Kind, profiles: Counter[Profile], on: date
) -> Iterator[ParameterCompleteness]:
    parameters = [item for item in catalogue.parameters if item.element is kind and not item.retired]
    conditional = {item.number: tests for item in parameters if (tests := _tests(item))}
    counts: dict[str, Counter[State]] = defaultdict(Counter)
    ten_only = [item.number for item in parameters if item.on_request_off_ten]
    on_request: Counter[str] = Counter()
    undated: Counter[str] = Counter()
    for profile, times in profiles.items():
        stated = states(profile)
        values = defaultdict(list)
        for statement in profile:
            if statement.value is not None:
                values[statement.number].append(statement.value)
        for number in conditional.keys() - stated.keys():
            if any(_fails(test, values[test.parameter], stated) for test in conditional[number]):
                stated[number] = State.NOT_APPLICABLE
        for number, state in stated.items():
            counts[number][state] += times
        if _is_off_ten(values[TEN_CLASSIFICATION], stated):
            on_request.update({number: times for number in ten_only if stated.get(number) not in _MET})
        if values[TSI_DETECTION] == ["N"]:
            undated.update({each: times for each in DUE_WITH_TSI_DETECTION if stated.get(each) not in _MET})
    total = profiles.total()
    return (
        _row(item, counts[item.number], total, on_request[item.number], undated[item.number], on)
        for item in parameters
    )


def _is_off_ten(classes: list[str], stated: Mapping[str, State]) -> bool:
    """Return whether the manager puts the track off the TEN. Leaving the class out does not lift a deadline."""
    if not classes:
        return stated.get(TEN_CLASSIFICATION) is State.NOT_APPLICABLE
    return all(each.lstrip("0") == OFF_TEN for each in classes)


def _tests(parameter: Parameter) -> list[Test]:
    return [test for rule in parameter.conditions if rule.effect == "only_when" for test in rule.tests]


def _fails(test: Test, values: list[str], stated: Mapping[str, State]) -> bool:
    """Return whether the part's own values fail the test. Values of other parts never make it inapplicable."""
    if not values:
        return stated.get(test.parameter) is State.NOT_APPLICABLE
    return not any(_passes(test, value) for value in values)


def _passes(test: Test, value: str) -> bool:
    if test.at_least is not None:
        number = read_number(value)
        return number is None or number >= test.at_least
    return value in test.one_of if test.one_of else value not in test.none_of


def _row(
    parameter: Parameter, counts: Counter[State], total: int, on_request: int, undated: int, on: date
) -> ParameterCompleteness:
    day = due_from(parameter)
    due = day <= on if day else None
    owed = total - counts[State.GIVEN] - counts[State.NOT_APPLICABLE]
    return ParameterCompleteness(
        number=parameter.number,
        name=parameter.name,
        element=parameter.element,
        deadline=list(parameter.deadline),
        due_from=day,
        due=due,
        given=counts[State.GIVEN],
        not_applicable=counts[State.NOT_APPLICABLE],
        not_yet_available=counts[State.NOT_YET_AVAILABLE],
        missing=owed - counts[State.NOT_YET_AVAILABLE],
        on_request=on_request,
        overdue=owed - on_request - undated if due else 0,
    )
