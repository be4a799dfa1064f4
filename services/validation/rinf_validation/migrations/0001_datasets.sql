CREATE TABLE datasets (
    name text PRIMARY KEY,
    version integer NOT NULL,
    counts jsonb NOT NULL,
    published_at timestamptz NOT NULL
);

CREATE TABLE elements (
    dataset text NOT NULL,
    kind text NOT NULL,
    identity text NOT NULL,
    -- Without padding: a point's own ID, or the IDs of a section's ends.
    point_ids text[] NOT NULL,
    body bytea NOT NULL,
    PRIMARY KEY (dataset, kind, identity)
);
ALTER TABLE elements ALTER body SET STORAGE EXTERNAL;
CREATE INDEX elements_by_point ON elements USING gin (point_ids);
