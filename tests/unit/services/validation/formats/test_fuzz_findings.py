"""Files that once crashed a reader, stalled it or exhausted its memory. `make fuzz` looks for more."""

import gzip
import io
import json
import zipfile
from functools import reduce
from types import SimpleNamespace

import pytest

from rinf_validation import jobs
from rinf_validation.datasets.outcome import pack
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.formats.source import OverLimitError, UnreadableError
from tests.harness.networks import dataset, point, zipped
from tests.unit.services.validation.formats.test_update_formats import (
    CSV,
    HEADER,
    JSON,
    ROW,
    SPEED,
    changes,
    read,
    workbook,
)

# The files that once stalled a reader would now take hours.
pytestmark = pytest.mark.timeout(120)

NESTED = "<x:s> <x:p> " + "<<( <x:s> <x:p> " * 50_000 + "<x:o>" + " )>>" * 50_000
LONG_PREFIX = f"PREFIX a: <x:{'a' * 50_000}>\n"
REPEATED = "a:s a:p " + "a:," * 40_000 + "a: ."


def chained_terms(count, key="@context"):
    context = json.dumps({f"t{number}": {"@id": f"t{number + 1}:x"} for number in range(count)})
    return f'{{"@id": "x:s", "{key}": {context}, "t0": 1}}'


def declaring(encoding, body):
    return f'<?xml version="1.0" encoding="{encoding}"?>{body}'


FINDINGS = {
    "nested triple terms in SPARQL": (f"INSERT DATA {{ {NESTED} }}", "500 triple terms"),
    "nested triple terms in a patch": (f"A {NESTED} .", "500 triple terms"),
    "a chain of JSON-LD terms": (chained_terms(10_000), "2,000 terms"),
    "the same under an escaped key": (chained_terms(10_000, r"\u0040context"), "2,000 terms"),
    "a long prefix in Turtle": (LONG_PREFIX + REPEATED, "Written out in full"),
    "a long prefix in SPARQL": (f"{LONG_PREFIX}INSERT DATA {{ {REPEATED} }}", "Written out in full"),
    "a long prefix in a patch": (f"TX .\n{LONG_PREFIX}A {REPEATED}", "Written out in full"),
    "a long prefix over many blocks": (LONG_PREFIX + "INSERT DATA {};" * 100_000, "once for each block"),
    "many prefixes": ("TX .\n" + "".join(f"PA p{n} <x:>\n" for n in range(1001)), "1,000 prefixes"),
    "a term past the parser's buffer": (f'A <x:s> <x:p> "{"a" * 17_000_000}" .', "One term"),
    "an open quote in JSON-LD": ('{"@id": "' + '\\"' * 500_000, "not valid JSON-LD"),
    "an open quote in a patch": ('A <x:s> <x:p> "' + '\\"' * 500_000, "cannot be read"),
    "GRAPH again and again": ("INSERT DATA {" + "GRAPH." * 30_000, "never closed"),
    "the encoding IDNA": (declaring("idna", "<a/>"), "unknown encoding"),
    "half a character in UTF-7": (declaring("utf-7", "<rdf:RDF>+2AA-</rdf:RDF>"), "unknown encoding"),
    "a codec's internal error": (declaring("iso-2022-jp-2", "<a>\x1b.J\x1bNA</a>"), "unknown encoding"),
}


@pytest.mark.parametrize("name", FINDINGS)
def test_an_update_that_once_broke_its_reader_is_refused_with_the_cause(name):
    content, cause = FINDINGS[name]
    with pytest.raises(UnreadableError, match=cause):
        read(content)


def test_the_limit_on_terms_holds_for_each_context_and_not_for_the_data():
    node = {"@context": {f"t{n}": {"@id": f"x:{n}", "@type": "@id"} for n in range(2000)}, "t7": "x:o"}
    graph = [node, node | {f"x:p{n}": n for n in range(2001)}]
    assert len(read(json.dumps({"@graph": graph})).triples) == 2003


def test_a_decompressor_that_asks_for_too_much_memory_is_named(monkeypatch):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr(zipfile.ZipExtFile, "read", exhaust)
    with pytest.raises(OverLimitError, match="ordinary Deflate"):
        read(zipped({"a.csv": CSV}))


@pytest.mark.parametrize("wrap", [gzip.compress, lambda content: zipped({"a": content})], ids=["gzip", "zip"])
def test_a_file_may_be_packed_three_times_and_not_four(wrap):
    def packed(content, times):
        return reduce(lambda inner, _: wrap(inner), range(times), content)

    def read_whole(content):
        return list(read_dataset(io.BytesIO(content)))

    assert changes(packed(JSON.encode(), 3)) == changes(packed(workbook([HEADER, ROW]), 2)) == [SPEED]
    assert len(read_whole(packed(dataset(point("XT1")), 3))) == 2
    for reader, content in ((read, JSON.encode()), (read_whole, dataset(point("XT1")))):
        with pytest.raises(OverLimitError, match="more than 3 times"):
            reader(packed(content, 4))


@pytest.mark.parametrize(
    ("content", "is_plain"),
    [(JSON.encode(), True), (chained_terms(1).encode(), False), (gzip.compress(JSON.encode()), False)],
    ids=["JSON", "JSON-LD", "gzip"],
)
def test_only_plain_json_may_be_read_outside_a_worker(content, is_plain):
    parcel, chunks = pack([content])
    assert jobs.is_plain_json(SimpleNamespace(parcel=parcel), chunks) is is_plain
