"""Builds a search's filters as SQL conditions on the row `r`."""

from dataclasses import dataclass

from rinf_contracts.network import Kind
from rinf_contracts.records import index_key
from rinf_query.api.elements.search.conditions import Predicate
from rinf_query.api.elements.search.query import SearchQuery
from rinf_query.api.elements.search.sql.areas import SearchArea
from rinf_query.api.elements.search.sql.matches import Matches
from rinf_query.api.elements.search.sql.parameter_sql import days_sql, where_sql
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.kinds import KINDS, Collection, ancestors
from rinf_query.tables.search.name_matching import NameQuery, contains_any
from rinf_query.tables.search.sql_builder import SqlBuilder


@dataclass(frozen=True)
class Search:
    collection: Collection
    query: SearchQuery
    moment: Moment
    datasets: list[str] | None = None
    wording: NameQuery | None = None
    areas: tuple[SearchArea, ...] = ()
    conditions: tuple[dict[Kind, Predicate], ...] = ()
    matches: Matches | None = None
    """The matches on the day, once they have been counted. They are valid only within that snapshot."""

    @property
    def is_located(self) -> bool:
        """Whether a name or a place picks the candidates."""
        return bool(self.wording or self.areas or self.query.point or self.query.line)

    @property
    def kinds(self) -> list[Kind]:
        """The kinds to which every condition can apply."""
        return [kind for kind in KINDS[self.collection] if all(kind in each for each in self.conditions)]

    @property
    def elements(self) -> set[Kind]:
        return {[kind, *ancestors(kind)][-1] for kind in self.kinds or KINDS[self.collection]}

    def matching(self, statement: SqlBuilder, *, any_day: bool = False) -> str:
        """Return the FROM and WHERE clauses that select the matches."""
        rows = statement.rows(self.kinds[0] if len(self.kinds) == 1 else self.collection)
        if self.matches and not any_day:
            return f"FROM {rows} r WHERE {self.matches.test(statement)}"
        tests = []
        if self.datasets is not None:
            one = len(self.datasets) == 1
            names = (
                statement.bind(self.datasets[0]) if one else f"ANY({statement.bind(self.datasets, 'text[]')})"
            )
            tests.append(f"r.dataset = {names}")
        if managers := [code.upper().zfill(4) for code in self.query.manager]:
            tests.append(f"r.managers && {statement.bind([*managers, *self.query.manager], 'text[]')}")
        if self.wording:
            words = sorted(self.wording.words, key=lambda spellings: -len(spellings[0]))
            # The longest word finds the candidates, and the others only filter them.
            tests.append(self._name_lookup(statement, words[0]) if words else "false")
            tests += [self._name_test(statement, spellings) for spellings in words[1:]]
        if self.query.point:
            tests.append(self._at_point(statement))
        if self.query.line:
            tests.append(self._on_line(statement))
        tests += [self._in_area(statement, area) for area in self.areas]
        if self.conditions:
            # IS TRUE tests each of the few candidates, where a join would read every part in the register.
            tests.append(self._conditions(statement, any_day) + (" IS TRUE" if self.is_located else ""))
        if not any_day:
            tests.append(f"r.valid @> {statement.day}")  # Last, because it rules out the fewest.
        return f"FROM {rows} r WHERE {' AND '.join(tests) or 'true'}"

    def days(self, statement: SqlBuilder) -> str:
        """Return an expression for the days on which a row matches, given that it matches on some day."""
        cases = (f"WHEN '{k}' THEN {days_sql(statement, k, self._on(k))}" for k in self.kinds)
        return f"CASE r.kind {' '.join(cases)} END" if self.kinds else "r.valid"

    def _on(self, kind: Kind) -> list[Predicate]:
        return [each[kind] for each in self.conditions]

    def _conditions(self, statement: SqlBuilder, any_day: bool) -> str:
        alone = len(KINDS[self.collection]) == 1
        tests = (
            ("" if alone else f"r.kind = '{kind}' AND ")
            + where_sql(statement, kind, self._on(kind), any_day=any_day)
            for kind in self.kinds
        )
        return f"({' OR '.join(tests) or 'false'})"

    def _within(self, points: str, sections: str, *own: str) -> str:
        """Test that the row's element is among the points or the sections."""
        wanted = {Kind.OPERATIONAL_POINT: points, Kind.SECTION: sections}
        return (
            f"r.element IN ({' UNION ALL '.join([*(wanted[kind] for kind in sorted(self.elements)), *own])})"
        )

    def _in_area(self, statement: SqlBuilder, area: SearchArea) -> str:
        if self.collection == "operational-points":
            return area.contains("r.place")
        return self._within(area.points(statement), area.sections(statement))

    def _name_lookup(self, statement: SqlBuilder, spellings: tuple[str, ...]) -> str:
        """Test for a word in the name, in a form that finds candidates through the indexes."""
        if self.collection == "operational-points":
            return contains_any(statement, "r", spellings)
        has_word, sections = contains_any(statement, "p", spellings), statement.rows("sections")
        of_sections = f"SELECT element FROM {sections} p WHERE {has_word}" + "".join(
            f"""
            UNION ALL SELECT s.element FROM {statement.points} p
            JOIN {sections} s ON s.{end} = p.point_id AND s.valid && p.valid WHERE {has_word}"""
            for end in ("start_id", "end_id")
        )
        held = self._within(f"SELECT element FROM {statement.points} p WHERE {has_word}", of_sections)
        if self.collection == "sections":
            return held
        each = f"SELECT element, id FROM {statement.rows(self.collection)} r WHERE"
        return (
            f"(r.element, r.id) IN ({each} {held} UNION ALL {each} {self._label_test(statement, spellings)})"
        )

    def _name_test(self, statement: SqlBuilder, spellings: tuple[str, ...]) -> str:
        """Test for a word row by row, since a short word is in half the names and an index would not help."""
        if self.collection == "operational-points":
            return contains_any(statement, "r", spellings)
        point = f"SELECT FROM {statement.points} p WHERE {contains_any(statement, 'p', spellings)}"
        s = "r" if self.collection == "sections" else "s"
        section = f"""({contains_any(statement, s, spellings)}
            OR EXISTS ({point} AND p.point_id IN ({s}.start_id, {s}.end_id) AND p.valid && {s}.valid))"""
        if self.collection == "sections":
            return section
        return f"""({self._label_test(statement, spellings)} OR EXISTS ({point} AND p.element = r.element)
            OR EXISTS (SELECT FROM {statement.rows("sections")} s WHERE s.element = r.element AND {section}))"""

    def _label_test(self, statement: SqlBuilder, spellings: tuple[str, ...]) -> str:
        """Test that the part's own ID has the word."""
        if self.collection == "tunnels":
            return contains_any(statement, "r", spellings)
        # The others are only numbered, and "1" does not mean track 101. LIKE is the quicker test.
        word = statement.bind(spellings[0])
        return f"(r.name LIKE '%' || {word} || '%' AND {word} = ANY(string_to_array(r.name, ' ')))"

    def _at_point(self, statement: SqlBuilder) -> str:
        id = statement.bind(self.query.point)
        return self._within(
            f"SELECT element FROM {statement.points} p WHERE point_id = {id}",
            f"SELECT element FROM {statement.rows('sections')} s WHERE start_id = {id} OR end_id = {id}",
        )

    def _on_line(self, statement: SqlBuilder) -> str:
        line = statement.bind(index_key(self.query.line or ""))
        low, high = self.query.km_from, self.query.km_to
        sections = f"FROM {statement.rows('sections')} s WHERE s.lines[1] = {line}"
        # A point is on a line that it names, and on one whose sections end at it.
        points = f"""
            SELECT element FROM {statement.points} p WHERE (
                p.lines @> ARRAY[{line}] OR point_id = ANY(ARRAY(SELECT unnest(ARRAY[start_id, end_id]) {sections}))
            )"""
        if low is None and high is None:
            return self._within(points, f"SELECT element {sections}")
        lower = statement.bind(float("-inf") if low is None else low, "float8")
        upper = statement.bind(float("inf") if high is None else high, "float8")
        return self._within(
            f"{points} AND EXISTS (SELECT FROM {km_sql(line)} WHERE km BETWEEN {lower} AND {upper})",
            f"""
            SELECT element {sections} AND (
                SELECT min(km) <= {upper} AND max(km) >= {lower} FROM {statement.points} p, {km_sql(line)}
                WHERE p.point_id IN (s.start_id, s.end_id) AND p.valid && s.valid
            )""",
        )


def km_sql(line: str) -> str:
    """Select the `km` of the point `p` on a line. A point with one location counts whatever it calls the line."""
    return f"""LATERAL (
        SELECT km FROM unnest(p.lines, p.kilometres) location (line, km)
        WHERE line = {line} OR cardinality(p.lines) = 1
    ) along"""
