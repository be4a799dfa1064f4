"""The compressed form of an element, which consumers hold by the ten thousand."""

import tracemalloc

from rinf_contracts.records import compress, decompress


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
