"""Reports what the conversion of a railML file assumed or did not take."""

from collections.abc import Iterable

from rinf_contracts.findings import Occurrence, Severity
from rinf_railml.remarks import MESSAGES, Remark
from rinf_validation.rules.findings import Findings, Rule

_RULES = {
    kind: Rule(f"railml-{kind.replace('_', '-')}", Severity.WARNING, text) for kind, text in MESSAGES.items()
}


def report_remarks(remarks: Iterable[Remark], findings: Findings) -> None:
    for remark in remarks:
        occurrence = Occurrence(f"{remark.tag} {remark.id}".strip(), line=remark.line, detail=remark.detail)
        findings.add(_RULES[remark.kind], occurrence, tag=remark.tag, reason=remark.reason)
