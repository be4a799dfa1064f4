"""Every release opens what each earlier format recorded."""

import asyncio

import pytest

from tests.e2e.formats.recording import FORMATS, load, read_log, restore_database, restore_log
from tests.e2e.formats.story import NOT_ON_THE_LOG, TOKEN, ask, departures
from tests.harness.networks import dataset, railway_line
from tests.harness.register import Register, settings_of
from tests.harness.submitting import publish
from tests.harness.waiting import wait_until

# The oldest passes through every migration, so it is the one that CI opens.
OLDEST, *LATER = sorted(FORMATS.glob("v[0-9]*"), key=lambda folder: int(folder.name[1:]))


@pytest.mark.parametrize(
    "with_database",
    [True, pytest.param(False, marks=pytest.mark.long)],
    ids=["log and database", "log alone"],
)
@pytest.mark.parametrize(
    "folder",
    [OLDEST, *(pytest.param(each, marks=pytest.mark.long) for each in LATER)],
    ids=lambda folder: folder.name,
)
def test_a_recorded_format_gives_the_answers_that_it_gave(servers, tmp_path, folder, with_database):
    # The recording grows older, and must not be purged for that.
    register = Register(
        servers, tmp_path, env={"RINF_ADMIN_TOKEN": TOKEN, "RINF_HISTORY_RETENTION_YEARS": "100"}
    )
    settings, log, answers = settings_of(register.env), load(folder, "log"), load(folder, "answers")
    asyncio.run(restore_log(settings, log))
    if with_database:
        asyncio.run(restore_database(settings, load(folder, "database")))
    else:
        answers = {question: answer for question, answer in answers.items() if question not in NOT_ON_THE_LOG}

    def differences():
        return [
            each for q, answer in answers.items() for each in departures(answer, ask(register.admin, q), q)
        ]

    with register:
        try:
            wait_until(lambda: not differences(), 30)
        except AssertionError:
            assert differences() == []
        status = publish(register.admin, "XG", dataset(*railway_line("XG00001", "XG00002", speed=60)))
    assert status["version"] == 2
    assert len(asyncio.run(read_log(settings))["changes"]) == len(log["changes"]) + 1


def test_an_answer_may_gain_fields_but_neither_lose_nor_change_one():
    recorded = {"items": [{"id": 1, "name": "A"}]}
    assert not list(departures(recorded, {"items": [{"id": 1, "name": "A", "new": 2}], "more": 3}))
    assert list(departures(recorded, {"items": [{"id": 2}]})) == [
        ".items[0].id was 1, and is 2",
        ".items[0].name is gone",
    ]
