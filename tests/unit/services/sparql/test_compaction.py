"""Decisions as they stand on the log: in pieces, and some of them twice."""

import io
import random
from datetime import UTC, datetime

import msgspec

from rinf_contracts.events import Event, Submission, SubmissionPublished, with_chunks
from rinf_contracts.network import Kind
from rinf_contracts.parcels import Packer, chunk_contents
from rinf_contracts.records import ElementChange, decompress, encode_record
from rinf_sparql.store.compaction import ChangeBatch


def events(version, before, after):
    packer = Packer(spool := io.BytesIO())
    bodies = msgspec.Raw(before), msgspec.Raw(after)
    packer.write(encode_record(ElementChange(Kind.OPERATIONAL_POINT, ("XTA",), "changed", *bodies)))
    parcel, submission = packer.close(), Submission.model_construct(dataset="XT")
    decision = SubmissionPublished.model_construct(version=version, parcel=parcel, submission=submission)
    closing = Event.of(decision, source="test", subject="XT", time=datetime.now(UTC))
    return list(with_chunks(closing, parcel, chunk_contents(parcel, spool)))


def test_versions_fold_into_one_change_whatever_is_repeated_or_skips_ahead():
    large = msgspec.json.encode([random.Random(1).randbytes(1_200_000)])
    first, second, fourth = events(1, b"[]", b"[1]"), events(2, b"[1]", large), events(4, b"[3]", b"[4]")
    assert len(second) == 3
    fold = ChangeBatch()
    for event in [*first, second[0], *first, *second, second[1], *second, *fourth]:
        fold.take(event)
    ((before, after),) = fold.revisions.values()
    assert (fold.held.version, decompress(before), decompress(after), fold.chunks) == (2, b"[]", large, {})
