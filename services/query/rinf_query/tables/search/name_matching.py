"""Matches and ranks names against what a user typed, and corrects typing errors."""

from dataclasses import dataclass, replace

from rapidfuzz.distance import OSA

from rinf_chassis.db.database import Connection
from rinf_chassis.db.normalisation import plain_words
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.kinds import Collection
from rinf_query.tables.search.sql_builder import SqlBuilder

_MAX_WORDS = 12
_MAX_CANDIDATES = 300
_MAX_SPELLINGS = 8
_MIN_CORRECTED_LENGTH = 4


@dataclass(frozen=True)
class NameQuery:
    text: str
    words: tuple[tuple[str, ...], ...]
    """For each word that was typed, the spellings that count, best first."""
    approximate: bool = False

    @classmethod
    def of(cls, text: str) -> "NameQuery":
        return cls(text.strip(), tuple((word,) for word in plain_words(text).split()[:_MAX_WORDS]))

    def matches(self, statement: SqlBuilder, row: str) -> str:
        return " AND ".join(contains_any(statement, row, spellings) for spellings in self.words) or "false"

    def rank(self, statement: SqlBuilder, row: str) -> str:
        """Return the SQL rank, lowest first: ID, code, whole name, first words, prefix, a word, any substring."""
        typed = statement.bind(self.text)
        phrase = statement.bind(" ".join(spellings[0] for spellings in self.words))
        return f"""(CASE
            WHEN upper({row}.point_id) = upper({typed}) THEN 0
            WHEN upper({typed}) IN ({row}.location_code, substr({row}.location_code, 3)) THEN 1
            WHEN lower({row}.label) = lower({typed}) THEN 2
            WHEN {row}.name = {phrase} THEN 3
            WHEN starts_with({row}.name, {phrase} || ' ') THEN 4
            WHEN starts_with({row}.name, {phrase}) THEN 5
            WHEN strpos({row}.search_text, ' ' || {phrase}) > 0 THEN 6
            WHEN strpos({row}.search_text, {phrase}) > 0 THEN 7
            ELSE 8 END * 1000 + least(length({row}.name), 999))"""

    async def corrected(
        self, connection: Connection, moment: Moment, datasets: list[str] | None, *among: Collection
    ) -> "NameQuery":
        """Return the query with the register's words that are one or two edits away from those typed."""
        words = []
        for word, *_ in self.words:
            known: set[str] = set()
            for collection in among if len(word) >= _MIN_CORRECTED_LENGTH else ():
                known |= await _similar_words(connection, SqlBuilder(moment), collection, datasets, word)
            words.append(_nearest_spellings(word, known))
        return replace(self, words=tuple(words), approximate=True)


def contains_any(statement: SqlBuilder, row: str, spellings: tuple[str, ...]) -> str:
    """Return the SQL test for any of the spellings. Normalised words hold no wildcards of LIKE."""
    return "(" + " OR ".join(f"{row}.search_text LIKE {statement.bind(f'%{s}%')}" for s in spellings) + ")"


def _nearest_spellings(word: str, known: set[str]) -> tuple[str, ...]:
    """Return the closest known words, an exact match first. If none is close, compare their prefixes."""
    allowed = 1 if len(word) < 7 else 2
    distances = {other: OSA.distance(word, other) for other in known}
    if min(distances.values(), default=allowed + 1) > allowed:
        distances = {other: OSA.distance(word, other[: len(word)]) for other in known}
    best = min(distances.values(), default=0)
    near = sorted((count, other) for other, count in distances.items() if count <= min(allowed, max(best, 1)))
    return tuple(dict.fromkeys([*(other for _, other in near[:_MAX_SPELLINGS]), word]))


async def _similar_words(
    connection: Connection,
    statement: SqlBuilder,
    collection: Collection,
    datasets: list[str] | None,
    word: str,
) -> set[str]:
    typed = statement.bind(word)
    scope = "true" if datasets is None else f"dataset = ANY({statement.bind(datasets, 'text[]')})"
    # Two letters that changed places leave a short word with almost none of its trigrams.
    swaps = [word[:n] + word[n + 1] + word[n] + word[n + 2 :] for n in range(min(len(word), 8) - 1)]
    swapped = contains_any(statement, "r", tuple(swaps))
    rows = await statement.fetch(
        connection,
        f"""
        (SELECT name FROM {statement.rows(collection)} r WHERE {typed} <% search_text AND {scope}
            ORDER BY {typed} <<-> name, name LIMIT {_MAX_CANDIDATES})
        UNION (SELECT name FROM {statement.rows(collection)} r WHERE {swapped} AND {scope}
            ORDER BY name LIMIT {_MAX_CANDIDATES})
        """,
    )
    return {known for row in rows for known in row["name"].split()}
