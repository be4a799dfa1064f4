import json

import jsonschema
import pytest

from rinf_contracts.etcs import MAX_LAYOUT_BYTES, layout_schema
from rinf_etcs.example import example
from rinf_etcs.layout_file import UnusableFileError, layout_text, read_layout
from tests.harness.builders.etcs_layouts import Plan

EXAMPLE = example()
TEXT = layout_text(EXAMPLE)


def refusal(content):
    with pytest.raises(UnusableFileError) as caught:
        read_layout(content)
    return str(caught.value)


def line():
    return Plan().track("T1", 1000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_layout_is_read_in_any_unicode_encoding(encoding):
    assert read_layout(TEXT.replace("\n", "\r\n").encode(encoding)) == EXAMPLE


def test_the_schema_describes_every_field_and_accepts_the_example():
    schema = layout_schema()
    jsonschema.Draft202012Validator(schema).validate(json.loads(TEXT))
    for model in (schema, *schema["$defs"].values()):
        assert [
            name for name, field in model.get("properties", {}).items() if "description" not in field
        ] == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" ", "The file is empty"),
        (b"[]", "one JSON object"),
        (b"<RINFData/>", "XML"),
        (b"PK\x03\x04", "workbook"),
        (b'{\n"name": "\xe8"}', "Line 2: the text is not valid UTF-8"),
        (b'{\n"tracks": [],\n}', "Line 3, column 1"),
        (b'{"tracks": [', "ends before the JSON does"),
        (b'{"tracks": [{"id": "a", "id": "b"}]}', "$.tracks[0].id: this key stands twice"),
        (b'{"tracks": [{"id": "a", "length_m": NaN}]}', "$.tracks[0].length_m (id 'a'): should be a finite"),
        (b'{"tracks": [7]}', "$.tracks[0]: should be an object"),
        (b"{}", "$.tracks: is missing"),
        pytest.param(b"[" * 100_000, "nested", id="deep"),
        pytest.param(b"1" * 5000, "thousands of digits", id="digits"),
        pytest.param(b" " * (MAX_LAYOUT_BYTES + 1), "limit of 5 MiB", id="large"),
    ],
)
def test_a_file_that_is_no_layout_is_refused_with_its_cause(content, message):
    assert message in refusal(content)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (
            line().signal(5, track="T11"),
            "$.signals[0].track (id 'signals-1'): 'T11' is not an id in tracks; did you mean 'T1'?",
        ),
        (line().group(1000.5), "1000.5 m is off track 'T1', which is 1000 m long"),
        (line().group(5, balizes=2), "is not a field. Did you mean 'balises'?"),
        (line().group(5, nid_bg=True), "not true or false"),
        (line().along("tunnels", 500, 400), "must be more than from_m"),
        (line().speed(5, None), "needs a speed_kmh"),
        (line().switch("T1", 5, "X"), "$.switches[0].branch.track"),
        (line().track("T2", 5, after="T1").track("T3", 5, after="T1"), "already connected by joints[0]"),
        (line().track("T2", 5, rbc="R"), "'R' is not an id in rbcs"),
        (Plan(values={"v_lxf": 10}).track("T", 5), "$.values.v_lxf: is not the name of a value"),
    ],
)
def test_a_fault_is_named_by_its_json_path(plan, message):
    assert message in refusal(json.dumps(plan.data).encode())


def test_repeated_identities_are_left_for_the_check_to_find():
    data = json.loads(TEXT)
    doubled = {name: value * 2 if isinstance(value, list) else value for name, value in data.items()}
    assert len(read_layout(json.dumps(doubled).encode()).tracks) == 2 * len(EXAMPLE.tracks)


def test_the_schema_key_of_an_editor_is_allowed_and_not_kept():
    data = {"$schema": "layout.schema.json", **json.loads(TEXT)}
    jsonschema.validate(data, layout_schema())
    assert read_layout(json.dumps(data).encode()) == EXAMPLE


@pytest.mark.parametrize(
    ("fields", "last_fault"),
    [
        ({f"key{number}": 1 for number in range(25)}, "And 15 more."),
        ({f"key{number}": 1 for number in range(20_000)}, "The file has 20,000 faults."),
        ({"tracks": [{}] * 200_001}, "The lists hold more than the limit of 200,000 items."),
    ],
    ids=["a few", "many", "too many to count"],
)
def test_a_file_full_of_faults_is_refused_without_describing_each(fields, last_fault):
    with pytest.raises(UnusableFileError) as refusal:
        read_layout(json.dumps(json.loads(TEXT) | fields).encode())
    assert refusal.value.faults[-1].startswith(last_fault)
