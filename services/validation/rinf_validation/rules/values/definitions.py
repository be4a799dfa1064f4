"""The rules about single values and fixed fields. All are warnings: the data is published as submitted."""

from typing import NamedTuple

from rinf_contracts.catalogue import Parameter
from rinf_contracts.findings import Severity
from rinf_validation.rules.findings import Rule


class ValueIssue(NamedTuple):
    """A finding without its location, so that it can be cached for equal entries."""

    rule: Rule
    cause: dict[str, str]
    detail: str | None = None


def issue(rule: Rule, parameter: Parameter, detail: str | None = None, **cause: str) -> ValueIssue:
    return ValueIssue(rule, {"parameter": f"{parameter.number} ({parameter.name})", **cause}, detail)


def _warning(rule_id: str, message: str, *, blocks_updates: bool = False) -> Rule:
    return Rule(rule_id, Severity.WARNING, message, blocks_updates)


FORMAT = _warning(
    "value-format", "{parameter} has a value in the wrong form. Write {expected}.", blocks_updates=True
)
RANGE = _warning(
    "value-out-of-range",
    "{parameter} has a value outside {expected}. Check the figure and its unit.",
    blocks_updates=True,
)
CODE = _warning(
    "value-not-in-code-list",
    "{parameter} has a value that is not in the code list {code_list}. "
    "Use a listed code, or ask the register's operator to add this one.",
    blocks_updates=True,
)
AMBIGUOUS_CONCEPT = _warning(
    "concept-ambiguous",
    "{parameter} has a concept that ERA has given more than one meaning, and the file leaves in doubt which it has, "
    "so no check uses the value. Write {choices} in its place, or give the concept its skos:prefLabel in the file.",
    blocks_updates=True,
)
POSSIBLE_LIST = _warning(
    "value-may-be-list",
    "{parameter} has a value that may be two numbers, or one with a decimal comma. "
    "Write a decimal point, or give each number in an entry of its own.",
)
GARBLED = _warning(
    "text-garbled",
    "{parameter} holds text that was once read in the wrong encoding. Repair it in the source system.",
)
VALUE_MISSING = _warning(
    "value-missing", "{parameter} applies but has no value. Give one, or set IsApplicable to N or NYA."
)
VALUE_NOT_APPLICABLE = _warning(
    "value-not-applicable",
    "{parameter} has a value beside IsApplicable N or NYA, so the value is not used. "
    "Remove it, or set IsApplicable to Y.",
)
VALUE_REPEATED = _warning(
    "value-repeated", "{parameter} is given again with the same value. Remove the copy."
)
SEVERAL_VALUES = _warning("value-not-single", "{parameter} takes one value but has several. {advice}")
APPLICABILITY = _warning(
    "applicability-invalid", "{parameter} has a missing or invalid IsApplicable. Write exactly Y, N or NYA."
)
UNKNOWN_PARAMETER = _warning(
    "parameter-unknown",
    "{name} is not a parameter of {holder} in the regulation, so it is kept but not used. "
    "Correct its ID, move it or remove it.",
)
MISSPELT_PARAMETER = _warning(
    "parameter-misspelt", "{parameter} is given under a misspelt or former ID. Write {expected}."
)
RETIRED_PARAMETER = _warning(
    "parameter-retired",
    "{parameter} has a value, but Regulation (EU) 2019/777 no longer lists it. It may be left out.",
)
PADDED_IDENTIFIER = _warning(
    "identifier-padded", "{parameter} has spaces before or after the ID. Remove them."
)
POINT_ID = _warning(
    "point-id-format",
    "{parameter} is not a country code in capitals and 1 to 10 more characters. Correct it.",
)
MANAGER_CODE = _warning(
    "manager-code-format",
    "{parameter} is not four digits or capitals. Give the organisation code, such as 0080.",
)
UNPLACED_TRIPLE = _warning(
    "triple-unplaced",
    "The register has no place for this triple with {name}, so it is kept and exported but not checked. "
    "Check its subject, property and value against the vocabulary.",
)
UNEXPECTED_ELEMENT = _warning(
    "element-unexpected", "{name} has no place in {holder}, so it is kept but not checked. Move or remove it."
)
FIELD_MISSING = _warning("field-missing", "{parameter} is mandatory but absent. Add <{tag}>.")
MEMBER_STATE = _warning(
    "member-state-invalid",
    'The dataset does not name one country by two capitals. Write, for example, <MemberStateCode Code="BE"/>.',
)
DATE_UNREADABLE = _warning(
    "validity-unreadable", "A {attribute} is not a date, so it sets no bound. Write it as YYYY-MM-DD."
)
DATE_AMBIGUOUS = _warning(
    "validity-ambiguous",
    "A {attribute} may have the day or the month first, so it sets no bound. Write it as YYYY-MM-DD.",
)
