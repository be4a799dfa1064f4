"""Applies a partial update to a working copy, and checks the result."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from rinf_contracts.differences import compare, in_words
from rinf_contracts.findings import Occurrence
from rinf_contracts.network import ElementKey, Kind, key_of
from rinf_contracts.records import compress, encode_parts
from rinf_contracts.successions import Succession
from rinf_contracts.summaries import Counts
from rinf_contracts.updates import STRUCTURAL, Effective
from rinf_validation.datasets.conflicts import find_conflicts
from rinf_validation.datasets.counting import count_parts
from rinf_validation.datasets.outcome import Draft, Revision
from rinf_validation.datasets.working_copy import WorkingCopy, load_parts
from rinf_validation.formats.updates.source import ChangeStep, ParsedUpdate, XmlFragment
from rinf_validation.rules.context import finding_identity, label_of
from rinf_validation.rules.documents import DocumentLanguages
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.format_terms import reword
from rinf_validation.rules.topology.other_datasets import OtherDatasets
from rinf_validation.rules.update import STALE_UPDATE, UpdateError
from rinf_validation.updates.checks import check_update
from rinf_validation.updates.editing.changes import apply_change, named_element
from rinf_validation.updates.editing.fragments import apply_fragment
from rinf_validation.updates.editing.new_parts import add_named_parts
from rinf_validation.updates.editing.windows import window_of, window_of_step
from rinf_validation.updates.revert import revert
from rinf_validation.updates.sheets.steps import plain_steps
from rinf_validation.updates.structure.apply import apply_structural, finish_structural
from rinf_validation.updates.structure.editor import Editor, StructureContext
from rinf_validation.updates.surroundings import NotLoadedError, Scope, Surroundings
from rinf_validation.updates.triples.apply import apply_triples


@dataclass(frozen=True)
class UpdateContext:
    """The part of the register that an update needs. It does not grow with the dataset's elements."""

    counts: Counts
    elements: Mapping[ElementKey, bytes]
    elsewhere: OtherDatasets = field(default_factory=OtherDatasets)
    at_base: Mapping[ElementKey, bytes | None] = field(default_factory=dict)
    """The elements that have changed since the update's base version, as they were then."""
    to_revert: list[Revision] = field(default_factory=list)
    documents: DocumentLanguages | None = None
    dataset: str = ""
    loaded: Scope | None = None
    """What `elements` covers, beside the elements that the update names. None if it is the whole dataset."""
    structure: StructureContext = field(default_factory=StructureContext)
    reverted_successions: Sequence[Succession] = ()


def element_of(step: ChangeStep | XmlFragment) -> ElementKey:
    return named_element(step.change) if isinstance(step, ChangeStep) else key_of(step.located.element)


def draft_update(update: ParsedUpdate, context: UpdateContext) -> Draft:
    """Apply and check an update. Raises `NotLoadedError`: load what it names, and call again."""
    copy, findings = WorkingCopy(context.elements), Findings()
    undone = [each.undone() for each in reversed(context.reverted_successions)]
    editor = Editor(copy, findings, context.elsewhere, context.structure, context.loaded, undone)
    for step in plain_steps(copy, update, findings):
        _apply(editor, step, update.terms)
    if update.triples:
        apply_triples(copy, update.triples, context.dataset, window_of(update.terms), findings)
    for revision in context.to_revert:
        _revert(copy, revision, findings)
    changed = copy.changed()
    finish_structural(editor, changed)
    surroundings = Surroundings(copy, changed)
    if context.loaded is not None and (missing := surroundings.scope - context.loaded):
        raise NotLoadedError(missing)
    _check_not_stale(copy, changed, context.at_base, update.terms.base_version, findings)
    standing = check_update(
        copy,
        changed,
        surroundings,
        context.elsewhere,
        findings,
        restoring=bool(update.revert),
        documents=context.documents,
        successions=editor.successions,
    )
    # The messages about the update itself quote its text, and name nothing of XML.
    reword((group for group in findings.groups() if not group.rule.startswith("update-")), update.format)
    counts = Counter(context.counts.model_dump())
    counts.subtract(count_parts(part for key in changed for part in copy.before(key)))
    counts.update(count_parts(part for key in changed for part in copy[key]))
    revisions = [
        Revision(key, copy.stored.get(key), compress(encode_parts(copy[key])) if copy[key] else None)
        for key in changed
    ]
    return Draft(findings, revisions, Counts(**counts), standing, successions=editor.successions)


def _apply(editor: Editor, step: ChangeStep | XmlFragment, terms: Effective) -> None:
    copy, findings = editor.copy, editor.findings
    try:
        if isinstance(step, XmlFragment):
            apply_fragment(copy, step, window_of(terms))
        elif step.change.op in STRUCTURAL:
            apply_structural(editor, step.change, window_of_step(step, terms), step.line)
        else:
            window = window_of_step(step, terms)
            if step.new_part_manager:
                add_named_parts(copy, step.change, step.new_part_manager, window, step.line)
            apply_change(copy, step.change, window, step.line)
    except UpdateError as error:
        if isinstance(step, XmlFragment):
            occurrence = Occurrence(label_of(*element_of(step)), line=step.located.line(step.located.element))
        else:
            value = None if step.change.value is None else str(step.change.value)[:200]
            occurrence = Occurrence(label_of(*element_of(step)), step.change.parameter, value, step.line)
        findings.add(error.rule, occurrence, cause=str(error))


def _revert(copy: WorkingCopy, revision: Revision, findings: Findings) -> None:
    key, before, after = revision
    try:
        copy.put(key, revert(load_parts(before), load_parts(after), copy[key]))
    except UpdateError as error:
        findings.add(error.rule, Occurrence(label_of(*key)), cause=str(error))
    if key.kind is Kind.OPERATIONAL_POINT and not copy[key]:
        copy.withdrawn_points.add(key)


def _check_not_stale(
    copy: WorkingCopy,
    changed: list[ElementKey],
    at_base: Mapping[ElementKey, bytes | None],
    base_version: int | None,
    findings: Findings,
) -> None:
    today = datetime.now(UTC).date()
    for key in changed:
        if key in at_base:
            since = compare(load_parts(at_base[key]), copy.before(key))
            for clash in find_conflicts(since, compare(copy.before(key), copy[key])):
                line = copy.lines.get((finding_identity(key), clash.parameter))
                detail = in_words(clash, label_of(*key), today=today)
                occurrence = Occurrence(label_of(*key), clash.parameter, line=line, detail=detail)
                findings.add(STALE_UPDATE, occurrence, version=str(base_version))
