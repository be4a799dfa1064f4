"""Programs that know only changes and findings can read the parcel of a merged file."""

import msgspec

from rinf_contracts.network import Kind
from rinf_contracts.records import Record, StandingFindings, encode_record, read_all_records, read_records
from rinf_contracts.standing_updates.values import KeptElement


def test_a_record_of_a_merge_is_empty_to_a_reader_that_does_not_know_it():
    kept = KeptElement(Kind.OPERATIONAL_POINT, ("XT1",), msgspec.Raw(b"[]"), [])
    line = encode_record(kept)

    assert list(read_all_records([line])) == [kept]
    assert list(read_records([line])) == []
    assert msgspec.json.decode(line, type=Record) == StandingFindings([], [])
