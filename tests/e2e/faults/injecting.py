"""The faults. Each method returns once its fault has struck and what it hit is back."""

import asyncio
import random
import signal
import threading
import time
from collections import defaultdict
from contextlib import ExitStack, contextmanager, suppress

import asyncpg
import psutil
from aiokafka.errors import KafkaError

from rinf_cli.local.errors import LaunchError
from rinf_cli.services import SERVICES
from tests.e2e.faults import log
from tests.e2e.faults.load import PATIENCE
from tests.e2e.faults.plan import EFFECT_TABLES, GROUP_TOPICS
from tests.harness import holdups
from tests.harness.processes import frozen
from tests.harness.waiting import async_wait_until, wait_until

_OUTAGES = (KafkaError, OSError, asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError)
_IS_AWAITED = """
    SELECT EXISTS (
        SELECT FROM pg_locks WHERE relation = $1::text::regclass AND mode = 'RowExclusiveLock' AND NOT granted
    )
"""


def persistently(attempt):
    """Another fault may have taken away the server that this one needs."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return asyncio.run(asyncio.wait_for(attempt(), 40))
        except _OUTAGES:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)


class Injector:
    def __init__(self, installation, load):
        self.reads_without_kafka = 0
        self.acknowledged_without_a_broker = 0
        self.stopped_by_a_full_disk = 0
        self._installation = installation
        self._settings = installation.settings
        self._load = load
        self._locks = defaultdict(threading.Lock)

    def inject(self, fault):
        getattr(self, fault.kind)(fault.target, random.Random(fault.seed))

    def kill_service(self, name, chance):
        service = chance.choice(self._installation.instances(name))
        with self._alone_with(name):
            self._kill(service)
            # At times long enough for another instance to take over.
            is_long = len(self._installation.instances(name)) > 1 and chance.random() < 0.2
            time.sleep(chance.uniform(11, 15) if is_long else chance.random())
            self._start(service)

    def kill_in_transaction(self, name, _):
        """A lock holds the consumer between its position and its effect, where a random kill seldom finds it."""
        instances = self._installation.instances(name)

        async def strike():
            connection = await asyncpg.connect(self._installation.postgres.url())
            try:
                await connection.execute(f"BEGIN; LOCK {EFFECT_TABLES[name]} IN SHARE MODE")
                await async_wait_until(lambda: connection.fetchval(_IS_AWAITED, EFFECT_TABLES[name]))
                for service in instances:
                    self._kill(service)
            finally:
                connection.terminate()

        with self._alone_with(name):
            persistently(strike)
            for service in instances:
                service.launch()
            for service in instances:
                self._start(service)

    def kill_worker(self, name, chance):
        """The workers stand still first, so that one is likely to die with a job."""

        def workers():
            instances = self._installation.instances(name)
            children = (each for service in instances for each in psutil.Process(service.pid).children())
            return [each for each in children if _is_worker(each)]

        with self._alone_with(name):
            doomed = wait_until(workers, PATIENCE, what=f"a worker of {name}")
            for how, pause in ((signal.SIGSTOP, chance.uniform(0, 4)), (signal.SIGKILL, 0)):
                for worker in doomed:
                    with suppress(psutil.NoSuchProcess):
                        worker.send_signal(how)
                time.sleep(pause)

    def failing_event(self, name, chance):
        """The consumer cannot store one dataset's events, until that is reported and the others have gone on."""
        table, dataset = EFFECT_TABLES[name], chance.choice(list(self._load.acknowledged))
        of_others = f"SELECT count(*) FROM {table} WHERE dataset <> '{dataset}'"

        def is_reported():
            time.sleep(0.5)
            status = self._load.get("/operations/status")
            return status and any(
                (each["dataset"], each["cause"], each["transient"]) == (dataset, holdups.CAUSE, False)
                for consumer in status.json()["consumers"]
                for each in consumer["holdups"]
                if consumer["name"] == name
            )

        with self._alone_with("failing_event", name):
            self._query(holdups.refuse_statement(table, dataset))
            try:
                wait_until(is_reported, PATIENCE, what=f"the report that {dataset} is held up")
                before = self._query(of_others)
                wait_until(lambda: self._query(of_others) > before, PATIENCE, what="the other datasets")
            finally:
                self._query(holdups.accept_statement(table, dataset))

    def full_disk(self, name, chance):
        """A server may stop over it, and a service must not. Kafka is restarted in any case."""
        servers = {"postgres": [self._installation.postgres], "kafka": self._installation.brokers}
        with self._alone_with(*([name] if name in servers else sorted(SERVICES))):
            with self._installation.disks[name].full():
                time.sleep(chance.uniform(2, 8))
            time.sleep(1)
            for server in servers.get(name, ()):
                self.stopped_by_a_full_disk += not server.is_running
                if name == "kafka":  # A broker whose disk has failed halts, but may answer for seconds yet.
                    server.kill()
                with suppress(LaunchError):  # It may still be on its way down.
                    server.start()
                server.start()

    def kill_kafka(self, name, chance):
        broker = chance.choice(self._installation.brokers)
        with self._alone_with(name):
            with self._alone_with("gateway", "postgres", "query"):
                wait_until(lambda: all(map(self._load.read, self._load.acknowledged)), PATIENCE, what="reads")
                self._kill(broker)
                self._keep_reading(chance.uniform(1, 3))
            if self._installation.is_cluster:
                self._await_writes()
            broker.start()

    def kill_postgres(self, name, chance):
        with self._alone_with(name):
            self._kill(self._installation.postgres)
            time.sleep(chance.uniform(0, 1))
            self._installation.postgres.start()

    def freeze_kafka(self, name, chance):
        with self._alone_with(name):
            _freeze(chance.choice(self._installation.brokers), chance)

    def freeze_postgres(self, name, chance):
        with self._alone_with(name):
            _freeze(self._installation.postgres, chance)

    def rebalance(self, group, chance):
        names, seconds = (f"rinf.{group}", f"rinf.{GROUP_TOPICS[group]}"), chance.uniform(0.2, 1.5)
        persistently(lambda: log.intrude(self._settings, *names, seconds))

    def duplicate_events(self, topic, chance):
        persistently(lambda: log.duplicate(self._settings, f"rinf.{topic}", chance))

    def unreadable_event(self, topic, chance):
        record = chance.choice(list(self._load.acknowledged)).encode(), chance.choice(log.UNREADABLE)
        persistently(lambda: log.write(self._settings, f"rinf.{topic}", [record]))

    @contextmanager
    def _alone_with(self, *targets):
        with ExitStack() as stack:
            for target in targets:
                stack.enter_context(self._locks[target])
            yield

    def _query(self, statement):
        async def run():
            connection = await asyncpg.connect(self._installation.postgres.url())
            try:
                # Under the deadlock_timeout, so that a change of a table never fails a reader.
                await connection.execute("SET lock_timeout = '300ms'")
                return await connection.fetchval(statement)
            finally:
                connection.terminate()

        return persistently(run)

    def _start(self, service):
        """A start that fails is a violation, but no reason to end the run."""
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                return service.start()
            except LaunchError as error:
                if time.monotonic() > deadline:
                    raise
                self._load.violations.append(f"staying up: {error}")

    def _kill(self, child):
        if not child.is_running:
            self._load.violations.append(f"staying up: {child.name} {child.ending()} by itself")
        child.kill()

    def _keep_reading(self, seconds):
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            for name in self._load.acknowledged:
                if self._load.read(name):
                    self.reads_without_kafka += 1
                else:
                    self._load.violations.append(f"reads without Kafka: {name} could not be read")
            time.sleep(0.3)

    def _await_writes(self):
        before = self._load.total
        # More than can have been under way at the kill.
        enough = before + 3 * len(self._load.acknowledged)
        with suppress(AssertionError):
            wait_until(lambda: self._load.total >= enough, 120)
        if self._load.total < enough:
            self._load.violations.append("replication: two brokers of three took no submissions")
        self.acknowledged_without_a_broker += self._load.total - before


def _is_worker(process):
    with suppress(psutil.NoSuchProcess):
        return "--multiprocessing-fork" in process.cmdline()
    return False


def _freeze(child, chance):
    with frozen(child):
        time.sleep(chance.uniform(1, 6))
