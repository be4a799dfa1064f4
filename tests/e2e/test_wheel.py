import json
import tomllib
import zipfile
from pathlib import Path

from tests.harness.commands import output_of
from tests.harness.paths import ROOT

BUILD = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
PACKAGES = [ROOT / package for package in BUILD["targets"]["wheel"]["packages"]]


def test_the_wheel_holds_every_file_of_every_package(wheel):
    wanted = {
        path.relative_to(package.parent).as_posix()
        for package in PACKAGES
        for path in package.rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert any(name.endswith(".sql") for name in wanted)
    assert "rinf_gateway/static/licences.txt" in wanted
    with zipfile.ZipFile(wheel) as archive:
        assert wanted - set(archive.namelist()) == set()


def test_the_wheel_runs_the_main_job_outside_the_checkout(installation, demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    locate = "import importlib, sys; [print(importlib.import_module(name).__file__) for name in sys.argv[1:]]"
    names = [package.name for package in PACKAGES]
    files = output_of(installation / "bin/python", "-c", locate, *names, env=demo.env)
    assert all(Path(file).is_relative_to(installation) for file in files.splitlines()), files

    rinf = installation / "bin/rinf"
    assert demo.command[0] == str(rinf)
    output_of(rinf, "sample", "--size", "40", "--output", "network.zip", env=demo.env)
    outcome = output_of(rinf, "submit", "network.zip", "--dataset", "WHEEL", "--json", env=demo.env)
    assert json.loads(outcome)["status"] == "published"
    assert demo.anonymous.get("/operational-points", params={"dataset": "WHEEL"}).json()["total"] == 40
    assert "/assets/" in demo.anonymous.get(f"{demo.url}/").text
    assert b"<SectionOfLine" in demo.anonymous.get("/datasets/WHEEL/export?format=xml").content
