-- In every table, a row was known from known_from up to, and not including, known_until.
CREATE TABLE versions (
    dataset text COLLATE "C" NOT NULL,
    version integer NOT NULL,
    known_from timestamptz NOT NULL,
    known_until timestamptz,
    submission uuid NOT NULL,
    organisation uuid NOT NULL,
    kind text NOT NULL,
    comment text,
    country text,
    counts jsonb NOT NULL,
    summary jsonb NOT NULL,
    -- The row outlives its content, so that a question about it can be told what happened.
    purged boolean NOT NULL DEFAULT false,
    PRIMARY KEY (dataset, version)
);
CREATE INDEX versions_by_end ON versions (known_until);

-- The columns of the projection's elements, and three more.
CREATE TABLE elements (
    dataset text COLLATE "C" NOT NULL,
    kind text COLLATE "C" NOT NULL,
    identity text COLLATE "C" NOT NULL,
    period integer NOT NULL,
    valid datemultirange NOT NULL,
    point_id text,
    line text,
    start_id text,
    end_id text,
    summary jsonb NOT NULL,
    body bytea NOT NULL,
    since_version integer NOT NULL,
    -- The first version without this row.
    until_version integer,
    known_from timestamptz NOT NULL,
    known_until timestamptz,
    PRIMARY KEY (kind, dataset, identity, period, since_version)
);
ALTER TABLE elements ALTER body SET STORAGE EXTERNAL;
CREATE INDEX elements_current ON elements (dataset, kind, identity) WHERE until_version IS NULL;
CREATE INDEX elements_by_point ON elements (point_id) WHERE point_id IS NOT NULL;
CREATE INDEX elements_by_start ON elements (start_id) WHERE start_id IS NOT NULL;
CREATE INDEX elements_by_end ON elements (end_id) WHERE end_id IS NOT NULL;

-- The columns of the projection's standing_findings, and two more.
CREATE TABLE standing_findings (
    dataset text COLLATE "C" NOT NULL,
    identity text COLLATE "C" NOT NULL,
    unpadded text COLLATE "C" NOT NULL,
    rule text COLLATE "C" NOT NULL,
    severity text NOT NULL,
    occurrences integer NOT NULL,
    groups bytea NOT NULL,
    known_from timestamptz NOT NULL,
    known_until timestamptz
);
CREATE INDEX standing_findings_by_element ON standing_findings (dataset, unpadded);

-- What a submission did to each element, or as a dry run would have done.
CREATE TABLE changes (
    submission uuid NOT NULL,
    dataset text COLLATE "C" NOT NULL,
    -- Null for a dry run.
    version integer,
    kind text COLLATE "C" NOT NULL,
    identity text COLLATE "C" NOT NULL,
    unpadded text COLLATE "C" NOT NULL,
    change text NOT NULL,
    parameters text[] NOT NULL,
    -- Compressed JSON.
    differences bytea NOT NULL,
    PRIMARY KEY (submission, kind, identity)
);
CREATE INDEX changes_by_element ON changes (unpadded) WHERE version IS NOT NULL;

CREATE TABLE dry_runs (
    submission uuid PRIMARY KEY,
    decided_at timestamptz NOT NULL
);
