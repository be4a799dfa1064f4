"""Rules about a submission as a whole."""

from rinf_contracts.findings import Occurrence, Severity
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
    "The file {loss}, which is more than 20 %. A file replaces the whole dataset. "
    "{mend}, or send it with allow_withdrawals to withdraw these elements.",
)
STALE_FILE = Rule(
    "file-stale",
    Severity.ERROR,
    "Values that this file would change have changed since version {version}. Check the file again with a dry run, "
    "with keep_updates if partial updates are to stay.",
)
UNDOES_UPDATES = Rule(
    "file-undoes-updates",
    Severity.ERROR,
    "The file would undo partial updates, which this dataset refuses. Bring the values into the file, or send it with "
    "keep_updates=true and settle each conflict with keep or take_file. With keep_updates=false it undoes them all.",
)
UNKNOWN_CHOICE = Rule(
    "standing-value-unknown",
    Severity.ERROR,
    "An id in keep or take_file names no value that stands against this file. The file or the update has changed "
    "since the id was given. Take the ids from a new dry run.",
)
UNKNOWN_BASE = Rule("base-version-unknown", Severity.ERROR, "{cause}")
RELEASE_LATE = Rule(
    "release-late",
    Severity.WARNING,
    "Before the release is due on {day}, {share} {what} that are valid now will have lapsed. "
    "Schedule it earlier, or renew them until then.",
)
OTHER_COUNTRY = Rule(
    "member-state-other",
    Severity.WARNING,
    "The file describes the network of {stated}, and this dataset is of {expected}. "
    "Check that this is the right file and the right dataset.",
)


def unreadable_findings(error: UnreadableError) -> Findings:
    findings = Findings()
    rule = FILE_OVER_LIMIT if isinstance(error, OverLimitError) else UNREADABLE_FILE
    findings.add(rule, Occurrence(value=error.kind, line=error.line), cause=str(error))
    return findings
