"""Rules about a submission as a whole."""

from collections.abc import Collection

from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.network import ElementKey, Kind, describe
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.rules.findings import Findings, Rule

UNREADABLE_FILE = Rule("file-unreadable", Severity.ERROR, "{cause}")
FILE_OVER_LIMIT = Rule("file-over-limit", Severity.ERROR, "{cause}")
NOT_PROCESSED = Rule(
    "not-processed",
    Severity.ERROR,
    "The register failed while checking this submission ({cause}). Nothing was changed. "
    "Give the submission's id to the register's operator.",
)
MASS_WITHDRAWAL = Rule(
    "mass-withdrawal",
    Severity.ERROR,
    "The file lacks {share} published {what}, which is more than 20 %. A file replaces the whole dataset. "
    "Add what is missing, or send it with allow_withdrawals to withdraw these elements.",
)

_MAX_WITHDRAWN_SHARE = 0.2


def unreadable_findings(error: UnreadableError) -> Findings:
    findings = Findings()
    rule = FILE_OVER_LIMIT if isinstance(error, OverLimitError) else UNREADABLE_FILE
    findings.add(rule, Occurrence(line=error.line), cause=str(error))
    return findings


def check_withdrawals(
    published: Collection[ElementKey], withdrawn: Collection[ElementKey], findings: Findings
) -> None:
    """Report a file that withdraws too many elements: it is likely a partial export sent as the whole."""
    for what, kinds in (
        ("elements", {Kind.OPERATIONAL_POINT, Kind.SECTION}),
        ("operational points", {Kind.OPERATIONAL_POINT}),
    ):
        total, lost = (sum(key.kind in kinds for key in keys) for keys in (published, withdrawn))
        if lost > total * _MAX_WITHDRAWN_SHARE:
            for key in withdrawn:
                occurrence = Occurrence(element=describe(*key))
                findings.add(MASS_WITHDRAWAL, occurrence, share=f"{lost:,} of the {total:,}", what=what)
            return
