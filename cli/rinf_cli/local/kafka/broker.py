"""Apache Kafka nodes."""

import base64
import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from rinf_cli.local.atomic_files import rename_durably, write_private
from rinf_cli.local.kafka.download import kafka_jars
from rinf_cli.local.kafka.java import java_runtime
from rinf_cli.local.processes.child import ChildProcess, Command
from rinf_cli.local.processes.ports import LOOPBACK, free_port

_JAVA_OPTIONS = (
    # The quick compiler and the simplest collector start fastest, and the broker mostly waits for the disk.
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Xms128m",
    "-Xmx768m",
    "-XX:+ExitOnOutOfMemoryError",
    "-XX:-UsePerfData",
    "--enable-native-access=ALL-UNNAMED",
    "-Djava.io.tmpdir=tmp",
    "-Djava.net.preferIPv4Stack=true",
    "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
    "-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info",
    "-Dorg.slf4j.simpleLogger.showDateTime=true",
    "-Dorg.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
)

_PROPERTIES = {
    "process.roles": "broker,controller",
    "node.id": "1",
    "controller.listener.names": "CONTROLLER",
    "inter.broker.listener.name": "PLAINTEXT",
    "offsets.topic.replication.factor": "1",
    "offsets.topic.num.partitions": "1",
    "transaction.state.log.replication.factor": "1",
    "transaction.state.log.min.isr": "1",
    "transaction.state.log.num.partitions": "1",
    "share.coordinator.state.topic.replication.factor": "1",
    "share.coordinator.state.topic.min.isr": "1",
    # With no replica, an acknowledgement has to mean "on disk".
    "log.flush.interval.messages": "1",
    "log.retention.ms": "-1",
    "log.cleaner.dedupe.buffer.size": str(16 * 2**20),
    "auto.create.topics.enable": "false",
    "group.initial.rebalance.delay.ms": "0",
    # After a crash, the node waits for its previous session to lapse.
    "broker.heartbeat.interval.ms": "500",
    "broker.session.timeout.ms": "6000",
}


class Kafka(ChildProcess):
    """A broker on the loopback address, with its data in `folder`.

    `properties` override the server's. Entries in `listeners`, `advertised.listeners` and
    `listener.security.protocol.map` are added to those of the PLAINTEXT and CONTROLLER listeners.
    """

    def __init__(
        self, folder: Path, *, properties: Mapping[str, str] | None = None, log: Path | None = None
    ) -> None:
        super().__init__("kafka", folder=folder, log=log)
        self.port = free_port()
        self.controller_port = free_port()
        self.properties = dict(properties or {})
        self.cluster_id = base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")
        """Used only when the folder is first formatted."""

    @property
    def bootstrap(self) -> str:
        return f"{LOOPBACK}:{self.port}"

    def prepare(self) -> Command:
        # Compression libraries unpack themselves here on every start.
        shutil.rmtree(self.folder / "tmp", ignore_errors=True)
        (self.folder / "tmp").mkdir()
        if not (self.folder / "data").exists():
            self._format()
        return self._java("kafka.Kafka", self._configure(storage="data"))

    def is_ready(self) -> bool:
        return self.is_running and "Kafka Server started" in self.output()

    def _format(self) -> None:
        staging = self.folder / "data.new"
        shutil.rmtree(staging, ignore_errors=True)
        options = f"--cluster-id={self.cluster_id}", "-c", self._configure(storage=staging.name)
        self._run_setup(self._java("kafka.tools.StorageTool", "format", *options))
        rename_durably(staging, self.folder / "data")

    def _configure(self, *, storage: str) -> str:
        controller = f"{LOOPBACK}:{self.controller_port}"
        listeners = {
            "listeners": f"PLAINTEXT://{self.bootstrap},CONTROLLER://{controller}",
            "advertised.listeners": f"PLAINTEXT://{self.bootstrap}",
            "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT",
        }
        properties = {
            **_PROPERTIES,
            # A static quorum keeps addresses out of the stored metadata, so each run can choose its ports.
            "controller.quorum.voters": f"1@{controller}",
            "log.dirs": storage,
            **self.properties,
            **{key: _merge_listeners(own, self.properties.get(key, "")) for key, own in listeners.items()},
        }
        lines = (f"{key}={_escape(value)}\n" for key, value in properties.items())
        write_private(self.folder / "server.properties", "".join(lines))
        return "server.properties"

    def _java(self, *arguments: str) -> Command:
        java = java_runtime()
        # Silences a warning. A Java older than the option would refuse to start.
        unsafe = ["--sun-misc-unsafe-memory-access=allow"] if java.major >= 23 else []
        class_path = os.pathsep.join(map(str, kafka_jars()))
        return Command(
            arguments=[java.program, *_JAVA_OPTIONS, *unsafe, *arguments],
            cwd=self.folder,
            # Java cannot open a path outside ASCII in the plain C locale.
            environment={"CLASSPATH": class_path, "LC_ALL": "C.UTF-8"},
        )


def kafka_cluster(folder: Path, size: int) -> list[Kafka]:
    """Create the brokers of a new cluster. Launch them all before waiting for one, since they need a majority."""
    brokers = {number: Kafka(folder / str(number)) for number in range(1, size + 1)}
    voters = ",".join(f"{number}@{LOOPBACK}:{broker.controller_port}" for number, broker in brokers.items())
    copies = min(size, 3)
    for number, broker in brokers.items():
        broker.cluster_id = brokers[1].cluster_id
        broker.properties |= {
            "node.id": str(number),
            "controller.quorum.voters": voters,
            "offsets.topic.replication.factor": str(copies),
        }
    return list(brokers.values())


def _merge_listeners(own: str, extra: str) -> str:
    entries = (entry.strip() for entry in f"{own},{extra}".split(","))
    return ",".join({entry.partition(":")[0]: entry for entry in entries if entry}.values())


def _escape(value: str) -> str:
    """Escape a value for a properties file, which Java reads as Latin-1 with backslash escapes."""
    return "".join(
        character
        if " " <= character <= "~" and character != "\\"
        else "\\u" + character.encode("utf-16-be").hex(" ", 2).replace(" ", "\\u")
        for character in value
    )
