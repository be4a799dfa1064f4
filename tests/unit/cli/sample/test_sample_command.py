import gzip
from pathlib import Path
from zipfile import ZipFile

import pytest
import typer
from typer.testing import CliRunner

from rinf_cli.commands.managers.sample import sample
from rinf_cli.sample import generate

app = typer.Typer(rich_markup_mode=None)
app.command()(sample)
runner = CliRunner()


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def test_a_folder_gets_one_file_for_each_country() -> None:
    result = runner.invoke(app, "--size 45 --countries 3 --output network")
    assert sorted(path.name for path in Path("network").iterdir()) == ["XA.xml", "XB.xml", "XC.xml"]
    assert "rinf submit network/XC.xml --dataset XC" in result.stderr


def test_every_kind_of_single_file_holds_the_same_one_dataset() -> None:
    xml = generate(size=70, countries=1)[0].xml()
    for name in ("a.xml", "a.xml.gz", "a.zip"):
        assert runner.invoke(app, f"--size 70 --output {name}").exit_code == 0
    assert Path("a.xml").read_bytes() == xml
    assert gzip.decompress(Path("a.xml.gz").read_bytes()) == xml
    with ZipFile("a.zip") as archive:
        assert archive.read("XA.xml") == xml
    assert runner.invoke(app, "--size 70").stdout_bytes == xml
    assert runner.invoke(app, "--size 70 --output -").stdout_bytes == xml


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--size huge", "small, medium, large"),
        ("--size 6", "from 7 to 99,999"),
        ("--countries 0", "from 1 to 24"),
        ("--size 20 --countries 4 --output network", "at least 60"),
        ("--countries 2 --output a.xml", "One file holds one country"),
        ("--output a.json", "must end in .xml, .gz, .zip"),
    ],
)
def test_a_wrong_call_is_explained_and_writes_nothing(arguments: str, message: str) -> None:
    result = runner.invoke(app, arguments)
    assert result.exit_code == 2
    assert message in result.stderr
    assert not list(Path().iterdir())


def test_a_place_that_cannot_be_written_is_named() -> None:
    Path("taken").touch()
    result = runner.invoke(app, "--size 7 --output taken/a.xml")
    assert result.exit_code == 1
    assert "Cannot write taken/a.xml" in result.stderr
