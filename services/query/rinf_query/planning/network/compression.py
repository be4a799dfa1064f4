"""Compresses a dataset's elements with a few of them as the dictionary. They are alike, so this saves much memory."""

from collections.abc import Sequence

import zstandard

_SAMPLES = 8
_MAX_SAMPLE_BYTES = 16 * 1024
_MIN_TEXTS_FOR_DICTIONARY = 100


class ElementCodec:
    def __init__(self, texts: Sequence[bytes]) -> None:
        self._dictionary = None
        if len(texts) >= _MIN_TEXTS_FOR_DICTIONARY:
            samples = b"".join(text[:_MAX_SAMPLE_BYTES] for text in texts[:: len(texts) // _SAMPLES])
            self._dictionary = zstandard.ZstdCompressionDict(samples, zstandard.DICT_TYPE_RAWCONTENT)

    def pack(self, texts: Sequence[bytes]) -> list[bytes]:
        compressor = zstandard.ZstdCompressor(3, self._dictionary)
        # Copied, because each result keeps the memory of its worst case.
        return [bytes(memoryview(compressor.compress(text))) for text in texts]

    def unpack(self, body: bytes) -> bytes:
        return zstandard.ZstdDecompressor(self._dictionary).decompress(body)
