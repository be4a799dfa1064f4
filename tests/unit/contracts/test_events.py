import io
import random

import pytest

from rinf_contracts.events import Chunk, Event, UnreadableEvent, decode, encode
from rinf_contracts.parcels import DamagedParcel, Packer, chunk_contents, unpack


def packed(payload):
    spool = io.BytesIO()
    packer = Packer(spool)
    for start in range(0, len(payload), 50_000):
        packer.write(payload[start : start + 50_000])
    parcel = packer.close()
    return parcel, list(chunk_contents(parcel, spool))


@pytest.mark.parametrize("size", [0, 10, 128 * 1024, 128 * 1024 + 1, 3_000_000])
def test_a_payload_of_any_size_travels_in_messages_below_one_mebibyte(size):
    payload = random.Random(size).randbytes(size)
    parcel, chunks = packed(payload)
    pieces = [Chunk(parcel=parcel.id, index=0, content=content) for content in [*chunks, parcel.tail]]
    messages = [encode(Event.of(piece, source="/test", subject="XT")) for piece in pieces]

    assert max(map(len, messages)) < 1_000_000
    assert b"".join(unpack(parcel, [decode(message).data.content for message in messages[:-1]])) == payload


def test_a_parcel_that_lacks_a_chunk_is_not_taken_for_whole():
    parcel, chunks = packed(random.Random(1).randbytes(2_000_000))
    with pytest.raises(DamagedParcel):
        list(unpack(parcel, chunks[:1] + chunks[2:]))


@pytest.mark.parametrize("record", [b"", b"\xff", b"[]", b'{"type": "other"}'])
def test_a_record_that_is_no_event_is_named_unreadable(record):
    with pytest.raises(UnreadableEvent):
        decode(record)
