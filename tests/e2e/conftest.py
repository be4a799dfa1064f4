"""The product as a newcomer gets it: built, installed and started with `rinf up --demo`."""

import signal
import sys
import sysconfig
import venv
from collections.abc import Iterator
from pathlib import Path

import pytest

from tests.harness.commands import RINF, output_of
from tests.harness.paths import ROOT, awkward_folder
from tests.harness.processes import living
from tests.harness.receivers import ALLOW_LOOPBACK
from tests.harness.register import LIGHT, Register
from tests.harness.servers import remove_data


@pytest.fixture(scope="session")
def wheel(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("wheel")
    output_of(
        sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT
    )
    (built,) = folder.glob("*.whl")
    return built


@pytest.fixture(scope="session")
def installation(wheel: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A new environment that holds the wheel and borrows the dependencies from this one."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, symlinks=True)
    install = ["install", "--no-deps", "--no-index", "--ignore-installed", wheel]
    output_of(sys.executable, "-m", "pip", "--python", folder / "bin/python", *install, cwd=folder)
    # Python ignores the .pth files of a folder that is added this way, and so the link to the checkout.
    (site,) = folder.glob("lib/*/site-packages")
    (site / "borrowed.pth").write_text(f"{sysconfig.get_path('purelib')}\n{sysconfig.get_path('platlib')}\n")
    return folder


@pytest.fixture(scope="session")
def demo(installation: Path, tmp_path_factory: pytest.TempPathFactory) -> Iterator[Register]:
    """The wheel's register, with the sample as XA, XB, XC and XD. Leave them as they are.

    It has servers of its own, in a private folder with an awkward name. Ctrl-C must leave no process of it.
    """
    private = tmp_path_factory.mktemp("private")
    register = Register(None, awkward_folder(private), arguments=["--demo"], env=ALLOW_LOOPBACK | LIGHT)
    register.command[: len(RINF)] = [str(installation / "bin/rinf")]
    register.env.pop("PYTHONPATH", None)
    with pytest.MonkeyPatch.context() as outside_the_checkout:
        outside_the_checkout.chdir(private)
        register.start()
    try:
        assert "Could not load" not in register.output(), register.logs()
        yield register
        children = register.descendants()
    finally:
        status = register.stop(signal.SIGINT)
    assert (status, living(children)) == (0, [])
    assert private.stat().st_mode & 0o777 == 0o700
    remove_data(register.data_dir)
