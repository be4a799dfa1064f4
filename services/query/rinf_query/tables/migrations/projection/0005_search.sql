-- What a search scans. The projection and the history may come here at the same moment.
SELECT pg_advisory_xact_lock(hashtext('pg_trgm'));
CREATE EXTENSION IF NOT EXISTS pg_trgm SCHEMA public;

-- A row for each description of an element, and for each track, platform, siding and tunnel in it.
CREATE TABLE findables (
    id bigint NOT NULL,
    element bigint NOT NULL,
    holder bigint,
    period integer NOT NULL,
    collection text COLLATE "C" NOT NULL,
    kind text COLLATE "C" NOT NULL,
    dataset text COLLATE "C" NOT NULL,
    -- The element's.
    identity text COLLATE "C" NOT NULL,
    -- The days on which it and its holders apply.
    valid datemultirange NOT NULL,
    profiles bigint[] NOT NULL,
    managers text[] NOT NULL,
    -- A point's name, a section's line or a part's ID: as submitted, then in plain words.
    label text NOT NULL,
    name text COLLATE "C" NOT NULL,
    search_text text NOT NULL,
    point_id text COLLATE "C",
    location_code text,
    -- Longitude, latitude.
    place point,
    lines text[],
    kilometres double precision[],
    start_id text COLLATE "C",
    end_id text COLLATE "C"
) PARTITION BY LIST (collection);
CREATE TABLE findable_points PARTITION OF findables FOR VALUES IN ('operational-points');
CREATE TABLE findable_sections PARTITION OF findables FOR VALUES IN ('sections');
CREATE TABLE findable_tracks PARTITION OF findables FOR VALUES IN ('tracks') PARTITION BY LIST (kind);
CREATE TABLE findable_section_tracks PARTITION OF findable_tracks FOR VALUES IN ('section_track');
CREATE TABLE findable_point_tracks PARTITION OF findable_tracks FOR VALUES IN ('point_track');
CREATE TABLE findable_platforms PARTITION OF findables FOR VALUES IN ('platforms');
CREATE TABLE findable_sidings PARTITION OF findables FOR VALUES IN ('sidings');
CREATE TABLE findable_tunnels PARTITION OF findables FOR VALUES IN ('tunnels');
CREATE INDEX ON findables (dataset, identity, period, id);
CREATE INDEX ON findables (element);
CREATE INDEX ON findable_points (point_id);
CREATE INDEX ON findable_points USING gist (place);
CREATE INDEX ON findable_points USING gin (lines) WITH (gin_pending_list_limit = 64);
CREATE INDEX ON findable_points USING gin (search_text gin_trgm_ops) WITH (gin_pending_list_limit = 64);
CREATE INDEX ON findable_sections (start_id);
CREATE INDEX ON findable_sections (end_id);
CREATE INDEX ON findable_sections ((lines[1]));
CREATE INDEX ON findable_sections USING gin (search_text gin_trgm_ops) WITH (gin_pending_list_limit = 64);

-- The values of each profile. A profile is named by its content, so a row never changes.
CREATE TABLE facts (
    parameter text COLLATE "C" NOT NULL,
    profile bigint NOT NULL,
    position integer NOT NULL,
    applies text COLLATE "C" NOT NULL,
    words text COLLATE "C" NOT NULL,
    term text COLLATE "C",
    category text COLLATE "C",
    number double precision,
    PRIMARY KEY (parameter, profile, position)
);

-- Analysing follows each large load, so it reads a small sample, and only of what plans depend on.
DO $$
DECLARE
    sampled record;
BEGIN
    FOR sampled IN
        SELECT attrelid::regclass AS relation, attname,
            CASE WHEN attname IN ('profiles', 'kilometres', 'label', 'words', 'identity') THEN 0 ELSE 10 END AS target
        FROM pg_attribute
        WHERE attnum > 0 AND attrelid IN ('findables'::regclass, 'facts'::regclass)
    LOOP
        EXECUTE format('ALTER TABLE %s ALTER %I SET STATISTICS %s', sampled.relation, sampled.attname, sampled.target);
    END LOOP;
END $$;
ALTER TABLE facts ALTER parameter SET STATISTICS 30;
