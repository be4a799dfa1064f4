CREATE TABLE datasets (
    name text PRIMARY KEY,
    version integer NOT NULL,
    counts jsonb NOT NULL,
    published_at timestamptz NOT NULL
);

CREATE TABLE elements (
    dataset text COLLATE "C" NOT NULL,
    kind text COLLATE "C" NOT NULL,
    identity text COLLATE "C" NOT NULL,
    -- In their loose form: a point's own ID, or a section's start, end and line.
    first_point text COLLATE "C",
    second_point text COLLATE "C",
    line text COLLATE "C",
    body bytea NOT NULL,
    PRIMARY KEY (dataset, kind, identity)
);
ALTER TABLE elements ALTER body SET STORAGE EXTERNAL;
CREATE INDEX elements_by_first_point ON elements (first_point);
CREATE INDEX elements_by_second_point ON elements (second_point);
CREATE INDEX elements_by_line ON elements (line);

-- The next two reach two years back. They serve base_version and reverting.
CREATE TABLE versions (
    dataset text COLLATE "C" NOT NULL,
    version integer NOT NULL,
    submission uuid NOT NULL UNIQUE,
    is_update boolean NOT NULL,
    published_at timestamptz NOT NULL,
    PRIMARY KEY (dataset, version)
);

CREATE TABLE superseded (
    dataset text COLLATE "C" NOT NULL,
    kind text COLLATE "C" NOT NULL,
    identity text COLLATE "C" NOT NULL,
    by_version integer NOT NULL,
    -- Null where that version added the element.
    body bytea,
    PRIMARY KEY (dataset, kind, identity, by_version)
);
ALTER TABLE superseded ALTER body SET STORAGE EXTERNAL;
CREATE INDEX superseded_by_version ON superseded (dataset, by_version);
