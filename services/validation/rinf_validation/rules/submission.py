"""Rules about a submission as a whole."""

from collections.abc import Collection

from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.rules.context import label_of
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
_GUARDED = {
    "elements": {Kind.OPERATIONAL_POINT, Kind.SECTION},
    "operational points": {Kind.OPERATIONAL_POINT},
    "linear elements": {Kind.LINEAR_ELEMENT},
    "net relations": {Kind.NET_RELATION},
    # A file that states lines in vocabulary 3.1 has positioning systems, even if it has no topology.
    "elements of the track-level network": set(TOPOLOGY_KINDS) - {Kind.POSITIONING_SYSTEM},
}


def unreadable_findings(error: UnreadableError) -> Findings:
    findings = Findings()
    rule = FILE_OVER_LIMIT if isinstance(error, OverLimitError) else UNREADABLE_FILE
    findings.add(rule, Occurrence(line=error.line), cause=str(error))
    return findings


def check_withdrawals(
    published: Collection[ElementKey], withdrawn: Collection[ElementKey], findings: Findings
) -> None:
    """Report a file that withdraws too many elements: it is likely a partial export sent as the whole."""
    for what, kinds in _GUARDED.items():
        total, lost = (sum(key.kind in kinds for key in keys) for keys in (published, withdrawn))
        if lost > total * _MAX_WITHDRAWN_SHARE:
            for key in withdrawn:
                occurrence = Occurrence(element=label_of(*key))
                findings.add(MASS_WITHDRAWAL, occurrence, share=f"{lost:,} of the {total:,}", what=what)
            return
