import io
import json
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path
from uuid import uuid4

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from pypdf import PdfReader
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.seals import FORMATS, MARK, Issue, SigningKey, fingerprint, verify
from rinf_query.api.reports.sealed_exports.contents import SearchContent
from rinf_query.api.reports.sealed_exports.files import ExportJob, sealed_files
from rinf_query.api.reports.sealed_exports.signing import public_key_of, seal

ISSUED = Path(__file__).parent / "version_1"
NAMES = ["Žďár nad Sázavou", "Łódź Żabieniec", "Θεσσαλονίκη", '#panic("x") *a* $b', "=1+1", "RINF-SEAL-1.x"]
KEY = Ed25519PrivateKey.generate()
ISSUE = Issue(
    id=uuid4(), kind="search", title="Points", issued_at=datetime.now(UTC), dataset_versions={"XT": 3}
)
PUBLIC = public_key_of(KEY)
TRUSTED = [
    SigningKey(
        fingerprint=fingerprint(PUBLIC), public_key=PUBLIC, created_at=ISSUE.issued_at, retired_at=None
    )
]


@pytest.fixture(scope="module")
def files():
    as_json = json.dumps({"items": [{"name": name} for name in NAMES]}).encode()
    content = SearchContent(
        "operational-points", date(2026, 1, 1), ["name"], [[name] for name in NAMES], {"XT": 3}, as_json
    )
    return sealed_files(ExportJob(ISSUE, {"dataset": "XT"}, content), KEY.private_bytes_raw())


def run(*arguments):
    return CliRunner().invoke(app, ["verify", *map(str, arguments)], env={"RINF_URL": None})


@pytest.mark.parametrize("format", FORMATS)
def test_each_file_verifies_on_its_own(files, format):
    statement = verify(files[format], TRUSTED).statement
    assert (statement.id, statement.format, statement.dataset_versions) == (ISSUE.id, format, {"XT": 3})


def test_sealed_files_open_and_show_every_text_as_it_is(files):
    printed = PdfReader(io.BytesIO(files["pdf"]), strict=True).pages[0].extract_text()
    assert [name for name in NAMES if name not in printed] == []
    assert "XT version 3" in printed
    assert zipfile.ZipFile(io.BytesIO(files["xlsx"])).comment.startswith(MARK)
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(files["xlsx"])).get_sheet_by_index(0)
    assert [row[0] for row in sheet.to_python()[1:]] == NAMES
    assert [item["name"] for item in json.loads(files["json"])["result"]["items"]] == NAMES


@pytest.mark.parametrize("format", FORMATS)
def test_a_changed_added_or_lost_byte_fails(files, format):
    file = files[format]
    start = file.rindex(MARK)
    changed = [
        file[:place] + bytes([file[place] ^ bit]) + file[place + 1 :]
        for place in [*range(0, start, 97), *range(start - 3, len(file))]
        for bit in (0x01, 0x20)
    ]
    assert not any(verify(each, TRUSTED).valid for each in [*changed, file + b"\n", file[:-1], file[1:], b""])


def test_a_seal_that_is_moved_within_its_file_fails(files):
    token = json.loads(files["json"])["seal"].encode()
    assert verify(files["json"].replace(token, b"") + token, TRUSTED).outcome == "altered"


def test_a_strangers_seal_is_never_the_registers(files):
    result = verify(seal(files["json"], "json", ISSUE, Ed25519PrivateKey.generate()), TRUSTED)
    assert (result.valid, result.outcome, result.statement) == (False, "unknown_key", None)


def test_a_revocation_outweighs_an_older_entry_of_the_same_key(files):
    revoked = TRUSTED[0].model_copy(update={"revoked_at": datetime(2040, 3, 1, 12, tzinfo=UTC)})
    result = verify(files["pdf"], [*TRUSTED, revoked])
    assert (result.valid, result.outcome, result.revoked_at) == (False, "revoked_key", revoked.revoked_at)
    assert "revoked on 2040-03-01 at 12:00:00 UTC" in result.message


def test_a_later_version_is_named_as_such(files):
    assert verify(files["json"].replace(MARK + b"1.", MARK + b"2."), TRUSTED).outcome == "unsupported_version"


@pytest.mark.parametrize("format", FORMATS)
def test_files_of_version_1_verify_for_good(format):
    """Never issue these files anew: they stand for those in users' archives."""
    result = run(ISSUED / f"search.{format}", "--keys", ISSUED / "keys.json")
    assert (result.exit_code, result.stdout.split()[0]) == (0, "Authentic.")


def test_without_trusted_keys_only_integrity_is_shown():
    result = run(ISSUED / "search.json")
    assert result.exit_code == 1
    assert "Only integrity was shown" in result.stdout
    assert json.loads((ISSUED / "keys.json").read_text())[0]["fingerprint"] in result.stdout


def test_a_file_that_is_no_list_of_keys_is_a_wrong_call():
    result = run(ISSUED / "search.json", "--keys", ISSUED / "search.pdf")
    assert result.exit_code == 2
    assert "no list of signing keys" in result.stderr
