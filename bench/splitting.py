"""Measures how the cost of a dated update grows with the periods into which earlier ones have split a track."""

import io
import json
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, timedelta
from time import process_time
from uuid import uuid4

from bench.harness.environment import Environment
from bench.harness.measurements import Measurement
from rinf_cli.client import Json
from rinf_cli.sample import generate
from rinf_contracts.events import Submission, SubmissionOptions, SubmissionPublished, Submitter
from rinf_contracts.network import Kind
from rinf_contracts.parcels import unpack
from rinf_notify.changes.reader import read_decision
from rinf_query.consumers.rows import rows_of
from rinf_query.tables.history.change_rows import changes_in
from rinf_rdf import Context, nodes_of
from rinf_rdf.to_3_1 import DatasetWriter
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from rinf_validation.datasets.outcome import Draft, finalise
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.formats.updates.source import ParsedUpdate
from rinf_validation.updates.decision import UpdateContext, draft_update

_FEW, _MANY = 45, 360
_TARGET = 1.5 * _MANY / _FEW
"""A cost in proportion to the periods grows 8 times, and one in proportion to their square 64 times."""
_FIRST_DAY = date(2031, 1, 1)
_ROUNDS = 3
_OPTIONS = SubmissionOptions()


def measure(env: Environment) -> Iterator[Measurement]:
    few, many = build_stages(_FEW), build_stages(_MANY)
    for name in few:
        base, taken = _least_time(few[name]), _least_time(many[name])
        note = f"{1000 * taken:.0f} ms after {_MANY} dated updates, {1000 * base:.0f} ms after {_FEW}."
        yield Measurement(name, taken / base, "times", _TARGET, note)


def build_stages(updates: int) -> dict[str, Callable[[], object]]:
    """Return each service's work on the next dated update to a track that has had so many. None needs a server."""
    sample = generate(size=7, countries=1)[0].xml()
    first = _after(draft_dataset(io.BytesIO(sample), PublishedState(), _OPTIONS), None)
    key = next(key for key in first.elements if key.kind is Kind.SECTION)
    target = {
        "section": dict(zip(("line", "start", "end"), key.identity, strict=True)),
        "track": load_parts(first.elements[key])[0].parts[0].identity()[0],
    }
    *earlier, last = (_dated_change(target, number) for number in range(updates + 1))
    split = _after(draft_update(_update(earlier), first), first)
    draft = draft_update(_update([last]), split)
    later = _after(draft, split)
    later = _after(draft_update(_update([_dated_change(target, updates + 1)]), later), later)
    stale = UpdateContext(split.counts, split.elements, at_base={key: first.elements[key]})
    reverting = UpdateContext(later.counts, later.elements, to_revert=list(draft.revisions))
    decision, chunks = _decision(draft)
    records = b"".join(unpack(decision.parcel, chunks))
    context, parts = Context("XA"), load_parts(later.elements[key])
    return {
        "Validation": lambda: finalise(draft_update(_update([last]), split), _OPTIONS),
        "Validation, with an old base version": lambda: draft_update(_update([last]), stale),
        "Validation of a revert": lambda: draft_update(ParsedUpdate(revert=uuid4()), reverting),
        "Validation of all the changes in one update": lambda: draft_update(_update(earlier), first),
        "The projection's rows": lambda: rows_of(decision, records),
        "The history's differences": lambda: changes_in(records),
        "The changes for alerts": lambda: read_decision(decision, chunks, _FIRST_DAY, compared=True),
        "The triples for SPARQL": lambda: (nodes_of(parts, context), DatasetWriter(context).nodes(parts)),
    }


def _dated_change(target: Json, number: int) -> Json:
    """Return a speed for two days. It adds two periods, since the old speed holds on the day after."""
    first = _FIRST_DAY + timedelta(days=3 * number)
    days = {"effective_from": str(first), "effective_until": str(first + timedelta(days=1))}
    return {"op": "set", **target, "parameter": "1.1.1.1.2.5", "value": 21 + number % 4, **days}


def _update(changes: list[Json]) -> ParsedUpdate:
    return read_update(io.BytesIO(json.dumps({"changes": changes}).encode()))


def _after(draft: Draft, before: UpdateContext | None) -> UpdateContext:
    if draft.counts is None or draft.decision(_OPTIONS) is not SubmissionPublished:
        raise RuntimeError(f"The submission was not published: {draft.findings.groups()}")
    written = {key: after for key, _, after in draft.revisions if after}
    return UpdateContext(draft.counts, {**(before.elements if before else {}), **written})


def _decision(draft: Draft) -> tuple[SubmissionPublished, list[bytes]]:
    outcome = finalise(draft, _OPTIONS)
    sender = Submitter(user=uuid4(), organisation=uuid4())
    submission = Submission(
        id=uuid4(), dataset="XA", kind="update", submitter=sender, received_at=datetime.now(UTC)
    )
    fields = {name: getattr(outcome, name) for name in ("changes", "counts", "findings", "parcel")}
    return SubmissionPublished(submission=submission, version=2, **fields), outcome.chunks


def _least_time(action: Callable[[], object]) -> float:
    """Return the least processor time of a few rounds, which other load on the machine hardly changes."""
    times = []
    for _ in range(_ROUNDS):
        start = process_time()
        action()
        times.append(process_time() - start)
    return min(times)
