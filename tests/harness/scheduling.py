"""Which tests run in the same worker, and which start first.

Starting a register costs as much as hundreds of tests, and each worker has fixtures of its own. So the tests
that share a costly fixture form a group, which one worker runs.
"""

import pytest

GROUPS = ("wheel", "register", "recovery", "faults", "servers", "secured")
"""The slowest first, so that no worker is left alone with one at the end. Other groups follow."""

_FOLDERS = ("recovery", "faults")
_FIXTURES = ("wheel", "national", "register", "servers", "secured")


def group_of(item: pytest.Item) -> str:
    """A folder with servers of its own, or else the costliest fixture that the test uses, or else its file."""
    if item.path.parent.name in _FOLDERS:
        return item.path.parent.name
    used = getattr(item, "fixturenames", ())
    return next((name for name in _FIXTURES if name in used), item.nodeid.partition("::")[0])
