-- A row for each description of an element of the track-level network, for each signal on a track, and for each
-- other part with a net reference. The first four columns name its row in elements.
CREATE TABLE topology (
    dataset text COLLATE "C" NOT NULL,
    element_kind text COLLATE "C" NOT NULL,
    identity text COLLATE "C" NOT NULL,
    period integer NOT NULL,
    -- Among the element's parts, depth first. 0 is the element itself.
    position integer NOT NULL,
    kind text COLLATE "C" NOT NULL,
    -- The days on which it and its holders apply.
    valid datemultirange NOT NULL,
    -- Hashes of its ID and of its short ID, which may be of any length.
    id_key bigint NOT NULL,
    short_key bigint NOT NULL,
    -- For a linear element: a hash that is unique in the register. lies_on holds such keys.
    key bigint,
    lies_on bigint[],
    -- Around the geometry that it or its references state, longitude first.
    box box,
    -- Whether it has no box and is drawn along the linear elements, which change without it.
    is_derived boolean NOT NULL,
    -- In plain words: its name, then its name and short ID.
    name text COLLATE "C" NOT NULL,
    search_text text COLLATE "C" NOT NULL
);
CREATE INDEX topology_by_element ON topology (element_kind, dataset, identity, period, position);
CREATE INDEX topology_by_short_id ON topology (short_key);
CREATE INDEX topology_by_key ON topology (key) WHERE key IS NOT NULL;
CREATE INDEX topology_by_place ON topology USING gin (lies_on) WITH (gin_pending_list_limit = 64) WHERE lies_on IS NOT NULL;
CREATE INDEX topology_by_box ON topology USING gist (box) WHERE box IS NOT NULL;
CREATE INDEX topology_by_words ON topology USING gin (search_text gin_trgm_ops) WITH (gin_pending_list_limit = 64);
CREATE INDEX topology_unlocated ON topology (kind) WHERE box IS NULL AND NOT is_derived;

-- Holds a row until the consumer has indexed the elements that were stored before this migration.
CREATE TABLE topology_backlog AS SELECT true AS is_due FROM elements LIMIT 1;

CREATE OR REPLACE VIEW lapses AS
SELECT
    dataset,
    upper(days) - 1 AS last_day,
    count(*) FILTER (WHERE kind = 'operational_point') AS operational_points,
    count(*) FILTER (WHERE kind = 'section') AS sections,
    count(*) FILTER (WHERE kind NOT IN ('operational_point', 'section')) AS topology
FROM (
    SELECT dataset, kind, identity, range_agg(valid) AS valid FROM elements
    WHERE kind <> 'header' AND (kind = 'section' OR NOT upper_inf(valid))
    GROUP BY kind, dataset, identity
) AS ending, unnest(ending.valid) AS days
WHERE NOT upper_inf(days) AND NOT EXISTS (
    SELECT FROM elements e
    WHERE (e.kind, e.dataset, e.identity) = (ending.kind, ending.dataset, ending.identity) AND e.valid @> upper(days)
)
GROUP BY dataset, last_day;
