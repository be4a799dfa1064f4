-- The gazetteer of the track-level network. A name is an ID with its dataset, unless it is an IRI.
-- A withdrawn linear element stays, for what lay on it.
CREATE TABLE linear_elements (
    name text COLLATE "C" NOT NULL,
    dataset text NOT NULL,
    parts bytea NOT NULL,
    PRIMARY KEY (name, dataset)
);

-- Each point and section that lies on linear elements, and each positioning system, which lies on itself.
CREATE TABLE track_holders (
    dataset text NOT NULL,
    kind text NOT NULL,
    identity text COLLATE "C" NOT NULL,
    names text[] NOT NULL,
    lines text[] NOT NULL,
    managers text[] NOT NULL,
    PRIMARY KEY (dataset, kind, identity)
);
CREATE INDEX track_holders_by_name ON track_holders USING gin (names) WITH (gin_pending_list_limit = 64);
