import json
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest

from tests.harness.paths import ROOT
from tests.harness.register import Register

BUILD = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
PACKAGES = [ROOT / package for package in BUILD["targets"]["wheel"]["packages"]]


def run(*command, env=None, cwd=None):
    done = subprocess.run(command, env=env, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    (built,) = folder.glob("*.whl")
    return built


@pytest.fixture
def installation(wheel, tmp_path, monkeypatch):
    """A new environment that holds the wheel and borrows the dependencies from this one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    folder = tmp_path / "environment"
    venv.create(folder, symlinks=True)
    install = ["install", "--no-deps", "--no-index", wheel]
    run(sys.executable, "-m", "pip", "--python", folder / "bin/python", *install)
    # Python ignores the .pth files of a folder that is added this way, and so the link to the checkout.
    (site,) = folder.glob("lib/*/site-packages")
    (site / "borrowed.pth").write_text(f"{sysconfig.get_path('purelib')}\n{sysconfig.get_path('platlib')}\n")
    return folder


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


def test_the_wheel_runs_the_main_job_outside_the_checkout(installation, servers, tmp_path):
    locate = "import importlib, sys; [print(importlib.import_module(name).__file__) for name in sys.argv[1:]]"
    files = run(installation / "bin/python", "-c", locate, *(package.name for package in PACKAGES))
    assert all(Path(file).is_relative_to(installation) for file in files.splitlines()), files

    rinf = str(installation / "bin/rinf")
    register = Register(servers, tmp_path / "register")
    register.command = [rinf, *register.command[register.command.index("up") :]]
    with register:
        run(rinf, "sample", "--size", "40", "--output", "network.zip")
        outcome = run(rinf, "submit", "network.zip", "--dataset", "XA", "--json", env=register.env)
        assert json.loads(outcome)["status"] == "published"
        assert register.anonymous.get("/operational-points", params={"dataset": "XA"}).json()["total"] == 40
        assert "/assets/" in register.anonymous.get(f"{register.url}/").text
        assert b"<SectionOfLine" in register.anonymous.get("/datasets/XA/export?format=xml").content
