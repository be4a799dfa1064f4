"""A file that comes as one block is parsed in full, so it shows what any other division must give."""

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from rinf_validation.formats.datasets.rinf_xml import read_xml
from rinf_validation.formats.datasets.xml_runs import RunCompressor
from rinf_validation.formats.source import UnreadableError

EMPTY = [
    '<SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="120" />\r\n',
    '<SOLTrackParameter ID="ITP_NomGauge" IsApplicable="N">\n  </SOLTrackParameter>\n  ',
    '<OPName\n Value="Žďár 😀" Other=""/>',
    "<a/>",
    "<a/>\t",
]
AROUND = [
    ("<SectionOfLine><SOLTrack>", "</SOLTrack></SectionOfLine>"),
    ("<OperationalPoint>\n", "</OperationalPoint>"),
    ('<Other xmlns="urn:other">', "</Other>"),
    ("<SOLTrackParameter>text ", " more</SOLTrackParameter>"),
    ("<!-- ", " -->"),
    ("<?note ", "?>"),
    ("<Note><![CDATA[", "]]></Note>"),
]
SOUND = [
    "<SectionOfLine/>",
    "<SOLTrack/>",
    '<a b="x &amp; y"/>',
    '<a b="tab\there"/>',
    "<a b='1'/>",
    '<p:a xmlns:p="urn:p" p:b="1"/>',
    '<a xmlns="urn:a"/>',
    "<!-- -->text",
    "\r",
]
UNSOUND = [
    '<a b="1" b="2"/>',
    '<a b="\x01"/>',
    '<a b="-->"/>',
    '<a b="?>"/>',
    '<a b="',
    "<p:a/>",
    "</RINFData>",
]


def content(odd):
    runs = st.lists(st.sampled_from(EMPTY), min_size=2, max_size=8).map("".join)

    def wrapped(inner):
        pairs = st.tuples(st.sampled_from(AROUND), st.lists(inner, max_size=4).map("".join))
        return pairs.map(lambda pair: pair[1].join(pair[0]))

    return st.lists(st.recursive(runs | st.sampled_from(odd), wrapped, max_leaves=6), min_size=1).map("".join)


def outcome(blocks):
    try:
        found = list(read_xml(blocks))
    except UnreadableError as error:
        return str(error), error.line
    return [(each.element, [each.lines[id(part)] for part in each.element.walk()]) for each in found]


@settings(max_examples=120, deadline=None, derandomize=True, suppress_health_check=[HealthCheck.too_slow])
@given(
    root=st.sampled_from(["<RINFData>", '<RINFData xmlns="urn:rinf">']),
    body=content(SOUND) | content(SOUND + UNSOUND),
    cut=st.integers(0, 600),
)
def test_skipping_runs_changes_no_value_no_line_and_no_error(root, body, cut):
    text = body + "</RINFData>"
    assert outcome([root, text[:cut], text[cut:]]) == outcome([root + text])


def test_the_parser_is_spared_all_of_a_run_but_its_last_element():
    text = "<SOLTrack>" + "".join(EMPTY[:2] * 10) + "</SOLTrack>"
    shortened = RunCompressor(excluded={"SOLTrack"}).shorten(text, inside_root=True)
    assert shortened.count("<SOLTrackParameter") == 1
    assert shortened.count("\n") == text.count("\n")
