"""Reads the revisions of the restrictions that lie, or lay just before, on a point or a section."""

from pydantic import BaseModel, Field

from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import fetch_page
from rinf_contracts.restriction_requests import RestrictionAction
from rinf_contracts.restrictions import SpeedRestriction
from rinf_contracts.successions import Lineage
from rinf_query.api.restrictions.filters import RevisionFilter
from rinf_query.tables.elements.successions import fetch_successions, in_order

_REVISIONS = """
    SELECT r.body, earlier.body AS before, answer->>'action' FROM speed_restrictions r
    JOIN restriction_decisions d ON d.id = r.request
    LEFT JOIN speed_restrictions earlier
        ON (earlier.dataset, earlier.id, earlier.revision) = (r.dataset, r.id, r.revision - 1)
    WHERE (cardinality($1::text[]) = 0 OR r.dataset = ANY($1)) AND r.known_from <= coalesce($2, r.known_from)
        AND ($3::jsonb = '[]' OR EXISTS (
            SELECT FROM unnest(ARRAY[r.body, earlier.body]) AS state, unnest($4::text[]) AS list,
                jsonb_array_elements(state->list) AS span,
                coalesce(span->>'point', span->>'operational_point') AS point,
                jsonb_build_array(trim(span->>'line'), trim(span->>'start'), trim(span->>'end')) AS section
            WHERE CASE list WHEN 'spans' THEN section ELSE jsonb_build_array(trim(point)) END
                IN (SELECT jsonb_array_elements($3))
        ))
"""


class RestrictionRevision(BaseModel):
    action: RestrictionAction = Field(description="What made this revision.")
    restriction: SpeedRestriction = Field(
        description="Its state afterwards. `changed_at` is the revision's time."
    )
    before: SpeedRestriction | None = Field(description="Its state until then. Null when it was imposed.")


async def fetch_revisions(database: Database, query: RevisionFilter) -> tuple[list[RestrictionRevision], int]:
    """Return a page and the total. What was split, joined or renamed into the element counts as the element."""
    identities = [list(query.identity)] if query.identity else []
    if query.identity:
        for name, versions in (await fetch_successions(database, None)).items():
            if not query.dataset or name in query.dataset:
                lineage = Lineage(in_order(versions))
                identities += [
                    [*map(str.strip, each)] for each in lineage.relatives(lineage.spelt(query.identity))
                ]
    lists = ["point_spans", "layout_spans"] if query.point else ["spans"]
    order = "r.known_from DESC, r.dataset, r.position DESC"
    rows, total = await fetch_page(
        database, query, _REVISIONS, order, query.dataset, query.known_at, identities, lists
    )
    return [
        RestrictionRevision(restriction=body, before=before, action=action) for body, before, action in rows
    ], total
