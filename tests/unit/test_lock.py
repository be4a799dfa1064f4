import re
import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def test_the_lock_holds_only_versions_and_satisfies_every_dependency(pytestconfig):
    root = pytestconfig.rootpath
    lines = [line for line in (root / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+", line)] == []
    locked = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}

    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    for wanted in map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]):
        version = locked.get(canonicalize_name(wanted.name))
        assert version and version in wanted.specifier, f"{wanted} is not locked: run `make lock`"
