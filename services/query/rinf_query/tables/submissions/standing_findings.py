"""The findings that hold for a dataset now, kept by element so that an update replaces only its own."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import msgspec

from rinf_compatibility.harms import ranked
from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_contracts.network import Kind
from rinf_contracts.records import compress, decompress, encode_identity

if TYPE_CHECKING:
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
    return [
        StandingRow(
            dataset=dataset,
            identity=encode_identity(identity),
            unpadded=unpadded(identity),
            rule=rule,
            severity=severity.value,
            occurrences=sum(share.count for share in own_shares),
            groups=compress(msgspec.json.encode(own_shares)),
        )
        for (identity, rule, severity), own_shares in shares.items()
    ]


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


def regroup_findings(stored: Iterable[bytes]) -> list[FindingGroup]:
    """Merge the rows' `groups` by cause, ranked by harm."""
    groups: dict[tuple[str, str], FindingGroup] = {}
    for body in stored:
        for share in _GROUPS.decode(decompress(body)):
            group = groups.setdefault((share.rule, share.message), share)
            if group is not share:
                group.count += share.count
                group.occurrences += share.occurrences
    return ranked(sorted(groups.values(), key=lambda group: group.message))


async def clear(connection: "Writer", dataset: str) -> None:
    await connection.execute("DELETE FROM standing_findings WHERE dataset = $1", dataset)


async def replace_for_elements(
    connection: "Writer",
    dataset: str,
    identities: Collection[Sequence[str]],
    rows: Sequence[StandingRow],
    kept_rules: Sequence[str] = WHOLE_NETWORK_RULES,
) -> None:
    """Replace the findings of these elements with theirs among `rows`. Call it once `elements` is written."""
    encoded = {encode_identity(identity) for identity in identities}
    await connection.execute(
        """
        DELETE FROM standing_findings f
        WHERE dataset = $1 AND unpadded = ANY($2) AND identity = ANY($3) AND (
            rule <> ALL($4) OR identity NOT IN (
                SELECT named FROM unnest($5::text[], $6::text[], $7::text[]) AS rechecked (named, kind, key)
                JOIN elements e ON e.kind = rechecked.kind AND e.dataset = $1 AND e.identity = key
            )
        )
        """,
        dataset,
        [unpadded(identity) for identity in identities],
        list(encoded),
        kept_rules,
        *element_keys(identities),
    )
    await insert(connection, [row for row in rows if row.identity in encoded])


async def insert(connection: "Writer", rows: Sequence[StandingRow]) -> None:
    if rows:
        await connection.copy_records_to_table("standing_findings", records=rows, columns=StandingRow._fields)
