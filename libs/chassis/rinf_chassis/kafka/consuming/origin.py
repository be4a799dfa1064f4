"""Checks that a schema was built from this Kafka log. Its positions mean nothing on any other."""

from collections import defaultdict

from rinf_chassis.db.database import Database
from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.settings import Settings

# The last record that was read in each partition, and the last that was written.
_LAST_RECORDS = """
    (SELECT DISTINCT ON (topic, partition) topic, partition, last_offset, checksum
     FROM log_positions ORDER BY topic, partition, last_offset DESC)
    UNION ALL SELECT topic, partition, next_offset - 1, NULL FROM log_relayed
"""


class ForeignDatabaseError(Exception):
    """The database was built from another log. Going on would skip events, or apply them to the wrong state."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"The database does not belong to this Kafka log: {reason}. Point RINF_KAFKA_BOOTSTRAP, "
            "RINF_TOPIC_PREFIX and RINF_DATABASE_URL at a log and a database that belong together. "
            "To keep this log and give up the database's register data, run `rinf rebuild all --from-other-log`."
        )


async def require_own_log(settings: Settings, database: Database, log: LogReader) -> None:
    """Raise `ForeignDatabaseError` unless the log still holds what the schema has read and written."""
    schema = f"the schema {database.schema.name}"
    topics: dict[str, list[tuple[int, int, int | None]]] = defaultdict(list)
    for topic, partition, offset, checksum in await database.pool.fetch(_LAST_RECORDS):
        topics[topic].append((partition, offset, checksum))
    if not topics:
        return
    cluster = await log.cluster_id()
    if other := await database.pool.fetchval("SELECT cluster FROM log_origins WHERE cluster <> $1", cluster):
        raise ForeignDatabaseError(f"{schema} was built from the cluster {other}, and this is {cluster}")
    for topic, last_records in topics.items():
        if topic.rpartition(".")[0] != settings.topic_prefix:
            raise ForeignDatabaseError(
                f"{schema} was built from {topic}, and the prefix is {settings.topic_prefix}"
            )
        if mismatch := await _find_mismatch(log, topic, last_records):
            raise ForeignDatabaseError(f"{schema} {mismatch}")


async def _find_mismatch(
    log: LogReader, topic: str, last_records: list[tuple[int, int, int | None]]
) -> str | None:
    """Describe how the topic differs from these records, if it does. aiokafka cannot ask for a topic's id."""
    extent = await log.extent(topic)
    for partition, offset, _ in last_records:
        if offset >= (end := extent.get(partition, range(0)).stop):
            return f"has seen {offset + 1} records of {topic}[{partition}], which has only {end}"
    checksums = {partition: checksum for partition, _, checksum in last_records if checksum is not None}
    wanted = {
        partition: range(offset, offset + 1)
        for partition, offset, checksum in last_records
        if checksum is not None and offset in extent[partition]
    }
    async for record in log.records(topic, wanted):
        if record.checksum != checksums[record.partition]:
            return f"has read another record at {topic}[{record.partition}]@{record.offset} than stands there now"
    return None
