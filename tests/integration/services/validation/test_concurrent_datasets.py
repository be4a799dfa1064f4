"""Two instances of validation decide on two datasets at once, each stopped at a chosen step."""

import asyncio
import json
import pickle
from contextlib import AsyncExitStack
from datetime import UTC, datetime
from itertools import count
from types import SimpleNamespace
from uuid import uuid4

import pytest

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery, Outbox
from rinf_chassis.kafka.consuming.positions import Positions
from rinf_chassis.kafka.record import Record
from rinf_chassis.settings import Settings
from rinf_contracts.events import Event, Submission, SubmissionReceived, Submitter, decode
from rinf_contracts.findings import FindingGroup
from rinf_contracts.parcels import unpack
from rinf_contracts.records import read_records
from rinf_validation.datasets import state
from rinf_validation.datasets.outcome import pack
from rinf_validation.validator import Validator
from tests.harness.networks import dataset, point, section
from tests.harness.submitting import new_name, speed_change
from tests.harness.waiting import async_wait_until

OFFSETS = count()
WAITS_FOR_A_LOCK = """
    SELECT true FROM pg_locks JOIN pg_database d ON d.oid = database
    WHERE locktype = 'advisory' AND NOT granted AND datname = current_database()
"""


class Stop:
    """Holds whoever passes until it is opened."""

    def __init__(self):
        self.reached, self.opened = asyncio.Event(), asyncio.Event()

    async def passed(self):
        self.reached.set()
        await self.opened.wait()


class StoppingOutbox(Outbox):
    """A decision comes here once it is made and written, and before it is confirmed."""

    stop = None

    async def add(self, *arguments):
        await super().add(*arguments)
        if self.stop:
            await self.stop.passed()


class Instance:
    def __init__(self, database, positions):
        self.database, self.positions = database, positions
        self.outbox = StoppingOutbox(database, producer=None)
        self.validator = Validator(database, self.outbox, SimpleNamespace(run=self.run_on_a_copy))

    async def run_on_a_copy(self, received, job, size):
        return pickle.loads(pickle.dumps(job))()

    async def decide(self, name, content):
        """Return the submission's id if it is published, or else the rules that reject it."""
        is_file = isinstance(content, bytes)
        parcel, _ = pack([content if is_file else json.dumps(content).encode()])
        submission = Submission(
            id=uuid4(),
            dataset=name,
            kind="dataset" if is_file else "update",
            options={"allow_withdrawals": True},
            submitter=Submitter(user=uuid4(), organisation=uuid4()),
            received_at=datetime.now(UTC),
        )
        event = Event.of(SubmissionReceived(submission=submission, parcel=parcel), source="/", subject=name)
        record = Record(0, next(OFFSETS), name, None, None)
        await Delivery(event, record, self.positions).deliver_to(self.validator.handle)
        sent = await self.database.pool.fetch("SELECT value FROM log_outbox WHERE key = $1", name)
        [decision] = [d for (value,) in sent if (d := decode(value).data).submission.id == submission.id]
        if decision.status == "published":
            return str(submission.id)
        groups = (r for r in read_records(unpack(decision.parcel, [])) if isinstance(r, FindingGroup))
        return {group.rule for group in groups if group.severity == "error"}

    async def publish(self, name, content):
        result = await self.decide(name, content)
        assert isinstance(result, str), result
        return result


@pytest.fixture(scope="module")
def settings(servers):
    return Settings(kafka_bootstrap=servers.kafka_bootstrap, database_url=servers.new_database())


@pytest.fixture
async def instances(settings):
    async with AsyncExitStack() as stack:
        started = []
        for _ in range(2):
            database = Database(settings, state.SCHEMA, by_key=True)
            await stack.enter_async_context(database)
            positions = await Positions.open(database, ("validation", "submissions"), "cluster", {})
            started.append(Instance(database, positions))
        yield started


def changes(*listed):
    return {"changes": listed}


def on_section(op, start, end, **rest):
    return changes({"op": op, "section": {"line": "1", "start": start, "end": end}, **rest})


async def a_point_and_a_section(instance, how):
    """Return a submission that withdraws a point, and one of another dataset that adds a section to it."""
    owner, neighbour, border, inland = (new_name() for _ in range(4))
    withdrawal, addition = how.split(" and ")
    await instance.publish(owner, dataset(point(new_name())))
    added = await instance.publish(owner, changes({"op": "add", "point": border, "content": {"name": "B"}}))
    file = dataset(point(inland), section(inland, border))
    await instance.publish(neighbour, file)
    removed = await instance.publish(neighbour, on_section("withdraw", inland, border))
    withdrawals = {"update": changes({"op": "withdraw", "point": border}), "revert": {"revert": added}}
    update = on_section("add", inland, border, content={"length_km": 10})
    additions = {"update": update, "revert": {"revert": removed}, "file": file}
    return [
        (owner, withdrawals[withdrawal], "update-point-needed"),
        (neighbour, additions[addition], "section-end-unknown"),
    ]


async def both_copies_of_a_point(instance, how):
    """Return two withdrawals of a point that two datasets publish and a third needs."""
    first, second, third, border, inland = (new_name() for _ in range(5))
    for name in (first, second):
        await instance.publish(name, dataset(point(new_name()), point(border)))
    await instance.publish(third, dataset(point(inland), section(inland, border)))
    withdrawal = changes({"op": "withdraw", "point": border})
    return [(name, withdrawal, "update-point-needed") for name in (first, second)]


async def files_that_need_each_other(instance, how):
    """Return two files that each leave a shared point to the other."""
    border, submissions = new_name(), []
    for name in (new_name(), new_name()):
        await instance.publish(name, dataset(point(name), point(border), section(name, border)))
        submissions.append((name, dataset(point(name), section(name, border)), "section-end-unknown"))
    return submissions


@pytest.mark.parametrize("order", [1, -1], ids=["in order", "reversed"])
@pytest.mark.parametrize(
    ("prepare", "how"),
    [
        (a_point_and_a_section, "update and update"),
        (a_point_and_a_section, "update and file"),
        (a_point_and_a_section, "revert and revert"),
        (both_copies_of_a_point, None),
        (files_that_need_each_other, None),
    ],
)
async def test_of_two_changes_that_exclude_each_other_the_second_to_commit_is_rejected(
    instances, monkeypatch, prepare, how, order
):
    (name, content, _), (other_name, other_content, rule) = (await prepare(instances[0], how))[::order]
    first, second = instances
    confirmed, confirm = Stop(), state.confirm_assumptions

    async def confirm_and_stop(connection, dataset, assumptions):
        holds = await confirm(connection, dataset, assumptions)
        if dataset == name:
            await confirmed.passed()
        return holds

    monkeypatch.setattr(state, "confirm_assumptions", confirm_and_stop)
    second.outbox.stop = decided = Stop()
    async with asyncio.timeout(60), asyncio.TaskGroup() as tasks:
        loser = tasks.create_task(second.decide(other_name, other_content))
        await decided.reached.wait()
        # Both pass on the same state. The first is not held up by the open transaction of the second.
        tasks.create_task(first.publish(name, content))
        await confirmed.reached.wait()
        decided.opened.set()
        await async_wait_until(lambda: loser.done() or first.database.pool.fetchval(WAITS_FOR_A_LOCK))
        confirmed.opened.set()
    assert loser.result() == {rule}


async def test_a_section_is_rejected_if_a_file_has_meanwhile_dropped_its_end(instances):
    first, second = instances
    (owner, *_), (neighbour, addition, rule) = await a_point_and_a_section(first, "update and update")
    second.outbox.stop = decided = Stop()
    async with asyncio.timeout(60), asyncio.TaskGroup() as tasks:
        loser = tasks.create_task(second.decide(neighbour, addition))
        await decided.reached.wait()
        await first.publish(owner, dataset(point(new_name())))
        decided.opened.set()
    assert loser.result() == {rule}


async def test_a_value_on_a_border_section_changes_while_another_dataset_holds_the_lock(instances):
    first, second = instances
    owner, neighbour, border, inland = (new_name() for _ in range(4))
    await first.publish(owner, dataset(point(border)))
    await first.publish(neighbour, dataset(point(inland), section(inland, border)))
    async with asyncio.timeout(60), second.database.transaction() as connection:
        await state.confirm_assumptions(connection, owner, state.Assumptions())
        await connection.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        assert isinstance(await first.decide(neighbour, changes(speed_change(inland, border, 80))), str)
