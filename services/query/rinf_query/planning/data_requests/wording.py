"""The words of a request for data. What the manager reads names no vehicle."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from rinf_compatibility import CheckResult
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import LAYOUTS, Kind
from rinf_query.planning.data_requests.values import MissingValue

TOPOLOGY = "Track-level network"
_MAX_LINES = 10
_OPEN_TO = {"manager": "a manager", "vehicle": "your vehicle's description", "manual": "a manual check"}


def counted(number: int, noun: str = "value") -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def parameter_name(number: str) -> str:
    return load_catalogue()[number].name if number else TOPOLOGY


def note_on(value: MissingValue) -> str | None:
    """Return what the manager should know beside the parameter's name."""
    if value.lacks is Kind.LINEAR_ELEMENT:
        return (
            "The track-level network does not say which track a train runs on here. Send its net references."
        )
    if value.lacks and (ids := value.ids_to_give):
        return (
            f"No {LAYOUTS[value.lacks].noun} is described here. To add one, fill in the sheet's columns "
            f"{', '.join(ids)} and new_part_manager (your company code) as well."
        )
    if value.lacks:
        return f"No {LAYOUTS[value.lacks].noun} is described here. Add it, with this value, in JSON or XML."
    notes = []
    if value.after:
        notes.append(f"Needed only if your value of '{parameter_name(value.after)}' calls for it.")
    if value.is_choice:
        notes.append(f"One {LAYOUTS[value.path[-1].kind].noun} here that suits the train is enough.")
    if value.stated and all(each.startswith("N ") for each in value.stated):
        notes.append("It is declared not applicable, but the check cannot do without it.")
    elif any(each.removeprefix("Y ") not in ("", each) for each in value.stated):
        notes.append("What is stated now does not settle the check.")
    return " ".join(notes) or None


def by_parameter(values: Iterable[MissingValue]) -> list[str]:
    """Return a line for each of the parameters that are asked for most."""
    ranked = Counter(value.parameter for value in values).most_common()
    lines = [
        f"{f'{number} {parameter_name(number)}'.strip()}: {counted(count)}"
        for number, count in ranked[:_MAX_LINES]
    ]
    if more := len(ranked[_MAX_LINES:]):
        lines.append(f"And {counted(more, 'more parameter')}.")
    return lines


def answered(counts: Mapping[str, int]) -> str:
    provided = f"Provided: {counted(counts['provided'])}."
    return f"{provided} No longer needed: {counts['not_needed']:,}." if counts["not_needed"] else provided


def what_is_left(check: CheckResult) -> Iterator[str]:
    """Yield what blocks the train, and the rows that are still open, by who can close them."""
    steps = check.next_steps
    for each in steps.blocking[:_MAX_LINES]:
        yield f"Blocks: {each.name}. {each.text}"
    for kind, whom in _OPEN_TO.items():
        if rows := getattr(steps.open, kind):
            yield f"Still open, for {whom}: {', '.join(row.name for row in rows)}."
    if steps.conditions:
        yield f"{counted(len(steps.conditions), 'operating condition')} to give the driver."
