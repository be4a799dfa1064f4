"""The findings that hold for a dataset now, kept by element so that an update replaces only its own."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import msgspec

from rinf_compatibility.harms import ranked
from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_contracts.network import Kind
from rinf_contracts.records import compress, decompress, encode_identity
from rinf_query.tables.submissions.finding_ids import cause_of, finding_id

if TYPE_CHECKING:
    from rinf_chassis.db.database import Database
    from rinf_chassis.kafka import Writer

WHOLE_NETWORK_RULES = (
    "identity-padding-twin",
    "line-gap",
    "linear-element-unreachable",
    "point-unconnected",
    "position-outlying",
    "section-track-off-point",
    "section-tracks-not-joined",
    "section-way-length-mismatch",
    "section-without-way",
    "track-unreachable",
)
"""An update clears the findings of these rules only if it says that it has checked them again."""

_GROUPS = msgspec.json.Decoder(list[FindingGroup])


class StandingRow(NamedTuple):
    """The fields are the table's columns."""

    dataset: str
    identity: str
    unpadded: str
    rule: str
    severity: str
    occurrences: int
    groups: bytes
    ids: list[int]
    """One for each finding. Occurrences that have the same identity are one finding."""
    causes: list[int]
    harms: list[int]


HISTORY_COLUMNS = StandingRow._fields[: StandingRow._fields.index("ids")]


def standing_rows(dataset: str, groups: Iterable[FindingGroup]) -> list[StandingRow]:
    shares: dict[tuple[tuple[str, ...], str, Severity], list[FindingGroup]] = defaultdict(list)
    for group in groups:
        by_element: dict[tuple[str, ...], list[Occurrence]] = defaultdict(list)
        for occurrence in group.occurrences:
            by_element[occurrence.identity].append(occurrence)
        for identity, own in by_element.items():
            share = FindingGroup(group.rule, group.severity, group.message, len(own), own)
            shares[identity, group.rule, group.severity].append(share)
        if unlisted := group.count - len(group.occurrences):
            rest = FindingGroup(group.rule, group.severity, group.message, unlisted, [])
            shares[(), group.rule, group.severity].append(rest)
    return [_row(dataset, *key, own_shares) for key, own_shares in shares.items()]


def _row(
    dataset: str, identity: tuple[str, ...], rule: str, severity: Severity, shares: list[FindingGroup]
) -> StandingRow:
    causes: dict[int, tuple[int, int]] = {}
    for share in shares:
        for each in share.occurrences:
            causes.setdefault(finding_id(rule, each), cause_of(rule, severity, share.message, each.parameter))
    return StandingRow(
        dataset=dataset,
        identity=encode_identity(identity),
        unpadded=unpadded(identity),
        rule=rule,
        severity=severity.value,
        occurrences=sum(share.count for share in shares),
        groups=compress(msgspec.json.encode(shares)),
        ids=list(causes),
        causes=[cause for cause, _ in causes.values()],
        harms=[harm for _, harm in causes.values()],
    )


def unpadded(identity: Sequence[str]) -> str:
    return encode_identity([name.strip() for name in identity])


def element_keys(identities: Iterable[Sequence[str]]) -> tuple[list[str], list[str], list[str]]:
    """Return three columns: each identity that findings give, and the kind and identity of that element.

    Findings name a point by its ID, a section by three names, and any other element by its kind and ID.
    """
    named, kinds, keys = [], [], []
    for identity in filter(None, identities):
        named.append(encode_identity(identity))
        kinds.append({1: Kind.OPERATIONAL_POINT.value, 3: Kind.SECTION.value}.get(len(identity), identity[0]))
        keys.append(encode_identity(identity[1:] if len(identity) == 2 else identity))
    return named, kinds, keys


def decode_shares(body: bytes) -> list[FindingGroup]:
    return _GROUPS.decode(decompress(body))


def regroup_findings(stored: Iterable[bytes]) -> list[FindingGroup]:
    """Merge the rows' `groups` by cause, ranked by harm."""
    groups: dict[tuple[str, str], FindingGroup] = {}
    for body in stored:
        for share in decode_shares(body):
            group = groups.setdefault((share.rule, share.message), share)
            if group is not share:
                group.count += share.count
                group.occurrences += share.occurrences
    return ranked(sorted(groups.values(), key=lambda group: group.message))


async def replace_all(
    connection: "Writer", dataset: str, version: int | None, rows: Sequence[StandingRow]
) -> None:
    await _replace(connection, dataset, version, rows, "true")


async def replace_rules(
    connection: "Writer", dataset: str, rules: Sequence[str], rows: Sequence[StandingRow]
) -> None:
    """Replace all findings of these rules, with no new version."""
    await _replace(connection, dataset, None, rows, "rule = ANY($5)", rules)


async def replace_for_elements(
    connection: "Writer",
    dataset: str,
    version: int | None,
    identities: Collection[Sequence[str]],
    rows: Sequence[StandingRow],
    kept_rules: Sequence[str] = WHOLE_NETWORK_RULES,
) -> None:
    """Replace the findings of these elements with theirs among `rows`. Call it once `elements` is written."""
    encoded = {encode_identity(identity) for identity in identities}
    await _replace(
        connection,
        dataset,
        version,
        [row for row in rows if row.identity in encoded],
        """
        unpadded = ANY($5) AND identity = ANY($6) AND (
            rule <> ALL($7) OR identity NOT IN (
                SELECT named FROM unnest($8::text[], $9::text[], $10::text[]) AS rechecked (named, kind, key)
                JOIN elements e ON e.kind = rechecked.kind AND e.dataset = $1 AND e.identity = key
            )
        )
        """,
        [unpadded(identity) for identity in identities],
        list(encoded),
        kept_rules,
        *element_keys(identities),
    )


async def _replace(
    connection: "Writer",
    dataset: str,
    version: int | None,
    rows: Sequence[StandingRow],
    condition: str,
    *arguments: object,
) -> None:
    """Put `rows` in place of those that meet the condition, and count the findings that are new or mended."""
    await connection.execute(
        f"""
        WITH gone AS (
            DELETE FROM standing_findings WHERE dataset = $1 AND {condition} RETURNING ids, harms
        ), moved AS (
            SELECT harm, sum(step) AS step FROM (
                SELECT unnest(ids) AS id, unnest(harms) AS harm, -1 AS step FROM gone
                UNION ALL SELECT unnest($3::bigint[]), unnest($4::smallint[]), 1
            ) steps GROUP BY id, harm HAVING sum(step) <> 0
        )
        INSERT INTO finding_changes AS counted
        SELECT $1, coalesce($2, (SELECT version FROM datasets WHERE name = $1), 0), harm,
            sum(greatest(step, 0)), sum(greatest(-step, 0))
        FROM moved GROUP BY harm
        ON CONFLICT (dataset, version, harm) DO UPDATE
        SET new = counted.new + excluded.new, mended = counted.mended + excluded.mended
        """,
        dataset,
        version,
        [id for row in rows for id in row.ids],
        [harm for row in rows for harm in row.harms],
        *arguments,
    )
    await insert(connection, rows)


async def insert(connection: "Writer", rows: Sequence[StandingRow]) -> None:
    if rows:
        await connection.copy_records_to_table("standing_findings", records=rows, columns=StandingRow._fields)


async def backfill_ids(database: "Database") -> None:
    """Give ids to the findings that were stored without. Call it before the consumer starts."""
    for [dataset] in await database.pool.fetch(
        "SELECT DISTINCT dataset FROM standing_findings WHERE ids IS NULL"
    ):
        async with database.transaction() as connection:
            old = await connection.fetch(
                "DELETE FROM standing_findings WHERE dataset = $1 AND ids IS NULL RETURNING groups", dataset
            )
            shares = (share for row in old for share in decode_shares(row["groups"]))
            await insert(connection, standing_rows(dataset, shares))
