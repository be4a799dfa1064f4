import gzip
import io

import pytest

from rinf_contracts import limits
from rinf_query.api.datasets.exports.rinf_xml import write_xml
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.formats.source import OverLimitError, UnreadableError
from tests.harness.networks import dataset, point, railway_line, section, track, xml_content, zipped

CLEAN = dataset(point("XT0", "Žďár nad Sázavou"), *railway_line("XT1", "XT2"))
TEXT = CLEAN.decode()


def read(file):
    return [located.element for located in read_dataset(io.BytesIO(file))]


def written(file):
    *elements, header = read(file)
    return b"".join(write_xml(header, elements))


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{TEXT}'


SAVED_FORMS = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": declared("UTF-16").encode("utf-16"),
    "UTF-16 that declares UTF-8": declared("UTF-8").encode("utf-16"),
    "UTF-16 with no mark": TEXT.encode("utf-16-be"),
    "UTF-8 that declares UTF-16": declared("utf-16").encode(),
    "code page": declared("windows-1250").encode("cp1250"),
    "Windows line ends": CLEAN.replace(b"\n", b"\r\n"),
    "one line": CLEAN.replace(b"\n", b""),
    "blank lines first": b"\n\n" + declared("UTF-8").encode(),
    "end-of-file mark": CLEAN + b"\x1a",
    "bare DOCTYPE": b"<!DOCTYPE RINFData>" + CLEAN,
    "gzip": gzip.compress(CLEAN),
    "zip": zipped({"RINF export 1.xml": CLEAN}),
    "zip in a zip": zipped({"inner.zip": zipped({"a.xml": CLEAN}), "note.txt": "Hello"}),
    "zip with litter": zipped(
        {
            "export/": "",
            "export/rinf.XML": CLEAN,
            "export/schema.xsd": '<schema><element name="RINFData"/></schema>',
            "export/.DS_Store": "x",
            "export/readme.txt": "See <RINFData>",
            "__MACOSX/export/._rinf.XML": "x",
        }
    ),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_file_reads_the_same_however_it_was_saved(form):
    assert read(SAVED_FORMS[form]) == read(CLEAN)


UNUSUAL = {
    "default namespace": CLEAN.replace(b"<RINFData>", b'<RINFData xmlns="urn:rinf">'),
    "prefixed root": CLEAN.replace(b"<RINFData>", b'<r:RINFData xmlns:r="urn:r">').replace(
        b"</RINFD", b"</r:RINFD"
    ),
    "text in empty elements": CLEAN.replace(
        b'<OPType Value="10"/>', b'<OPType Value="10"> a &amp; b</OPType>'
    ),
    "location points": dataset(
        section(
            "A",
            "B",
            track(
                "1 a/b",
                '<SOLTrackParameter ID="ILL_GradProfile " IsApplicable="Y " Value="" Set="null">'
                '<LocationPoint Kilometer="1,5" Value="+3,8"/></SOLTrackParameter>',
            ),
        )
    ),
    "unknown things": dataset(
        '<Comment by="x">text<b/></Comment>',
        point("A", 'a\n"<b>"\t', inside='<x:E xmlns:x="urn:x" x:a="1" xml:lang="cs"><OPTrack/></x:E>'),
    ),
    "empty": dataset(),
}


@pytest.mark.parametrize("form", UNUSUAL)
def test_an_export_holds_exactly_what_was_read(form):
    assert xml_content(written(UNUSUAL[form])) == xml_content(UNUSUAL[form])
    assert read(written(UNUSUAL[form])) == read(UNUSUAL[form])


def test_lines_are_exact_far_into_a_file():
    located = next(read_dataset(io.BytesIO(dataset("\n" * 100_000 + point("A")))))
    assert located.line(located.element) == 100_003
    assert located.line(located.element, 2) == 100_005


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (CLEAN[:-60], "cut short"),
        (CLEAN.replace(b"Station", b"A & B"), "&amp;"),
        (TEXT.encode("cp1250"), "code page"),
        (declared("klingon").encode(), "unknown encoding"),
        (b"<html></html>", "<RINFData>"),
        (b"%PDF-1.7", "a PDF"),
        (b" \n", "empty"),
        (zipped({"xl/workbook.xml": "<a/>"}), "a spreadsheet"),
        (zipped({"a.xml": CLEAN, "b.xml": CLEAN}), "2 datasets"),
        (zipped({}), "no file"),
        (zipped({"a.xml": CLEAN})[:-30], "damaged"),
        (gzip.compress(CLEAN)[:-30], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_told_why(file, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(file)


def test_entities_and_external_references_are_never_expanded(tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("hidden")
    for doctype in (
        '[<!ENTITY e "text">]',
        f'[<!ENTITY e SYSTEM "{secret.as_uri()}">]',
        f'SYSTEM "{secret.as_uri()}"',
    ):
        with pytest.raises(UnreadableError, match="never expanded"):
            read(f"<!DOCTYPE RINFData {doctype}><RINFData>&e;</RINFData>".encode())


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b"<RINFData>" + b"<a>" * 1000, "nested deeper"),
        (lambda: zipped({"a.xml": b"<RINFData>" + b" " * 2 * limits.RATIO_FREE_BYTES}), "times its size"),
        (lambda: b"<RINFData><OperationalPoint>" + b" " * 2 * limits.ELEMENT_BYTES, "One element"),
    ],
    ids=["nesting", "packing", "element"],
)
def test_a_file_past_a_limit_is_refused_with_the_limit(make, limit):
    with pytest.raises(OverLimitError, match=limit):
        read(make())


def test_the_unpacked_size_is_limited_where_the_archive_does_not_state_it(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 500)
    with pytest.raises(OverLimitError, match="500 bytes"):
        read(gzip.compress(CLEAN))
