from datetime import UTC, datetime

import pytest
from typer.testing import CliRunner

from rinf_cli.admin.backup.file import (
    ContentsFrame,
    RowsFrame,
    SchemaImage,
    open_writer,
    verify_backup,
)
from rinf_cli.main import app

NOTHING = ContentsFrame(datetime(2030, 1, 1, tzinfo=UTC), {}, {})


def written(path, contents=NOTHING):
    with open_writer(path) as write:
        write(contents)
        write(RowsFrame("ingest", "users", b"a row\n"))
    return path


def refusal(file, folder):
    unset = {"RINF_KAFKA_BOOTSTRAP": None, "RINF_DATABASE_URL": None}
    result = CliRunner().invoke(app, ["restore", str(file), "--data-dir", str(folder)], env=unset)
    assert result.exit_code == 1
    return result.output


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda whole: b"", "is not a backup"),
        (lambda whole: whole[:-1], "cut short"),
        (lambda whole: whole[:14], "cut short"),
        (lambda whole: whole + b"\n", "follows its end"),
        (lambda whole: whole[:60] + bytes([whole[60] ^ 1]) + whole[61:], "checksum"),
        (lambda whole: whole.replace(b"BACKUP 1", b"BACKUP 2"), "format version 2"),
    ],
)
def test_a_damaged_file_is_refused_before_anything_is_made(tmp_path, damage, reason):
    file = written(tmp_path / "backup")
    file.write_bytes(damage(file.read_bytes()))
    assert reason in refusal(file, tmp_path / "data")
    assert not (tmp_path / "data").exists()


def test_a_backup_of_a_newer_release_is_refused(tmp_path):
    newer = ContentsFrame(NOTHING.taken_at, {"ingest": SchemaImage([], {}, {}, {"service": 999})}, {})
    assert "newer release" in refusal(written(tmp_path / "backup", newer), tmp_path / "data")


def test_a_folder_that_holds_anything_is_refused(tmp_path):
    assert "is not empty" in refusal(written(tmp_path / "backup"), tmp_path)


def test_a_failed_backup_leaves_the_earlier_one(tmp_path):
    file = written(tmp_path / "backup")
    with pytest.raises(TimeoutError), open_writer(file):
        raise TimeoutError
    assert (list(tmp_path.iterdir()), verify_backup(file)) == ([file], NOTHING)
