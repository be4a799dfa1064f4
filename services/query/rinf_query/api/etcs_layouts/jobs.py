"""The part of a check that runs in a worker process."""

from datetime import date
from typing import NamedTuple

from rinf_contracts import limits
from rinf_contracts.etcs import Layout
from rinf_contracts.etcs.checks import LayoutCheck
from rinf_contracts.records import decode_parts, decompress
from rinf_etcs import agreement, derivations, rules
from rinf_etcs.agreement.references import register_references
from rinf_etcs.geometry import TooManyPathsError
from rinf_etcs.layout_file import UnusableFileError, read_layout
from rinf_query.tables.validity import as_on


class InvalidLayout(NamedTuple):
    errors: list[str]


class ParsedLayout(NamedTuple):
    text: str
    dataset: str | None
    points: list[str]


class RegisterExtract(NamedTuple):
    """The elements of the register that a layout is compared with."""

    dataset: str | None
    version: int | None
    on: date
    effective_from: date | None
    bodies: list[bytes]


def parse(content: bytes, *, stored: bool) -> ParsedLayout | InvalidLayout:
    try:
        layout = Layout.model_validate_json(content) if stored else read_layout(content)
    except UnusableFileError as error:
        return InvalidLayout(error.faults)
    points = {id for tie in register_references(layout) for id in tie.identity[-2:]}
    spellings = points | {id.upper() for id in points}
    return ParsedLayout(layout.model_dump_json(exclude_unset=True), layout.dataset, sorted(spellings))


def check(text: str, version: int | None, register: RegisterExtract) -> str | InvalidLayout:
    """Check a layout against the design rules and the register, and return a `LayoutCheck` as JSON."""
    layout = Layout.model_validate_json(text)
    try:
        report, derived = rules.check(layout), derivations.derive(layout)
    except TooManyPathsError as error:
        return InvalidLayout([str(error)])
    elements = [
        as_on(part, register.on) for body in register.bodies for part in decode_parts(decompress(body))
    ]
    found = agreement.compare(layout, derived, elements) if register.dataset else agreement.Agreement([], [])
    update = {
        "comment": "Aligned with the ETCS layout" + (f" {layout.name}" if layout.name else ""),
        "base_version": register.version,
        **({"effective_from": register.effective_from} if register.effective_from else {}),
        "changes": found.changes[: limits.UPDATE_CHANGES],
    }
    return LayoutCheck(
        dataset=register.dataset,
        dataset_version=register.version,
        on=register.on,
        version=version,
        report=report,
        derived=derived,
        disagreements=found.disagreements,
        update=update if found.changes else None,
    ).model_dump_json()
