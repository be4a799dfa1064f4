-- The columns of the projection's topology, and three more.
CREATE TABLE topology (
    dataset text COLLATE "C" NOT NULL,
    element_kind text COLLATE "C" NOT NULL,
    identity text COLLATE "C" NOT NULL,
    period integer NOT NULL,
    position integer NOT NULL,
    kind text COLLATE "C" NOT NULL,
    valid datemultirange NOT NULL,
    id_key bigint NOT NULL,
    short_key bigint NOT NULL,
    key bigint,
    lies_on bigint[],
    box box,
    is_derived boolean NOT NULL,
    name text COLLATE "C" NOT NULL,
    search_text text COLLATE "C" NOT NULL,
    until_version integer,
    known_from timestamptz NOT NULL,
    known_until timestamptz
);
CREATE INDEX topology_by_element ON topology (element_kind, dataset, identity, period, position);
CREATE INDEX topology_current ON topology (element_kind, dataset, identity) WHERE until_version IS NULL;
CREATE INDEX topology_by_short_id ON topology (short_key);
CREATE INDEX topology_by_key ON topology (key) WHERE key IS NOT NULL;
CREATE INDEX topology_by_place ON topology USING gin (lies_on) WITH (gin_pending_list_limit = 64) WHERE lies_on IS NOT NULL;
CREATE INDEX topology_by_box ON topology USING gist (box) WHERE box IS NOT NULL;
CREATE INDEX topology_unlocated ON topology (kind) WHERE box IS NULL AND NOT is_derived;

-- Holds a row until the consumer has indexed the elements that were stored before this migration.
CREATE TABLE topology_backlog AS SELECT true AS is_due FROM elements LIMIT 1;
