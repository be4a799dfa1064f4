"""Finds the part and the parameter that a finding is about."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import urlencode

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.findings import Occurrence
from rinf_contracts.network import LAYOUTS, Kind, Part, describe
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.updates import EVERY
from rinf_query.api.datasets.templates.rows import Cells, UpdateTemplate
from rinf_query.tables.submissions.finding_ids import listed_numbers

PART_NOUNS = ("track", "siding", "platform", "tunnel", "signal", "connection")
_STEP = re.compile(rf", ({'|'.join(PART_NOUNS)}) ")
_KINDS = {1: Kind.OPERATIONAL_POINT, 3: Kind.SECTION}
"""By the length of a finding's identity. One of two names is the kind and ID of any other element."""
_NOT_MENDED_BY_A_VALUE = ("parameter-misspelt", "element-unexpected", "reference-", "connection-")

StoredElements = Mapping[tuple[str, ...], Sequence[bytes]]
"""The compressed descriptions of points and sections, by their identity."""


class Found(NamedTuple):
    rule: str
    message: str
    occurrence: Occurrence


def editable_parameter(found: Found) -> Parameter | None:
    """Return the finding's parameter, if an update can mend the finding by changing its value."""
    at = found.occurrence
    if at.parameter is None or at.parameter not in listed_numbers() or len(at.identity) not in _KINDS:
        return None
    parameter = load_catalogue()[at.parameter]
    identifies = not set(parameter.xml_ids).isdisjoint(LAYOUTS[parameter.element].identity)
    return None if identifies or found.rule.startswith(_NOT_MENDED_BY_A_VALUE) else parameter


def link_to(dataset: str, found: Found, on: date | None = None) -> str | None:
    """Return the path of the element's page in the web application, on that day or today."""
    at, context = found.occurrence, {"dataset": dataset, **({"on": on.isoformat()} if on else {})}
    match at.identity:
        case [id]:
            page, query = "/point", {"id": id}
        case [line, start, end]:
            page, query = "/section", {"line": line, "start": start, "end": end}
        case [kind, id]:
            return f"/topology/{kind}?{urlencode({'id': id, **context})}"
        case _:
            return None
    steps = [f"{noun}:{id}" for noun, id in reversed(_steps(at))]
    query |= context | dict(zip(("part", "within"), steps, strict=False))
    if parameter := editable_parameter(found):
        query |= {"edit": parameter.number, **({"value": at.value} if at.value else {})}
    return f"{page}?{urlencode(query)}"


def _steps(at: Occurrence) -> list[tuple[str, str]]:
    """Return the noun and ID of each part on the way from a point or section to the finding."""
    _, *words = _STEP.split((at.element or "").removeprefix(describe(_KINDS[len(at.identity)], at.identity)))
    return list(zip(words[::2], words[1::2], strict=True))


def located(
    findings: Iterable[Found], elements: StoredElements, template: UpdateTemplate
) -> Iterator[tuple[Part, Cells, list[Found]]]:
    """Yield each description of a part that has findings and that an update can name, with the cells that do."""
    by_element: dict[tuple[str, ...], list[Found]] = defaultdict(list)
    for found in findings:
        if found.occurrence.identity in elements:
            by_element[found.occurrence.identity].append(found)
    for identity, own in by_element.items():
        by_part: dict[frozenset[tuple[str, object]], list[Found]] = defaultdict(list)
        for found in own:
            by_part[frozenset(_steps(found.occurrence))].append(found)
        descriptions = [part for body in elements[identity] for part in decode_parts(decompress(body))]
        # CSV marks some IDs as text, so they are matched in the cells of a workbook.
        plain = list(UpdateTemplate(template.catalogue, template.version).places(descriptions))
        unclear = _named_alike(cells for _, cells in plain)
        for (part, names), (_, cells) in zip(plain, template.places(descriptions), strict=True):
            steps = frozenset((noun, names[noun]) for noun in PART_NOUNS if noun in names)
            if steps in by_part and _loose_name(names) not in unclear:
                yield part, cells, by_part[steps]


def _loose_name(cells: Cells) -> tuple[str, ...]:
    return tuple(str(cells.get(noun, "")).casefold() for noun in PART_NOUNS)


def _named_alike(places: Iterable[Cells]) -> set[tuple[str, ...]]:
    """Return the names with which a change would reach a second part on some day."""
    periods = defaultdict(list)
    for cells in places:
        days = str(cells.get("effective_from") or date.min), str(cells.get("effective_until") or date.max)
        periods[_loose_name(cells)].append(days)
    return {
        name
        for name, days in periods.items()
        if EVERY in name or any(first <= last for (_, last), (first, _) in pairwise(sorted(days)))
    }
