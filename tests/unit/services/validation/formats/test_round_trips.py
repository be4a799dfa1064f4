"""Whatever is read can be written in either format, and reads the same again."""

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

from rinf_contracts.json_format.shapes import SHAPES
from rinf_contracts.network import LAYOUTS, Kind, same_content
from tests.harness.in_memory.dataset_files import as_json, as_xml, example, read
from tests.harness.networks import xml_content

QUICK = settings(max_examples=60, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
TEXTS = st.sampled_from(["Y", "N", "NYA", "Y ", "", "10", "060", "1.50", "-0", "1435", "GA"]) | st.text(
    'a1 .,<&"\\\t\r\nž😀', max_size=4
)
IDS = st.sampled_from(
    ["IPP_MaxSpeed", "IPP_MaxSpeed ", "ITP_NomGauge", "IHS_LevelCrossing", "1.1.1.0.1.1", "X"]
)
NAMES = ["Value", "IsApplicable", "OptionalValue", "Set", "Latitude", "Code", "ValidityDateStart", "{urn:x}a"]
ATTRIBUTES = st.dictionaries(st.sampled_from(NAMES), TEXTS, max_size=2)
UNKNOWN_TAGS = ["Note", "{urn:x}OPTrack", "{http://www.w3.org/XML/1998/namespace}a"]


@st.composite
def trees(draw, kind=Kind.HEADER):
    layout = LAYOUTS[kind]
    element = etree.Element(layout.tag, draw(ATTRIBUTES))
    element.text = draw(st.none() | TEXTS)
    fields = [slot.name for slot in SHAPES[kind].slots if slot.name.isalpha()]
    for tag in draw(st.lists(st.sampled_from(fields + UNKNOWN_TAGS), max_size=3)):
        entry = etree.SubElement(element, tag, draw(ATTRIBUTES))
        if draw(st.booleans()):
            etree.SubElement(entry, "Inner").text = draw(TEXTS)
    for id in draw(st.lists(IDS, max_size=3)) if layout.parameter_tag else ():
        usual = {"ID": id, "IsApplicable": "Y", "Value": draw(TEXTS)}
        etree.SubElement(element, layout.parameter_tag, usual | draw(ATTRIBUTES))
    for held in layout.holds:
        if LAYOUTS[held].in_xml:
            element.extend(draw(st.lists(trees(held), max_size=2)))
    return element


@QUICK
@given(trees())
def test_any_xml_survives_both_exports(tree):
    xml = etree.tostring(tree)
    parts = read(xml)
    assert same_content(read(as_xml(parts)), parts)
    through_json = read(as_json(parts))
    assert same_content(through_json, parts)
    assert xml_content(as_xml(through_json)) == xml_content(xml)


SCALARS = TEXTS | st.booleans() | st.integers(-5, 2000) | st.floats(allow_nan=False, allow_infinity=False)
GIVEN = SCALARS | st.fixed_dictionaries(
    {}, optional={"value": SCALARS, "set": TEXTS, "applicability": st.sampled_from(["Y", "N", "NYA"])}
)
PARAMETERS = st.dictionaries(
    IDS.filter(lambda id: id != "X"), GIVEN | st.lists(GIVEN, max_size=2), max_size=3
)


@QUICK
@given(PARAMETERS, PARAMETERS, PARAMETERS, st.lists(st.sampled_from(["a", "b", "c"]), max_size=3))
def test_any_mix_of_subsets_and_own_values_survives_the_json_export(first, second, own, memberships):
    dataset = example()
    dataset["subsets"] = [{"id": "a", "parameters": first}, {"id": "b", "parameters": second}]
    dataset["sections"][0]["tracks"][0] |= {"parameters": own, "subsets": memberships}
    dataset["operational_points"][0]["tracks"][0]["subsets"] = memberships
    parts = read(dataset)
    assert same_content(read(as_json(parts)), parts)
    assert b"inherit" not in as_json(parts)
