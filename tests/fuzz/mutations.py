"""Turns valid files into faulty ones: by their bytes, their words, their JSON values and their packing."""

import gzip
import io
import json
import re
import zipfile
from contextlib import suppress

_REPEATED_BYTES = 120_000
"""Enough that a reader whose time grows with the square of the size takes seconds."""
_WORD = re.compile(rb'"[^"\n]{0,200}"|<[a-z]+:[^<>\s]{0,200}>|[\w.:+-]+')
_MARKS = [
    *(mark.encode() for mark in "\"'\\<>{}[](),;:.#&|=*/-+@_^?% \t\r\n\0\x1a\x85\u2028\ufeff\uffff"),
    *(b"\xff", b"\xed\xa0\x80", b'\\"', b'"""', b"\\ud800", b"\\u0000", b"&#0;", b"&x;", b"<!--", b"<?xml "),
    *(b"<![CDATA[", b"]]>", b"<!DOCTYPE x>", b"sep=", b", ", b"GRAPH.", b"_:b ", b"^^", b"@en--ltr"),
]
_TEXTS = [
    *("", " ", "*", "-", "0", "-1", "-0", "00", "0.0000001", "1e308", "1e999", "1e-999", "NaN", "inf", "1,5"),
    *(
        "2147483648",
        "9" * 20,
        "9" * 400,
        "9" * 5000,
        "0." + "9" * 400,
        "x" * 700,
        "²",
        "٣",
        "½",
        "İ",
        "ß",
        "😀",
    ),
    *(
        "0000-00-00",
        "0001-01-01",
        "9999-12-31",
        "29/02/2023",
        "1.1.00",
        "null",
        "true",
        "N/A",
        "#REF!",
        "{x}",
    ),
    *("\0", "\x01", "\ud800", "\uffff", "a\nb", "%s", "../x", "POINT (0 0)", "LINESTRING (1 1, 1 1)"),
]
_VALUES = [
    *(None, True, False, 0, -1, 1, 0.001, 1e-320, 1e308, float("inf"), float("nan"), 2**31, 2**64, 10**400),
    *(600, 10_000, 1_000_000, [], {}, [[]], [None], [{}], {"": None}, {"value": []}),
]
_BRACKETS = [
    *((b"[", b"]"), (b"(", b")"), (b'{"a":', b"}"), (b"<a>", b"</a>"), (b"[ <x:p> ", b" ]")),
    *((b"<<( <x:s> <x:p> ", b" )>>"), (b"<< <x:s> <x:p> ", b" >>"), (b"GRAPH <x:g> {", b"}")),
]
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)


def mutate(random, content, others):
    """Return the content with one fault or a few. `others` are files to borrow from."""
    if content.startswith(b"PK") and random.random() < 0.7:
        with suppress(Exception):  # An earlier mutation may have broken the archive.
            return _mutate_member(random, content)
    for _ in range(random.choice((1, 1, 1, 2, 2, 4))):
        (mutation,) = random.choices(list(_WEIGHTS), _WEIGHTS.values())
        content = mutation(random, content, random.choice(others))
    return content


def pack(random, content):
    """Return the content in an archive, whose headers may be damaged."""
    packed = bytearray(
        gzip.compress(content, 1, mtime=0)
        if random.random() < 0.3
        else zipped({random.choice(("a", "add.ttl", "a.zip", "ž.csv")): content}, random.choice(_METHODS))
    )
    for _ in range(random.choice((0, 1, 1, 3))):
        at = random.randrange(-min(90, len(packed)), min(60, len(packed)))
        packed[at] = random.choice((0, 255, random.randrange(256)))
    return bytes(packed)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    """Return an archive without the time of day in it, so that a seed always gives the same bytes."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def _mutate_member(random, content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    cells = [name for name in members if re.search(r"sheet\d|Strings|styles|workbook", name)]
    name = random.choice(cells or list(members))
    return zipped(members | {name: mutate(random, members[name], list(members.values()))})


def _span(random, content):
    start = random.randint(0, len(content))
    return start, min(len(content), start + random.choice((0, 1, 1, 2, 3, 8, 30)))


def _word(random, content):
    words = list(_WORD.finditer(content, at := random.randint(0, len(content)), at + 300))
    return random.choice(words).span() if words else _span(random, content)


def _replace_bytes(random, content, other):
    start, end = _span(random, content)
    new = random.choice(
        (b"", random.randbytes(1), random.choice(_MARKS), other[slice(*_span(random, other))])
    )
    return content[:start] + new + content[end:]


def _cut_short(random, content, _):
    return content[: random.randint(0, len(content))]


def _replace_word(random, content, other):
    start, end = _word(random, content)
    new = other[slice(*_word(random, other))]
    if random.random() < 0.6:
        text = random.choice(_TEXTS)
        new = (
            json.dumps(text).encode()
            if content[start:].startswith(b'"')
            else text.encode(errors="surrogatepass")
        )
    return content[:start] + new + content[end:]


def _replace_line(random, content, other):
    lines = content.split(b"\n")
    at = random.randrange(len(lines))
    borrowed = random.choice(other.split(b"\n"))
    lines[at : at + 1] = random.choice(([], [lines[at]] * 2, [borrowed], [lines[at], borrowed]))
    return b"\n".join(lines)


def _repeat(random, content, _):
    start, end = random.choice((_span, _word))(random, content)
    unit = random.choice(
        (content[start:end] or b" ", content[start : end + 1] or b" ", random.choice(_MARKS))
    )
    return content[:start] + unit * (_REPEATED_BYTES // len(unit)) + content[start:]


def _nest(random, content, _):
    start, end = _word(random, content)
    (opening, closing), depth = random.choice(_BRACKETS), random.choice((1, 30, 300, 900, 30_000))
    return content[:start] + opening * depth + content[start:end] + closing * depth + content[end:]


def _recode(random, content, _):
    encoding = random.choice(("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1250", "cp852"))
    return content.decode(errors="replace").encode(encoding, errors="replace")


def _replace_json_value(random, content, other):
    try:
        document = json.loads(content)
        places = list(_places(document))
        holder, key = random.choice(places)
        alike = [each[name] for each, name in places if name == key]
        donor, name = random.choice(places)
        value = json.loads(json.dumps(random.choice((donor[name], *random.choices(alike, k=3)))))
        action = random.randrange(6)
        if action == 0:
            del holder[key]
        elif action == 1 and isinstance(holder, list):
            holder.append(value)
        elif action == 1:
            holder[random.choice((str(name), random.choice(_TEXTS)))] = value
        else:
            holder[key] = value if action < 4 else random.choice(random.choice((_TEXTS, _VALUES)))
        return json.dumps(document).encode()
    except (ValueError, IndexError, RecursionError):
        return _replace_word(random, content, other)


def _places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


_WEIGHTS = {
    _replace_json_value: 40,
    _replace_word: 20,
    _replace_bytes: 20,
    _replace_line: 10,
    _repeat: 3,
    _nest: 2,
    _cut_short: 2,
    _recode: 2,
}
