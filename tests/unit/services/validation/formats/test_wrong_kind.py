import gzip
import io
import json

import pytest

from rinf_contracts import limits
from rinf_contracts.events import SubmissionOptions, SubmissionRejected
from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_etcs.layout_file import UnusableFileError, read_layout
from rinf_query.tables.submissions.findings import findings_table
from rinf_spreadsheets.writer import write_table
from rinf_validation.datasets.decision import draft_dataset
from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.formats.wrong_kind import error_as_update
from rinf_validation.jobs import decide_update
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.wrong_kind import check_not_a_dataset
from rinf_validation.updates.decision import UpdateContext
from tests.harness.builders.awkward_ids import awkward_network, template_of
from tests.harness.in_memory.updates import Network
from tests.harness.networks import dataset, railway_line, zipped

NETWORK = dataset(*railway_line(*(f"XT0000{number}" for number in range(6))))
FRAGMENT = '<OperationalPoint><UniqueOPID Value="XT1"/><OPName Value="New"/></OperationalPoint>'
TURTLE = "PREFIX era: <http://data.europa.eu/949/>\n" + "".join(
    f'<x:{number}> a era:OperationalPoint ; era:uopid "XT0000{number}" .\n' for number in range(6)
)


def report(format):
    group = FindingGroup(
        "a-rule", Severity.WARNING, "Mend it.", 1, [Occurrence("XT1", "1.2.0.0.0.1", "x", 3)]
    )
    return b"".join(write_table(findings_table([group]), format))


UPDATES = {
    "json": '{"comment": "Slower", "changes": []}',
    "revert": '{"revert": "0"}',
    "fragment": f'<?xml version="1.0"?>{FRAGMENT}',
    "sparql": "INSERT DATA { <x:s> <x:p> 1 }",
    "patch": "A <x:s> <x:p> 1 .",
    "portal": "Unique OP ID;Name of Operational point\nXT1;New",
    "zipped sheet": zipped({"a.csv": "point,parameter,value\nXT1,OPName,New", "note.txt": "Hello"}),
    "template": template_of(Network(awkward_network()), "xlsx"),
}
OTHERS = {
    "an ETCS layout.*rinf etcs submit": json.dumps({"name": "A", "line": {}, "sections": [], "tracks": []}),
    "a vehicle type from ERATV.*rinf check": "<VehicleType><GeneralInfo/></VehicleType>",
    "a vehicle, .*rinf check": '{"name": "Railcar", "max_speed_kmh": 120}',
    "a report of findings.*rinf template": report("csv"),
    "a report of findings, ": report("xlsx"),
    "the result of a search": "dataset,valid_from,valid_until,point,latitude,longitude\nXT,,,XT1,50,14",
    "a backup.*rinf restore": b"RINF-BACKUP 1\n\x00\x01",
    "a PDF.*rinf documents upload": b"%PDF-1.7\n",
    "a balise list.*import-balises": "NID_BG;km\n1;2",
    "a speed restriction": '{"line": "1", "from_km": 1, "to_km": 2, "speed_kmh": 30}',
}


def opened(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def as_update(content):
    file = opened(content)
    try:
        read_update(file)
    except UnreadableError as error:
        raise error_as_update(file, error) from None


def as_dataset(content):
    return draft_dataset(opened(content), None, SubmissionOptions()).findings.groups()


@pytest.mark.parametrize("name", UPDATES)
def test_an_update_sent_as_a_dataset_is_told_where_to_go(name):
    (group,) = as_dataset(UPDATES[name])
    assert "a partial update, not a full dataset. Send it with `rinf update`" in group.message
    assert (group.rule, group.occurrences[0].value) == ("file-unreadable", "update")


def test_fragments_inside_the_root_of_a_dataset_are_named_beside_their_findings():
    assert "file-kind-doubtful" in [group.rule for group in as_dataset(f"<RINFData>{FRAGMENT}</RINFData>")]
    assert "file-kind-doubtful" not in [group.rule for group in as_dataset(dataset(FRAGMENT))]


@pytest.mark.parametrize("words", OTHERS)
def test_any_other_file_is_named_with_what_takes_it(words):
    with pytest.raises(UnreadableError, match=f"The file is {words}") as refusal:
        as_update(OTHERS[words])
    (group,) = as_dataset(OTHERS[words])
    assert group.message.replace("a full dataset", "a partial update") == str(refusal.value)


@pytest.mark.parametrize(
    "file",
    ['{"country": "XT", "sections": []}', gzip.compress(b'<railML version="3.2"/>')],
    ids=["json", "railml"],
)
def test_a_dataset_sent_as_an_update_is_told_where_to_go(file):
    with pytest.raises(UnreadableError, match=r"not a partial update. Send it with `rinf submit`") as refusal:
        as_update(file)
    assert refusal.value.kind == "dataset"


@pytest.mark.parametrize("file", [zipped({"a.xml": NETWORK}), TURTLE], ids=["xml", "turtle"])
def test_a_dataset_that_is_too_large_for_an_update_is_told_so_too(file, monkeypatch):
    monkeypatch.setattr(limits, "UPDATE_BYTES", 100)
    with pytest.raises(UnreadableError, match=r"looks like a full dataset. Send it with `rinf submit`"):
        as_update(file)


@pytest.mark.parametrize("file", [NETWORK, TURTLE], ids=["xml", "turtle"])
def test_a_whole_dataset_that_is_a_valid_update_gets_a_warning(file):
    findings = Findings()
    check_not_a_dataset(read_update(opened(file)), Network(NETWORK).counts, findings, strict=False)
    assert [group.rule for group in findings.groups()] == ["file-kind-doubtful"]


@pytest.mark.parametrize("strict", [False, True])
def test_that_warning_never_rejects_the_update(strict):
    network = Network(NETWORK)
    context = UpdateContext(network.counts, network.elements)
    outcome = decide_update(read_update(opened(NETWORK)), context, SubmissionOptions(strict=strict))
    assert outcome.decision is not SubmissionRejected


def test_bytes_that_are_no_text_are_of_no_kind():
    (group,) = as_dataset(b"a\x00\xd8b\x00\xd8c")
    assert "no known format" in group.message


def test_a_fault_in_a_file_of_the_right_kind_keeps_its_own_message():
    with pytest.raises(UnreadableError, match="Action 'drop' is unknown"):
        as_update(dataset(FRAGMENT.replace(">", ' Action="drop">', 1)))


@pytest.mark.parametrize(
    ("file", "command"),
    [
        (NETWORK, "submit"),
        (zipped({"a.xml": NETWORK}), "submit"),
        (UPDATES["json"], "update"),
        (UPDATES["portal"], "update"),
    ],
    ids=["xml", "zip", "json", "portal"],
)
def test_a_dataset_or_an_update_sent_as_a_layout_is_told_where_to_go(file, command):
    with pytest.raises(UnusableFileError, match=f"not an ETCS layout. Send it with `rinf {command}`"):
        read_layout(opened(file).read())
