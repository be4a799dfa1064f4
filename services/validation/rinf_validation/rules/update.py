"""Rules about a partial update. One error rejects the whole of it."""

from rinf_contracts.findings import Severity
from rinf_validation.rules.findings import Rule

UNKNOWN_TARGET = Rule("update-target-unknown", Severity.ERROR, "{cause}")
AMBIGUOUS_TARGET = Rule("update-target-ambiguous", Severity.ERROR, "{cause}")
IMPOSSIBLE_CHANGE = Rule("update-impossible", Severity.ERROR, "{cause}")
TRIPLE_ABSENT = Rule("update-triple-absent", Severity.ERROR, "{cause}")
SECOND_VALUE = Rule("update-second-value", Severity.ERROR, "{cause}")
STALE_UPDATE = Rule(
    "update-stale",
    Severity.ERROR,
    "Values that this update changes have changed since version {version}. "
    "Check them, and send the update again with the newest version as its base.",
)
COLUMN_IGNORED = Rule(
    "update-column-ignored",
    Severity.WARNING,
    "A column of the sheet names no parameter of its rows' points or sections, and was not read. "
    "If it holds changes, head it with the parameter's number.",
)
POINT_STILL_NEEDED = Rule(
    "update-point-needed",
    Severity.ERROR,
    "The operational point {point} cannot be withdrawn while a section starts or ends there. "
    "Withdraw those sections first, or in the same update.",
)
ELEMENT_STILL_NEEDED = Rule(
    "update-element-needed",
    Severity.ERROR,
    "The {element} cannot be withdrawn while another dataset refers to it. Ask its manager to change that first.",
)


class UpdateError(Exception):
    """A change cannot be made. The message gives the cause and the fix."""

    rule: Rule


class UnknownTargetError(UpdateError):
    rule = UNKNOWN_TARGET


class AmbiguousTargetError(UpdateError):
    rule = AMBIGUOUS_TARGET


class InvalidChangeError(UpdateError):
    rule = IMPOSSIBLE_CHANGE


class TripleAbsentError(UpdateError):
    rule = TRIPLE_ABSENT


class SecondValueError(UpdateError):
    rule = SECOND_VALUE
