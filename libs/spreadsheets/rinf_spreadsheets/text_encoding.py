"""Detects a file's encoding from its byte-order mark, the pattern of wide characters, or its XML declaration."""

import codecs
import re

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WIDE_WITHOUT_MARK = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_UNSAFE_CODECS = ("idna", "iso2022_jp_2", "raw-unicode-escape", "unicode-escape", "utf-7")
"""Codecs that pass ASCII, but raise errors of their own or yield halves of surrogate pairs."""
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']{1,40})["']""")


class UnknownEncodingError(ValueError):
    """The file declares an encoding that cannot be read."""


def detect_encoding(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    if wide := _WIDE_WITHOUT_MARK.get(tuple(byte == 0 for byte in head[:4])):  # type: ignore[arg-type]
        return wide
    declared = _DECLARED.match(head)
    if declared is None:
        return "utf-8"
    name = declared[1].decode("latin-1")
    # Programs that build XML in a string declare UTF-16 whatever they go on to write.
    if name.lower().replace("-", "").startswith(("utf16", "utf32", "unicode", "ucs")):
        return "utf-8"
    try:
        if b"<?xml".decode(name) == "<?xml" and codecs.lookup(name).name not in _UNSAFE_CODECS:
            return name
    except (LookupError, ValueError):
        pass
    raise UnknownEncodingError(f"The file declares the unknown encoding {name!r}. Save it as UTF-8.")
