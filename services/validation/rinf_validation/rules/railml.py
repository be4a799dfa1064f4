"""Reports what the conversion of a railML file assumed or did not take."""

from collections.abc import Iterable

from rinf_contracts.findings import Occurrence, Severity
from rinf_railml.remarks import Remark
from rinf_validation.rules.findings import Findings, Rule

_RULES = {
    "not_taken": Rule("railml-not-taken", Severity.WARNING, "<{tag}> is not taken. {reason}"),
    "partly_taken": Rule("railml-partly-taken", Severity.WARNING, "<{tag}> is taken in part. {reason}"),
    "assumed": Rule("railml-assumed", Severity.WARNING, "<{tag}> is taken with an assumption. {reason}"),
}


def report_remarks(remarks: Iterable[Remark], findings: Findings) -> None:
    for remark in remarks:
        occurrence = Occurrence(f"{remark.tag} {remark.id}".strip(), line=remark.line, detail=remark.detail)
        findings.add(_RULES[remark.kind], occurrence, tag=remark.tag, reason=remark.reason)
