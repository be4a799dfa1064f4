from datetime import UTC, date, datetime
from uuid import uuid4

import pytest
from pydantic_core import to_json

from rinf_contracts.differences import compare
from rinf_notify.changes.facts import build_change
from rinf_notify.changes.model import ChangeSet
from rinf_notify.changes.successions import follow_successions
from rinf_notify.matching.filters import Filter
from rinf_notify.matching.matcher import Matcher
from rinf_notify.matching.summary import first_lines, summary
from rinf_validation.datasets.working_copy import load_parts
from tests.harness.in_memory.structure import applied, join, rename, rename_line, split
from tests.harness.in_memory.updates import Network
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import speed_change

DAY = date(2030, 1, 1)


@pytest.fixture
def network():
    return Network(dataset(*railway_line(*"ABC")))


def alert(network, *edits, filter=None, day=None, **terms):
    """The summary and the lines that a subscriber gets of an update or, with `day`, of its taking effect."""
    earlier, draft, changes = network.successions, applied(network, *edits, **terms), []
    for key, *states in draft.revisions:
        before, after = map(load_parts, states)
        changes.append(build_change("XT", key, before + after, compare(before, after)))
        changes[-1].title = " to ".join(key.identity[-2:])
    stored, new = (network.successions, []) if day else (earlier, draft.successions)
    follow_successions(changes, [to_json(stored).decode()], new, day)
    times = {"takes_effect": bool(day), "day": DAY, "created_at": datetime.now(UTC)}
    change_set = ChangeSet(id=uuid4(), dataset="XT", country=None, version=2, changes=changes, **times)
    matches = Matcher(Filter(**filter or {})).matches(change_set)
    return matches and (summary(change_set, matches).partition(": ")[2], first_lines(change_set, matches))


@pytest.mark.parametrize(
    ("edit", "figures"),
    [
        (split(), "1 section split"),
        (join(), "2 sections joined, 1 operational point removed by the join"),
        (rename(), "2 sections renamed, 1 operational point renamed"),
        (rename_line(), "2 sections renamed, 3 operational points changed"),
    ],
)
def test_an_alert_says_what_happened_and_not_that_sections_were_withdrawn(network, edit, figures):
    assert alert(network, edit)[0] == figures


def test_a_split_that_was_announced_is_told_as_one_on_its_day(network):
    _, lines = alert(network, split(), effective_from=str(DAY), day=DAY)
    assert "A to N: split from section A to B of line 1, from 1 January 2030" in lines


def test_a_value_that_changes_with_a_split_is_not_hidden_behind_it(network):
    _, lines = alert(network, split(), speed_change("N", "B", 40))
    assert "N to B: split from section A to B of line 1, with other changes too" in lines


@pytest.mark.parametrize(
    ("filter", "is_told"),
    [
        ({"lines": ["1"]}, True),
        ({"points": ["B"]}, True),
        ({"sections": [{"line": "1", "start": "A", "end": "B"}]}, True),
        ({"sections": [{"line": "1", "start": "A", "end": "N"}]}, False),
        ({"sections": [{"start": "B", "end": "C"}]}, False),
    ],
)
def test_a_filter_by_an_old_name_hears_of_its_successors_and_of_no_other(network, filter, is_told):
    applied(network, split(), rename(), rename_line())
    assert bool(alert(network, speed_change("N", "X", 40, line="7"), filter=filter)) is is_told
