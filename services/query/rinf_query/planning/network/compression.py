"""Elements of one dataset are so alike that, compressed against a few of them, they take far less memory."""

from collections.abc import Sequence

import zstandard

_SAMPLES = 8
_LONGEST_SAMPLE = 16 * 1024
_WORTH_A_DICTIONARY = 100


class Packing:
    def __init__(self, texts: Sequence[bytes]) -> None:
        self._dictionary = None
        if len(texts) >= _WORTH_A_DICTIONARY:
            samples = b"".join(text[:_LONGEST_SAMPLE] for text in texts[:: len(texts) // _SAMPLES])
            self._dictionary = zstandard.ZstdCompressionDict(samples, zstandard.DICT_TYPE_RAWCONTENT)

    def pack(self, texts: Sequence[bytes]) -> list[bytes]:
        compressor = zstandard.ZstdCompressor(3, self._dictionary)
        # Copied, because each result keeps the memory of its worst case.
        return [bytes(memoryview(compressor.compress(text))) for text in texts]

    def unpack(self, body: bytes) -> bytes:
        return zstandard.ZstdDecompressor(self._dictionary).decompress(body)
