"""The readiness report, for people."""

import textwrap
from collections.abc import Iterator, Mapping

from rinf_query.api.datasets.handover.readiness import Example, Group, Readiness

_WIDTH = 100
_HEADINGS = {"violation": "WHAT ERA'S SHAPES WILL REFUSE", "warning": "WHAT THEY WILL WARN OF"}


def in_words(report: Readiness) -> str:
    return "\n\n".join(_paragraphs(report)) + "\n"


def _paragraphs(report: Readiness) -> Iterator[str]:
    yield f"READINESS OF {report.dataset}, VERSION {report.version}, FOR ERA"
    yield _fill(
        f"{'Ready' if report.ready else 'Not ready'}. Violations: {report.violations:,}. "
        f"Warnings: {report.warnings:,}."
    )
    yield _fill(
        f"Upload {report.file}. It has {report.triples:,} triples in vocabulary {report.vocabulary}. This report "
        f"predicts what ERA's SHACL shapes {report.shapes} find in it; ERA's own check decides. Mend the data in "
        "the register, and then hand it over again."
    )
    if changes := report.changes:
        yield _fill(
            f"To bring ERA's copy of version {changes.since} up to date instead, remove the {changes.removed:,} "
            f"triples of remove.nt, and then add the {changes.added:,} of add.nt."
        )
    for severity, heading in _HEADINGS.items():
        if groups := [group for group in report.groups if group.severity == severity]:
            yield heading
            yield from map(_group, groups)
    yield "WHAT THE EXPORT ADDS AND LEAVES OUT"
    if not report.linear_elements:
        yield _fill(
            "The dataset has no track-level network, and the export invents none. The shapes do not check for it."
        )
    yield _fill(f"Nodes that are derived to hold lines and kilometres: {_counts(report.derived)}.")
    yield _fill(f"Values for which the vocabulary has no place: {_counts(report.left_out)}.")


def _group(group: Group) -> str:
    lines = [_fill(f"{group.count:,} x {group.message}", "", "    "), _fill(f"Mend: {group.mend}", "    ")]
    lines += [_fill(f"Note: {group.remark}", "    ")] if group.remark else []
    return "\n".join([*lines, *(_fill(_example(each), "    - ", "      ") for each in group.examples)])


def _example(example: Example) -> str:
    place = ", ".join(filter(None, (example.element, example.part)))
    return f"{place}: {example.value}" if example.value else place


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name} ({count:,})" for name, count in counts.items()) or "none"


def _fill(text: str, first: str = "", later: str | None = None) -> str:
    printable = "".join(each if each.isprintable() else " " for each in text)
    return textwrap.fill(
        printable,
        _WIDTH,
        initial_indent=first,
        subsequent_indent=first if later is None else later,
        break_long_words=False,
        break_on_hyphens=False,
    )
