import random
from collections import Counter, defaultdict
from datetime import UTC, datetime

import pytest

from rinf_chassis.kafka.placement import partition_for
from rinf_cli.admin.backup.file import (
    BackupError,
    ContentsFrame,
    RecordsFrame,
    RowsFrame,
    SchemaImage,
    StoredRecord,
    open_writer,
    read_frames,
    verify_backup,
)
from rinf_cli.admin.repartition.copy import repartition_backup

OWNER = ["consumer", "topic"]
COLUMNS = {
    "log_origins": [*OWNER, "cluster", "end_offsets"],
    "log_positions": [*OWNER, "partition", "key", "last_offset", "checksum"],
    "log_watermarks": [*OWNER, "partition", "next_offset"],
    "subscriptions": ["name"],
}


def log_of(chance, counts):
    """Records numbered in the order of writing, a hundred under each number of partitions."""
    ends, records = Counter(), []
    for count in counts:
        for _ in range(100):
            key = b"X%d" % chance.randrange(9)
            partition, number = partition_for(key, count), len(records)
            records.append(StoredRecord(partition, 5 + ends[partition], key, b"%d" % number, number))
            ends[partition] += 1
    return records


def write_backup(path, records, done, partitions):
    """The backup of a consumer that has applied the records in `done`."""
    marks = [
        min((r.offset for r in records if r.partition == number and r not in done), default=10**6)
        for number in range(partitions)
    ]
    last = {(each.partition, each.key.decode()): each.offset for each in done}
    rows = {
        "log_origins": [("cluster", "{" + ",".join(map(str, marks)) + "}")],
        "log_positions": [(*place, offset, 0) for place, offset in last.items()],
        "log_watermarks": list(enumerate(marks)),
    }
    with open_writer(path) as write:
        write(
            ContentsFrame(
                datetime.now(UTC), {"notify": SchemaImage([], COLUMNS, {})}, {"changes": partitions}
            )
        )
        write(RowsFrame("notify", "subscriptions", b"kept\n"))
        for table, values in rows.items():
            text = "".join(
                "\t".join(map(str, ("notify", "rinf.changes", *row))) + "\n" for row in values
            ).encode()
            write(RowsFrame("notify", table, text[:9]))
            write(RowsFrame("notify", table, text[9:]))
        write(RecordsFrame("changes", sorted(records, key=lambda each: each.partition)))


def read_backup(path):
    records, rows = [], defaultdict(list)
    for frame in read_frames(path):
        if isinstance(frame, RecordsFrame):
            records += frame.records
        elif isinstance(frame, RowsFrame):
            rows[frame.table] += [line.split(b"\t") for line in frame.text.splitlines()]
    return records, rows


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("counts", "wanted"), [([3], 8), ([8], 3), ([3, 4], 4), ([2, 3, 6], 5)])
def test_each_key_keeps_its_order_and_nothing_unapplied_counts_as_done(tmp_path, seed, counts, wanted):
    chance = random.Random(seed)
    old = log_of(chance, counts)
    progress = defaultdict(lambda: chance.randrange(len(old) // 2, len(old)))
    done = [each for each in old if each.timestamp < progress[each.partition, each.key]]
    write_backup(tmp_path / "old", old, done, counts[-1])

    assert repartition_backup(tmp_path / "old", tmp_path / "new", wanted) == len(old)

    new, rows = read_backup(tmp_path / "new")
    assert verify_backup(tmp_path / "new").partitions == {"changes": wanted}
    assert rows["subscriptions"] == [[b"kept"]]
    for key in {each.key for each in old}:
        assert [each.value for each in new if each.key == key] == [
            each.value for each in old if each.key == key
        ]
    assert all(each.partition == partition_for(each.key, wanted) for each in new)
    assert all(each.headers == [("rinf-partitions", b"%d" % wanted)] for each in new)

    marks = {int(row[2]): int(row[3]) for row in rows["log_watermarks"]}
    positions = {(int(row[2]), row[3]): int(row[4]) for row in rows["log_positions"]}
    skipped = {
        each.value
        for each in new
        if each.offset < marks.get(each.partition, 0)
        or each.offset <= positions.get((each.partition, each.key), -1)
    }
    applied = {each.value for each in done}
    assert skipped == applied if len(counts) == 1 else set() < skipped <= applied
    assert rows["log_origins"][0][3] == b"{%s}" % b",".join(b"%d" % marks.get(n, 0) for n in range(wanted))


def test_the_original_is_never_replaced(tmp_path):
    write_backup(path := tmp_path / "old", [], [], 1)
    with pytest.raises(BackupError, match="the backup itself"):
        repartition_backup(path, path, 2)
