import hashlib
import json
from datetime import UTC, datetime

import pytest
from typer.testing import CliRunner

from rinf_cli.admin.backup.file import (
    BackupError,
    ContentsFrame,
    RecordsFrame,
    RowsFrame,
    SchemaImage,
    StoredRecord,
    open_writer,
)
from rinf_cli.admin.backup.inventory import take_inventory
from rinf_cli.admin.backup.schemas import BACKED_UP_SCHEMAS
from rinf_cli.main import app
from rinf_contracts.events import SubmissionPublished, SubmissionRejected
from tests.e2e.formats.recording import FORMATS, load

NOON = datetime(2030, 1, 1, 12, tzinfo=UTC)
CONTENTS = ContentsFrame(
    NOON, {"ingest": SchemaImage([], {"users": ["name"], "tokens": ["id"]}, {})}, {"changes": 2}, "1.2.3"
)


def decision(offset, version, kind=SubmissionPublished):
    event = {"type": kind.event_type, "subject": "XA", "data": {"version": version}}
    return StoredRecord(0, offset, b"XA", json.dumps(event).encode())


FRAMES = [
    CONTENTS,
    RowsFrame("ingest", "users", b"Ada\nBe"),
    RowsFrame("ingest", "users", b"n\n"),
    RecordsFrame("changes", [decision(0, 1), decision(1, 2), decision(2, 9, SubmissionRejected)]),
    RecordsFrame("changes", [StoredRecord(1, 0, None, b"\xff no event"), StoredRecord(1, 1, None, None)]),
]


def written(folder, frames=FRAMES):
    with open_writer(folder / "backup") as write:
        for frame in frames:
            write(frame)
    return folder / "backup"


def verify(file, *options):
    return CliRunner().invoke(app, ["verify-backup", str(file), *options])


def test_a_whole_backup_is_described(tmp_path):
    file = written(tmp_path)
    report = json.loads(verify(file, "--json").output)
    assert report == {
        "format": 1,
        "release": "1.2.3",
        "taken_at": "2030-01-01T12:00:00Z",
        "sha256": hashlib.sha256(file.read_bytes()).hexdigest(),
        "migrations": {"ingest": None},
        "rows": {"ingest": {"users": 2, "tokens": 0}},
        "records": {"changes": 5},
        "datasets": {"XA": 2},
        "log": None,
    }
    words = verify(file).output
    assert all(each in words for each in ("is whole", "release 1.2.3", "XA version 2", "not compared"))


def test_a_backup_fails_when_it_is_cut_or_changed_at_any_byte(tmp_path):
    file = written(tmp_path)
    whole = file.read_bytes()
    for at in range(len(whole)):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            file.unlink()  # Overwriting would wait for the disk.
            file.write_bytes(damaged)
            with pytest.raises(BackupError):
                take_inventory(file)
    result = verify(file, "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "is damaged" in result.stderr


@pytest.mark.parametrize(
    ("frames", "reason"),
    [
        ([], "no single list of contents"),
        ([*FRAMES, CONTENTS], "no single list of contents"),
        (FRAMES[:2], "last row of ingest.users is cut short"),
        ([CONTENTS, RowsFrame("ingest", "other", b"\n")], "do not list the table ingest.other"),
        ([CONTENTS, RecordsFrame("audit", [decision(0, 1)])], "do not list partition 0 of audit"),
        ([*FRAMES, FRAMES[3]], "out of order"),
        ([ContentsFrame(NOON, {"ingest": SchemaImage([], {}, {}, {"service": 999})}, {})], "newer release"),
    ],
)
def test_matching_checksums_do_not_excuse_what_cannot_be_restored(tmp_path, frames, reason):
    result = verify(written(tmp_path, frames))
    assert result.exit_code == 1
    assert reason in result.output


def test_the_command_for_sealed_files_points_to_the_one_for_backups(tmp_path):
    assert "rinf verify-backup" in CliRunner().invoke(app, ["verify", str(written(tmp_path))]).output


@pytest.mark.parametrize("folder", sorted(FORMATS.glob("v[0-9]*")), ids=lambda folder: folder.name)
def test_a_backup_of_each_released_format_is_verified(tmp_path, folder):
    log, database = load(folder, "log"), load(folder, "database")
    images, frames = {}, []
    for name in BACKED_UP_SCHEMAS:
        tables = database[name]["tables"]
        columns = {table: dump["columns"] for table, dump in tables.items()}
        images[name] = SchemaImage(database[name]["migrations"], columns, database[name]["sequences"])
        frames += [RowsFrame(name, table, dump["rows"].encode()) for table, dump in tables.items()]
    for topic, records in log.items():
        stored = [
            StoredRecord(at, n, key.encode(), value.encode()) for n, (at, key, value) in enumerate(records)
        ]
        frames.append(RecordsFrame(topic, stored))
    file = written(tmp_path, [ContentsFrame(NOON, images, dict.fromkeys(log, 12)), *frames])

    report = json.loads(verify(file, "--json").output)
    datasets = database["validation"]["tables"]["datasets"]
    rows = [
        dict(zip(datasets["columns"], row.split("\t"), strict=True)) for row in datasets["rows"].splitlines()
    ]
    assert report["datasets"] == {row["name"]: int(row["version"]) for row in rows} != {}
    assert report["records"] == {topic: len(records) for topic, records in log.items()}
    assert report["release"] is None and report["rows"]["ingest"]["users"] > 0
