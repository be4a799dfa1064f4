-- A set of points and sections at whose change routes are checked again. Its id is a digest of its content, so the
-- vehicles of a fleet share one on each way.
CREATE TABLE coverages (id uuid PRIMARY KEY);

CREATE TABLE coverage_elements (
    element text COLLATE "C" NOT NULL,
    coverage uuid NOT NULL
);

CREATE TABLE route_coverages (
    saved_route uuid NOT NULL REFERENCES saved_routes ON DELETE CASCADE,
    coverage uuid NOT NULL REFERENCES coverages,
    -- False for what lies only on an alternative, and for a way that the route has left.
    on_route boolean NOT NULL,
    left_at timestamptz,
    PRIMARY KEY (saved_route, coverage)
);

WITH former AS MATERIALIZED (
    SELECT gen_random_uuid() AS id, saved_route, on_route, left_at, array_agg(element) AS elements
    FROM saved_route_elements GROUP BY saved_route, on_route, left_at
), sets AS (
    INSERT INTO coverages SELECT id FROM former
), members AS (
    INSERT INTO coverage_elements SELECT unnest(elements), id FROM former
)
INSERT INTO route_coverages SELECT saved_route, id, on_route, left_at FROM former;

CREATE INDEX coverage_elements_by_element ON coverage_elements (element);
CREATE INDEX coverage_elements_by_coverage ON coverage_elements (coverage);
CREATE INDEX route_coverages_by_coverage ON route_coverages (coverage);

CREATE OR REPLACE VIEW saved_route_coverage AS
SELECT element, saved_route, left_at FROM coverage_elements JOIN route_coverages USING (coverage)
WHERE on_route OR left_at IS NOT NULL;

DROP TABLE saved_route_elements;
CREATE VIEW saved_route_elements AS
SELECT element, saved_route, on_route, left_at FROM coverage_elements JOIN route_coverages USING (coverage);

ALTER TABLE saved_routes
    -- On the first day of the outlook.
    ADD verdict text,
    -- The version of each dataset that the last check read.
    ADD versions jsonb NOT NULL DEFAULT '{}',
    -- No way that is longer can take its place, so a change farther off cannot move it.
    ADD reach_km double precision NOT NULL DEFAULT 'Infinity',
    -- The outlook holds only the verdict that the route was saved with. Its first check is still to come.
    ADD provisional boolean NOT NULL DEFAULT false,
    -- On some day it has no route, and a line anywhere could give it one. `stranded` is now for the incompatible alone.
    ADD cut boolean NOT NULL DEFAULT false,
    -- In the queue of checks, the lowest goes first.
    ADD priority smallint NOT NULL DEFAULT 0,
    -- The history entry that still lacks its alternative, and the outlook that it was compared with.
    ADD unfinished_entry uuid,
    ADD earlier_outlook jsonb,
    -- The fleet checks and seals that it is watched for. It goes with the last, unless it was saved on its own too.
    ADD groups uuid[] NOT NULL DEFAULT '{}',
    ADD saved_alone boolean NOT NULL DEFAULT true;
UPDATE saved_routes SET cut = stranded, verdict = outlook->0->>'verdict', versions = coalesce(route->'dataset_versions', '{}');
ALTER TABLE saved_routes DROP route;

ALTER TABLE route_verdicts
    -- The alert that told of it. Null where none is owed, or it is still to be raised.
    ADD alert uuid,
    -- While an alert is owed: until when it may wait for checks that are not urgent.
    ADD alert_by timestamptz;
CREATE INDEX route_verdicts_by_alert ON route_verdicts (alert) WHERE alert IS NOT NULL;
CREATE INDEX unalerted_verdicts ON route_verdicts (id) WHERE alert_by IS NOT NULL;

-- Alerts now come as notices. This still serves the events that were sent before.
CREATE OR REPLACE VIEW route_verdict_notices AS
SELECT id, entry->>'summary' AS summary, entry->'lines' AS lines, entry->>'day' AS day, entry->>'verdict' AS verdict
FROM route_verdicts WHERE alert IS NULL AND alert_by IS NULL;
