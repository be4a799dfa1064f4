"""Stops a full file that would change what has changed since its base version."""

from collections.abc import Iterable
from datetime import UTC, datetime

from rinf_contracts.differences import compare, in_words
from rinf_contracts.findings import Occurrence
from rinf_validation.datasets.conflicts import find_conflicts
from rinf_validation.datasets.decision import BaseVersion
from rinf_validation.datasets.outcome import Revision
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.rules.context import label_of
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.submission import STALE_FILE


def check_not_stale(revisions: Iterable[Revision], base: BaseVersion, findings: Findings) -> None:
    today = datetime.now(UTC).date()
    for key, before, after in revisions:
        if key in base.elements:
            then, now, result = map(load_parts, (base.elements[key], before, after))
            for clash in find_conflicts(compare(then, now), compare(now, result)):
                detail = in_words(clash, label_of(*key), today=today, kind=key.kind)
                occurrence = Occurrence(label_of(*key), clash.parameter, detail=detail)
                findings.add(STALE_FILE, occurrence, version=str(base.version))
