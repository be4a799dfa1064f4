"""The forms in which consumers store an element and its keys."""

import tracemalloc

from hypothesis import given
from hypothesis import strategies as st

from rinf_contracts.coverage import covered_name
from rinf_contracts.limits import IDENTITY_BYTES
from rinf_contracts.records import compress, decode_identity, decompress, encode_identity

PIECES = st.text('"\\\t\n\rtnrΐ\x7f', min_size=1, max_size=6)
LONGEST_IDS = PIECES.map(lambda piece: piece * (IDENTITY_BYTES // len(piece.encode())))


def test_a_compressed_element_keeps_no_buffer_of_its_original_size():
    element = b'["IPP_MaxSpeed","Y","160"],' * 10_000
    tracemalloc.start()
    try:
        before, _ = tracemalloc.get_traced_memory()
        held = [compress(element) for _ in range(100)]
        after, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert decompress(held[0]) == element
    assert after - before < 10 * len(element)


@given(st.tuples(LONGEST_IDS, LONGEST_IDS, LONGEST_IDS))
def test_the_keys_of_the_longest_identity_fit_an_index_and_lose_nothing(identity):
    assert decode_identity(encode_identity(identity)) == identity
    assert max(len(key(identity).encode()) for key in (encode_identity, covered_name)) <= 2000


def test_the_key_of_an_ordinary_identity_is_json():
    assert encode_identity(['"7"', "A\t", "Ž"]) == r'["\"7\"","A\t","Ž"]'
